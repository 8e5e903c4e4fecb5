package msengine

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A found is the longest match from a position. It covers the positions [start, end).
type found struct {
	start, end int32
	segment    int32
	// holders is empty unless the match crosses a joint. The Node of its locus may then be 0.
	holders GenomeSet
	first   firstUnitig
	locus   graph.Locus
	// rootArc, if not 0, is the address of the arc of the one unitig that holds the
	// match. Classifying needs no locus, so that arc has not been read, and locus
	// has only the bases that are left of the unitig.
	rootArc int
}

// Bounds returns start and end.
func (f found) Bounds() (start, end int) { return int(f.start), int(f.end) }

// A firstUnitig is the unitig in which a match starts.
type firstUnitig struct {
	colour int32
	// end is the position at which the match leaves it or ends. It is 0 in a full graph, and
	// for a match that the walk found.
	end      int32
	diagonal dictionary.Diagonal
}

// locusIn returns where the match ends in its graph.
func (f *found) locusIn(g *graph.Graph) graph.Locus {
	if f.rootArc == 0 {
		return f.locus
	}
	arc := g.Arc(f.rootArc)
	return graph.Locus{Node: arc.Target, Rest: f.locus.Rest + arc.Length - 1}
}

// takeMatch takes the longest match from t.start, and moves on by one base. If
// that spends the task's budget, it walks the rest of the segment and reports false.
func (s *searcher) takeMatch(id uint8, t *task, minLength int) bool {
	end := int(s.lane[id%laneCount].end)
	if end-t.start >= minLength && end > t.reached {
		s.add(t, found{start: int32(t.start), end: int32(end), holders: s.keepHolders(id), first: t.first, locus: s.locus(id, t.start)})
	}
	s.charge(t, end)
	t.start++
	if t.credit >= 0 {
		return true
	}
	matches := s.walk(t.start, t.stop, t.limit)
	if s.g.HasJoints() {
		matches = slices.Values(s.walkTiles(t.start, t.stop, t.limit))
	}
	for match := range matches {
		if int(match.end-match.start) >= minLength && int(match.end) > t.reached {
			s.add(t, match)
		}
		t.reached = max(t.reached, int(match.end))
	}
	return false
}

// add keeps a MEM of a task.
func (s *searcher) add(t *task, match found) {
	match.segment = int32(t.number)
	s.unsorted = append(s.unsorted, match)
	t.hasMEM = true
}

// appendSorted appends the MEMs that were kept, in order of position. Those of one
// segment were found in that order, so a counting sort by segment is enough.
func (s *searcher) appendSorted(dst []found) []found {
	s.places = mem.Resize(s.places, len(s.segments))
	clear(s.places)
	for i := range s.unsorted {
		s.places[s.unsorted[i].segment]++
	}
	next := int32(len(dst))
	for segment, count := range s.places {
		s.places[segment] = next
		next += count
	}
	dst = slices.Grow(dst, len(s.unsorted))[:next]
	for i := range s.unsorted {
		place := &s.places[s.unsorted[i].segment]
		dst[*place] = s.unsorted[i]
		*place++
	}
	s.unsorted = s.unsorted[:0]
	return dst
}
