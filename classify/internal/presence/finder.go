package presence

import (
	"encoding/binary"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A finder looks up L-mers in the open shards, a batch at a time: markers for the genomes
// that hold them, and anchors for their places.
type finder struct {
	survey  *Survey
	engine  *msengine.Engine
	lmers   []uint64
	batch   msengine.Reads
	matches *msengine.Lists[msengine.Match]
	genomes []uint32
	placer
}

func newFinder(s *Survey) *finder {
	return &finder{survey: s, engine: msengine.New(s.index), placer: placer{rulers: map[string]*shardRulers{}}}
}

func (f *finder) reset() {
	f.batch.Reset()
	f.lmers = f.lmers[:0]
}

func (f *finder) add(lmer uint64) {
	f.lmers = append(f.lmers, lmer)
	var packed [8 + dna.Padding]byte
	binary.LittleEndian.PutUint64(packed[:], lmer)
	dna.BatchOf(&f.batch).AddCopy(packed[:], 0, f.survey.sampler.keyLength)
}

func (f *finder) searchLmers() { f.matches = f.engine.MEMs(&f.batch, f.survey.sampler.keyLength) }

// appendHolders appends, in order, the genomes that hold L-mer i of the batch
// and for which it is a marker.
func (f *finder) appendHolders(dst []uint32, i int) []uint32 {
	matches := f.matches.At(i)
	if len(matches) == 0 {
		return dst
	}
	hash := f.survey.sampler.hash(f.lmers[i])
	kept := len(dst)
	dst = f.engine.AppendGenomes(dst, matches[0])
	for _, genome := range dst[kept:] {
		if hash < f.survey.groupOf(genome).threshold {
			dst[kept] = genome
			kept++
		}
	}
	return dst[:kept]
}

// keepHeld gives the markers of sketches their holders, and drops those that have none.
func (f *finder) keepHeld(sketches []Sketch) {
	f.reset()
	for _, sketch := range sketches {
		for _, marker := range sketch.Markers {
			f.add(marker.Bases)
		}
	}
	f.searchLmers()
	f.genomes = f.genomes[:0]
	next := 0
	for i := range sketches {
		held := sketches[i].Markers[:0]
		for _, marker := range sketches[i].Markers {
			from := len(f.genomes)
			f.genomes = f.appendHolders(f.genomes, next)
			next++
			if len(f.genomes) > from {
				marker.Genomes = slices.Clip(f.genomes[from:])
				held = append(held, marker)
			}
		}
		sketches[i].Markers = held
	}
}

// findHolders gives its holders to each marker of the table that lacks them.
func (s *Survey) findHolders() {
	var unknown []*markerCount
	for i := range s.markers.slots {
		switch marker := &s.markers.slots[i]; {
		case marker.sole != 0:
			marker.holders = s.holders.number([]uint32{marker.sole - 1})
		case marker.seen != 0 && marker.holders == 0:
			unknown = append(unknown, marker)
		}
	}
	if len(unknown) == 0 {
		return
	}
	const batchSize = 4096
	f := newFinder(s)
	for batch := range slices.Chunk(unknown, batchSize) {
		f.reset()
		for _, marker := range batch {
			f.add(marker.lmer)
		}
		f.searchLmers()
		for i, marker := range batch {
			f.genomes = f.appendHolders(f.genomes[:0], i)
			marker.holders = s.holders.number(f.genomes)
		}
	}
}
