package msengine

import (
	"cmp"
	"iter"
	"slices"

	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex"
)

// A Match is the bases [Start, End) of a read.
type Match struct {
	Start, End int
	// Inside tells Trace that this is a stretch of the last match before it that is not Inside.
	Inside bool
	// firstHit and hits are the shards that have it, in Engine.found.
	firstHit, hits int32
}

// MEMs returns, for each read and in order, its matches of at least minLength
// bases that no other of its matches contains. A pruned index gives none that is
// shorter than its MinMatch.
func (e *Engine) MEMs(reads *Reads, minLength int) *Lists[Match] {
	e.begin()
	e.found = e.found[:0]
	e.prefetched = 0
	for _, s := range e.searchers {
		if s.g.IsPruned() {
			e.found = s.appendPrunedMEMs(e.found, reads, max(minLength, s.g.MinMatch))
		} else {
			e.found = s.appendFullMEMs(e.found, reads, max(minLength, 1))
		}
	}
	if len(e.searchers) > 1 {
		slices.SortFunc(e.found, func(a, b found) int { return int(cmp.Or(a.start-b.start, b.end-a.end, a.shard-b.shard)) })
	}
	m := &e.matches
	m.Reset()
	next := 0
	for _, read := range reads.batch().Reads {
		var lastStart, lastEnd int32
		for ; next < len(e.found) && int(e.found[next].start) < read.Start+read.Length; next++ {
			// A match that takes neither branch lies inside one from another shard.
			if f := &e.found[next]; f.end > lastEnd {
				lastStart, lastEnd = f.start, f.end
				m.Items = append(m.Items, Match{Start: int(f.start) - read.Start, End: int(f.end) - read.Start, firstHit: int32(next), hits: 1})
			} else if f.start == lastStart && f.end == lastEnd {
				m.Items[len(m.Items)-1].hits++
			}
		}
		m.EndList()
	}
	return m
}

// hitsOf returns where a match ends in each shard that has it. The result is valid
// until the next call.
func (e *Engine) hitsOf(m Match) []shards.Hit {
	e.set.MustBeOpen()
	e.hits = e.hits[:0]
	if int(m.firstHit) >= e.prefetched {
		e.prefetchLoci(int(m.firstHit))
	}
	for h := m.firstHit; h < m.firstHit+m.hits; h++ {
		f := &e.found[h]
		e.hits = append(e.hits, shards.Hit{Shard: int(f.shard), Locus: f.locusIn(e.searchers[f.shard].g)})
	}
	return e.hits
}

// prefetchLoci loads what locusIn reads of some matches, since callers ask for one after another.
func (e *Engine) prefetchLoci(from int) {
	e.prefetched = min(from+mem.BurstSize/4, len(e.found))
	some := e.found[from:e.prefetched]
	for i := range some {
		if g := e.searchers[some[i].shard].g; some[i].rootArc != 0 {
			mem.Add(&e.burst, &g.Words[some[i].rootArc*g.WordBytes])
		}
	}
	e.burst.Flush()
	for i := range some {
		if g := e.searchers[some[i].shard].g; some[i].rootArc != 0 {
			g.PrefetchTarget(&e.burst, g.Word(some[i].rootArc))
		}
	}
	e.burst.Flush()
}

// Count returns how often a match from the last call of MEMs occurs.
func (e *Engine) Count(m Match) int { return e.set.Count(e.hitsOf(m)) }

// AppendGenomes appends, in ascending order, the numbers of the genomes that
// hold a match from the last call of MEMs.
func (e *Engine) AppendGenomes(dst []uint32, m Match) []uint32 {
	first := len(dst)
	for _, hit := range e.hitsOf(m) {
		shard, from := e.set.Open[hit.Shard], len(dst)
		e.bitmap = resize(e.bitmap, (len(shard.Genomes)+63)/64)
		dst = shard.Graph.AppendGenomes(dst, hit.Node, e.bitmap)
		shard.Renumber(dst[from:])
	}
	if m.hits > 1 {
		slices.Sort(dst[first:])
		// A genome may span the parts of a database.
		dst = dst[:first+len(slices.Compact(dst[first:]))]
	}
	return dst
}

// Occurrences yields the places of a match from the last call of MEMs, in the
// order and at the cost of refindex.Lexicographic.
func (e *Engine) Occurrences(m Match) iter.Seq[refindex.Occurrence] {
	return func(yield func(refindex.Occurrence) bool) {
		// The caller may ask about other matches meanwhile, so the hits are copied.
		e.located = append(e.located[:0], e.hitsOf(m)...)
		for place := range e.locator.Occurrences(e.located, m.End-m.Start, false) {
			if !yield(refindex.Occurrence(place)) {
				return
			}
			e.set.MustBeOpen()
		}
	}
}
