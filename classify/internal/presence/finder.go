package presence

import (
	"encoding/binary"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A finder looks up L-mers in a part, a batch at a time: markers for the genomes
// that hold them, and anchors for their places.
type finder struct {
	survey          *Survey
	part            *msengine.Part
	representatives *partRepresentatives
	known           []*partRepresentatives // These are by the number of a part, and nil until it is first searched.

	lmers   []uint64
	batch   msengine.Reads // It has each of lmers as a read.
	spans   msengine.Lists[msengine.Match]
	held    []msengine.Holders
	genomes []uint32
	placer
}

// partRepresentatives says which genomes of a part are in representative assemblies.
type partRepresentatives struct {
	genomes          msengine.Selection
	highestThreshold uint64 // It is that of all its genomes.
}

func (f *finder) turnTo(part *msengine.Part) {
	place := part.Place
	if f.known == nil {
		f.known = make([]*partRepresentatives, len(f.survey.parts))
	}
	if f.known[place.Number] == nil {
		representatives := new(partRepresentatives)
		var ranks []uint32
		for g, genome := range place.Genomes {
			representatives.highestThreshold = max(representatives.highestThreshold, f.survey.groupOf(genome).threshold)
			if f.survey.isRepresentative(genome) {
				ranks = append(ranks, uint32(g))
			}
		}
		representatives.genomes = part.Select(ranks)
		f.known[place.Number] = representatives
	}
	f.part, f.representatives = part, f.known[place.Number]
}

func (f *finder) reset() {
	f.batch.Reset()
	f.spans.Reset()
	f.lmers = f.lmers[:0]
}

func (f *finder) add(lmer uint64) {
	f.lmers = append(f.lmers, lmer)
	var packed [8 + dna.Padding]byte
	binary.LittleEndian.PutUint64(packed[:], lmer)
	f.batch.AddCopy(packed[:], 0, f.survey.sampler.keyLength)
	f.spans.Items = append(f.spans.Items, msengine.Match{End: f.survey.sampler.keyLength})
	f.spans.EndList()
}

func (f *finder) findSets() { f.held = f.part.Holders(f.held[:0], &f.batch, &f.spans) }

// appendHolders appends, in order, the genomes that hold L-mer i of the batch
// and for which it is a marker.
func (f *finder) appendHolders(dst []uint32, i int) []uint32 {
	hash := f.survey.sampler.hash(f.lmers[i])
	kept := len(dst)
	dst = f.part.AppendGenomes(dst, f.held[i].All)
	for _, genome := range dst[kept:] {
		if hash < f.survey.groupOf(genome).threshold {
			dst[kept] = genome
			kept++
		}
	}
	return dst[:kept]
}

// keepHeld gives markers their holders, and drops those that have none.
func (f *finder) keepHeld(counts []calls.MarkerCounts) {
	f.reset()
	for i := range counts {
		for _, marker := range counts[i].Markers {
			f.add(marker.Bases)
		}
	}
	f.findSets()
	f.genomes = f.genomes[:0]
	next := 0
	for i := range counts {
		held := counts[i].Markers[:0]
		for _, marker := range counts[i].Markers {
			from := len(f.genomes)
			f.genomes = f.appendHolders(f.genomes, next)
			next++
			if len(f.genomes) > from {
				marker.Genomes = slices.Clip(f.genomes[from:])
				held = append(held, marker)
			}
		}
		counts[i].Markers = held
	}
}

// findHolders gives its holders to each marker of the table that lacks them.
func (s *Survey) findHolders() {
	var unknown []*markerCount
	for i := range s.markers.slots {
		switch marker := &s.markers.slots[i]; {
		case marker.sole != 0:
			marker.holders = s.holders.number([]uint32{marker.sole - 1})
		case marker.seen == 0 || marker.holders != 0:
		case len(s.parts) == 1:
			unknown = append(unknown, marker)
		default: // A partial result has named no holder.
			marker.holders = s.holders.number(nil)
		}
	}
	const batchSize = 4096
	f := &finder{survey: s, part: new(msengine.Part)}
	for batch := range slices.Chunk(unknown, batchSize) {
		f.part.TurnTo(s.parts[0])
		f.reset()
		for _, marker := range batch {
			f.add(marker.lmer)
		}
		f.findSets()
		for i, marker := range batch {
			f.genomes = f.appendHolders(f.genomes[:0], i)
			marker.holders = s.holders.number(f.genomes)
		}
	}
}
