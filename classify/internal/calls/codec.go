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
// version 4 hold. It leaves out Holdings and Unlisted. A list starts with its length, and a node is 1 more than its place.
//
//	mates:    length; hits: the distance from the last one's start, length, node
//	          ambiguous bases; the total weight
//	levels:   count, node, genomes
//	holdings: genome, item, weight; the list may be empty, since they can be settled first
//	0, or 1 and the marker counts:
//	          accuracy; markers: mate, start, bases, genomes; sites; changes;
//	          places: anchor, genome, offset, copies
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
	if e.Markers == nil {
		return record.Append(dst, 0)
	}
	dst = record.Append(dst, 1, e.Markers.Accuracy, len(e.Markers.Markers))
	for _, marker := range e.Markers.Markers {
		dst = record.AppendAscending(record.Append(dst, marker.Mate, marker.Start, int(marker.Bases)), marker.Genomes)
	}
	dst = record.Append(dst, e.Markers.Sites, e.Markers.Changes, len(e.Markers.Places))
	for _, place := range e.Markers.Places {
		dst = record.Append(dst, place.Anchor, int(place.Genome), place.Offset, place.Copies)
	}
	return dst
}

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
	if hasMarkers := r.Int(1) == 1; hasMarkers {
		e.Markers = a.decodeMarkers(r, rule)
		a.decodePlaces(r, rule, e.Markers)
	}
	return e
}

// AppendUnsettled is AppendEncoded with nothing left out, for the spool.
func (e *Evidence) AppendUnsettled(dst []byte) []byte {
	dst = record.Append(e.AppendEncoded(dst), e.Unlisted, len(e.Holdings))
	for _, h := range e.Holdings {
		dst = record.Append(dst, int(h.Genomes>>32), int(uint32(h.Genomes)), int(h.Word), int(h.Item), int(h.Weight))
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
	e.Holdings = slices.Clip(a.holdings[from:])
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

// decodeMarkers reads marker counts up to their sites.
func (a *Arena) decodeMarkers(r *record.Reader, rule *Rule) *MarkerCounts {
	accuracy, markers := r.Int(math.MaxInt32), len(a.markers)
	for range r.Count() {
		marker, genomes := Marker{Mate: r.Int(1), Start: r.Int(math.MaxInt32), Bases: uint64(r.Int(math.MaxInt))}, len(a.genomes)
		a.genomes = r.Ascending(a.genomes, len(rule.Catalog.Genomes))
		marker.Genomes = slices.Clip(a.genomes[genomes:])
		a.markers = append(a.markers, marker)
	}
	a.counts = append(a.counts, MarkerCounts{Rating: Rating{Accuracy: accuracy}, Markers: slices.Clip(a.markers[markers:])})
	return &a.counts[len(a.counts)-1]
}

// decodePlaces reads the rest of them.
func (a *Arena) decodePlaces(r *record.Reader, rule *Rule, counts *MarkerCounts) {
	counts.Sites = r.Int(math.MaxInt32)
	counts.Changes = r.Int(counts.Sites)
	places := len(a.places)
	for range r.Count() {
		place := Place{Anchor: r.Int(math.MaxInt32), Genome: uint32(r.Int(len(rule.Catalog.Genomes) - 1)), Offset: r.Int(math.MaxInt), Copies: r.Int(math.MaxInt32)}
		a.places = append(a.places, place)
	}
	counts.Places = slices.Clip(a.places[places:])
}
