package msengine

import (
	"cmp"
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/refindex"
)

// A Match is the bases [Start, End) of a read.
type Match struct {
	Start, End int
	// firstHit and hits are the shards that have it, in Engine.hits.
	firstHit, hits int32
}

// MEMs returns, for each read and in order, its matches of at least minLength
// bases that no other of its matches contains.
func (e *Engine) MEMs(reads *Reads, minLength int) *Lists[Match] {
	e.found = e.found[:0]
	for shard, s := range e.searchers {
		e.found = s.appendMEMs(e.found, reads, max(minLength, 1), shard)
	}
	if len(e.searchers) > 1 {
		slices.SortFunc(e.found, func(a, b found) int { return cmp.Or(a.start-b.start, b.end-a.end, a.shard-b.shard) })
	}
	m, rest := &e.matches, e.found
	m.Reset()
	e.hits, e.trails = e.hits[:0], e.trails[:0]
	for _, read := range reads.reads {
		var last found
		for ; len(rest) > 0 && rest[0].start < read.start+read.length; rest = rest[1:] {
			f := &rest[0]
			if f.end > last.end {
				last, m.Items = *f, append(m.Items, Match{f.start - read.start, f.end - read.start, int32(len(e.hits)), 0})
			}
			if f.start == last.start && f.end == last.end { // otherwise another shard's match contains it
				e.hits, e.trails = append(e.hits, shards.Hit{Shard: f.shard, Locus: f.locus}), append(e.trails, f.trail)
				m.Items[len(m.Items)-1].hits++
			}
		}
		m.EndList()
	}
	return m
}

func (e *Engine) hitsOf(m Match) []shards.Hit { return e.hits[m.firstHit:][:m.hits] }

// Count returns how often a match from the last call of MEMs occurs.
func (e *Engine) Count(m Match) int { return e.set.Count(e.hitsOf(m)) }

// AppendGenomes appends, in ascending order, the numbers of the genomes that
// hold a match from the last call of MEMs.
func (e *Engine) AppendGenomes(dst []uint32, m Match) []uint32 {
	first := len(dst)
	for _, hit := range e.hitsOf(m) {
		shard, from := e.set.Open[hit.Shard], len(dst)
		dst = shard.Graph.AppendGenomes(dst, hit.Node, e.bitmap)
		shard.Renumber(dst[from:])
	}
	if m.hits > 1 {
		slices.Sort(dst[first:])
	}
	return dst
}

// Occurrences yields the places of a match from the last call of MEMs, in the
// order and at the cost of refindex.Lexicographic.
func (e *Engine) Occurrences(m Match) iter.Seq[refindex.Occurrence] {
	return func(yield func(refindex.Occurrence) bool) {
		for place := range e.locator.Occurrences(e.hitsOf(m), m.End-m.Start, false) {
			if !yield(refindex.Occurrence(place)) {
				return
			}
		}
	}
}
