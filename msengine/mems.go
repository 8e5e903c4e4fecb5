package msengine

import (
	"cmp"
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/shards"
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
	e.hits = e.hits[:0]
	for _, read := range reads.reads {
		var last found
		for ; len(rest) > 0 && rest[0].start < read.start+read.length; rest = rest[1:] {
			f := &rest[0]
			if f.end > last.end {
				last, m.Items = *f, append(m.Items, Match{f.start - read.start, f.end - read.start, int32(len(e.hits)), 0})
			}
			if f.start == last.start && f.end == last.end { // otherwise another shard's match contains it
				e.hits = append(e.hits, shards.Hit{Shard: f.shard, Locus: f.locus})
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
		dst = shard.Graph.AppendGenomes(dst, hit.Node, e.bitmap.Within(shard.Graph.Genomes))
		for i, genome := range dst[from:] {
			dst[from+i] = shard.Genomes[genome]
		}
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

// appendMEMs appends the MEMs of this shard, in order of position.
//
// A task has seen every MEM that starts before t.start or ends by t.reached. So
// the next holds the bases from t.start to a pivot minLength further, or past
// t.reached, unless it starts later. A descent leftwards from the pivot either
// confirms that or moves t.start to where it fails, skipping the starts between.
func (s *searcher) appendMEMs(dst []found, reads *Reads, minLength, shard int) []found {
	s.split(reads)
	s.unsorted = s.unsorted[:0]
	add := func(t *task, match found) {
		match.shard = t.number // until it is sorted
		s.unsorted = append(s.unsorted, match)
		s.segments[t.number].matches++
	}
	s.each(len(s.segments), s.open, func(id uint8) bool {
		t, end := &s.tasks[id%laneCount], int(s.lane[id%laneCount].end)
		if t.pivot == 0 {
			if end-t.start >= minLength && end > t.reached {
				add(t, found{start: t.start, end: end, locus: s.locus(id, t.start)})
			}
			affordable := s.charge(t, end)
			if t.start++; !affordable {
				for match := range s.walk(t.start, t.stop, t.limit) {
					if match.end-match.start >= minLength && match.end > t.reached {
						add(t, match)
					}
					t.reached = match.end
				}
				return false
			}
		} else if t.start = s.mirror - end; t.pivot-t.start >= min(minLength, s.trustedLength) && t.start < t.stop {
			t.pivot = 0
			s.start(id, t.start, t.limit)
			return true
		}
		pivot := max(t.start+minLength, t.reached+1)
		if pivot > t.limit || t.start >= t.stop {
			return false
		}
		s.startLeftwards(id, t, pivot)
		return true
	})

	place := len(dst)
	dst = slices.Grow(dst, len(s.unsorted))[:place+len(s.unsorted)]
	for i := range s.segments {
		s.segments[i].matches, place = place, place+s.segments[i].matches
	}
	for _, match := range s.unsorted {
		next := &s.segments[match.shard].matches
		match.shard = shard
		dst[*next] = match
		*next++
	}
	return dst
}
