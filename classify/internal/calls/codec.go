package calls

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/msengine"
)

// AppendEncoded appends the evidence as the fields of a record, which partial scores of
// version 5 hold. It leaves out Holdings, Unlisted, Fits and the parts of Traces.
// A list starts with its length, and a node is 1 more than its place.
//
//	mates:    length; hits: the distance from the last one's start, length, node
//	          ambiguous bases; the total weight
//	levels:   count, node, genomes
//	holdings: genome, item, weight; the list may be empty, since they can be settled first
//	0, or 2 and the traces:
//	          accuracy; reach; each mate's bases; sites; changes; places: anchor, genome, offset, copies
//
// Version 4 has 1 in place of that 2, and in place of the reach and the bases, markers: mate, start, bases, genomes.
func (e *Evidence) AppendEncoded(dst []byte) []byte {
	dst = record.Append(dst, len(e.Mates))
	for _, mate := range e.Mates {
		dst = record.Append(dst, mate.Length, len(mate.Hits))
		start := 0
		for _, hit := range mate.Hits {
			dst = record.Append(dst, hit.Start-start, hit.End-hit.Start, hit.Node-taxonomy.None)
			start = hit.Start
		}
	}
	dst = record.Append(dst, e.Ambiguous, e.Total, len(e.Levels))
	for i, level := range e.Levels {
		dst = record.AppendAscending(record.Append(dst, int(level.Count), int(level.Node)-taxonomy.None), e.genomesOf(i))
	}
	dst = record.Append(dst, 0)
	if e.Traces == nil {
		return record.Append(dst, noTraces)
	}
	dst = record.Append(dst, tracesWithBases, e.Traces.Accuracy, e.Traces.Reach)
	for m, mate := range e.Mates {
		dst = record.AppendBytes(dst, e.Traces.Bases[m][:packedBytes(mate)])
	}
	dst = record.Append(dst, e.Traces.Sites, e.Traces.Changes, len(e.Traces.Places))
	for _, place := range e.Traces.Places {
		dst = record.Append(dst, place.Anchor, int(place.Genome), place.Offset, place.Copies)
	}
	return dst
}

const (
	noTraces = iota
	tracesWithMarkers
	tracesWithBases
)

// Decode undoes AppendEncoded. The result means nothing if the reader has failed.
func (a *Arena) Decode(r *record.Reader, rule *Rule) (e Evidence) {
	mates := r.Int(2)
	if mates == 0 {
		r.Fail()
	}
	e.Mates = a.decodeMates(r, mates, rule)
	e.Ambiguous = r.Int(math.MaxInt32)
	e.Total = r.Int(math.MaxInt32)
	levels, genomes, holdings := len(a.levels), len(a.genomes), len(a.holdings)
	below := e.Total + 1
	for range r.Count() {
		below = r.Int(below - 1)
		node := decodeNode(r, rule)
		a.genomes = r.Ascending(a.genomes, len(rule.Catalog.Genomes))
		a.levels = append(a.levels, Level{int32(below), int32(node), int32(len(a.genomes) - genomes)})
	}
	for range r.Count() {
		genome := [...]uint32{uint32(r.Int(len(rule.Catalog.Genomes) - 1))}
		a.holdings = msengine.AppendHoldingsOf(a.holdings, genome[:], Holding{Item: int32(r.Int(e.Total - 1)), Weight: int32(r.Int(probeWeight))})
	}
	e.Levels, e.Genomes, e.Holdings = slices.Clip(a.levels[levels:]), slices.Clip(a.genomes[genomes:]), slices.Clip(a.holdings[holdings:])
	switch r.Int(tracesWithBases) {
	case noTraces:
		return e
	case tracesWithMarkers:
		e.Traces = a.decodeMarkers(r, rule)
	default:
		e.Traces = a.decodeBases(r, e.Mates)
	}
	a.decodePlaces(r, rule, e.Traces)
	return e
}

// AppendUnsettled is AppendEncoded with nothing left out, for the spool.
func (e *Evidence) AppendUnsettled(dst []byte) []byte {
	dst = record.Append(e.AppendEncoded(dst), e.Unlisted, len(e.Holdings))
	for _, h := range e.Holdings {
		dst = record.Append(dst, int(h.Genomes>>32), int(uint32(h.Genomes)), int(h.Word), int(h.Item), int(h.Weight))
	}
	dst = record.Append(dst, len(e.Fits))
	for _, fit := range e.Fits {
		dst = record.Append(dst, int(fit.Group), int(fit.Count))
	}
	if e.Traces != nil {
		dst = record.Append(dst, int(e.Traces.Parts))
	}
	return dst
}

// DecodeUnsettled undoes AppendUnsettled.
func (a *Arena) DecodeUnsettled(r *record.Reader, rule *Rule) Evidence {
	e, from := a.Decode(r, rule), len(a.holdings)
	e.Unlisted = r.Int(len(rule.Catalog.Genomes))
	for range r.Count() {
		genomes := uint64(r.Int(math.MaxUint32))<<32 | uint64(r.Int(math.MaxUint32))
		a.holdings = append(a.holdings, Holding{
			Genomes: genomes, Word: int32(r.Int((len(rule.Catalog.Genomes) - 1) / 64)), Item: int32(r.Int(e.Total - 1)), Weight: int32(r.Int(probeWeight)),
		})
	}
	e.Holdings, from = slices.Clip(a.holdings[from:]), len(a.fits)
	for range r.Count() {
		a.fits = append(a.fits, Fit{int32(r.Int(math.MaxInt32)), int32(r.Int(e.Total))})
	}
	if e.Fits = slices.Clip(a.fits[from:]); e.Traces != nil {
		e.Traces.Parts = uint32(r.Int(math.MaxUint32))
	}
	return e
}

func decodeNode(r *record.Reader, rule *Rule) int {
	return r.Int(len(rule.Catalog.Tree.Nodes)) + taxonomy.None
}

func (a *Arena) decodeMates(r *record.Reader, mates int, rule *Rule) []Mate {
	first := len(a.mates)
	for range mates {
		length, hits := r.Int(seqio.MaxRecordBases), len(a.hits)
		var hit Hit
		for range r.Count() {
			last := hit
			hit.Start += r.Int(length - hit.Start)
			hit.End = hit.Start + r.Int(length-hit.Start)
			hit.Node = decodeNode(r, rule)
			if hit.End <= last.End || hit.End-hit.Start <= rule.Chance {
				r.Fail()
			}
			a.hits = append(a.hits, hit)
		}
		a.mates = append(a.mates, Mate{length, slices.Clip(a.hits[hits:])})
	}
	return slices.Clip(a.mates[first:])
}

// decodeBases reads traces up to their sites.
func (a *Arena) decodeBases(r *record.Reader, mates []Mate) *Traces {
	traces := Traces{Rating: Rating{Accuracy: r.Int(math.MaxInt32)}, Reach: r.Int(math.MaxInt32), Parts: math.MaxUint32}
	for m, mate := range mates {
		if traces.Bases[m] = r.Bytes(); len(traces.Bases[m]) != packedBytes(mate) {
			r.Fail()
			return a.Keep(&traces, nil)
		}
	}
	return a.Keep(&traces, mates)
}

// decodePlaces reads the rest of the traces.
func (a *Arena) decodePlaces(r *record.Reader, rule *Rule, counts *Traces) {
	counts.Sites = r.Int(math.MaxInt32)
	counts.Changes = r.Int(counts.Sites)
	places := len(a.places)
	for range r.Count() {
		place := Place{Anchor: r.Int(math.MaxInt32), Genome: uint32(r.Int(len(rule.Catalog.Genomes) - 1)), Offset: r.Int(math.MaxInt), Copies: r.Int(math.MaxInt32)}
		a.places = append(a.places, place)
	}
	counts.Places = slices.Clip(a.places[places:])
}
