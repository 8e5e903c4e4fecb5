package msengine

import (
	"iter"
	"math"

	"github.com/dawgma/dawgma/internal/store/graph"
)

// A found is a longest match from start: positions [start, end), and its locus.
type found struct {
	start, end int
	locus      graph.Locus
	shard      int
	trail      span // rightwards, if it was logged
}

// walk yields the longest match, up to limit, from each position in [from, to).
// It is the algorithm of Theorem 3 of Belazzougui and Cunial: linear on every
// input, but with a cache miss for each suffix pointer.
func (s *searcher) walk(from, to, limit int) iter.Seq[found] {
	return func(yield func(found) bool) {
		g := s.g
		// bases[start:at] is a string of node, which has every suffix of it
		// that is longer than floor. bases[at:end] lies inside one arc.
		node, at, end, floor := g.Root, from, from, 0
		for start := from; start < to; start++ {
			if at-start <= floor {
				node, at = s.shorten(node, start, at)
				end = max(end, at)
			}
			locus := graph.Locus{Node: node}
			for at < limit && node.Has(s.bases.Base(at)) {
				address := node.Child(s.bases.Base(at))
				arc := g.Arc(address)
				s.steps++
				// Bases that are known to match are skipped blindly. A match
				// that ends inside an arc goes no further for losing its start.
				if at == end {
					end += s.matchArc(arc, address, at, min(arc.Length, limit-at))
				}
				if locus = (graph.Locus{Node: arc.Target, Rest: at + arc.Length - end}); locus.Rest > 0 {
					break
				}
				node, at = arc.Target, at+arc.Length
			}
			if floor = s.floor(node); !yield(found{start: start, end: end, locus: locus}) {
				return
			}
		}
	}
}

func (s *searcher) matchArc(arc graph.Arc, address, at, n int) int {
	if arc.IsShort() {
		return s.matcher.labels.Agree(arc, 0, s.bases, at, n)
	}
	return s.matcher.match(&arc, address, s.bases, at, n)
}

// floor returns a length above which the suffixes of node's string are in node.
// Only headed nodes know theirs exactly; the others are short.
func (s *searcher) floor(node graph.Node) int {
	if !s.g.IsHeaded(node) || node == s.g.Root {
		return math.MaxInt
	}
	if suffix := s.g.Suffix(node); s.g.IsHeaded(suffix) {
		return s.g.Length(suffix)
	}
	return s.g.HeadedLength
}

// shorten follows node's suffix pointer, to the node of bases[start:at]. From a
// short string it goes back to the root, which costs a bounded number of arcs.
func (s *searcher) shorten(node graph.Node, start, at int) (graph.Node, int) {
	if s.g.IsHeaded(node) && node != s.g.Root {
		if suffix := s.g.Suffix(node); s.g.IsHeaded(suffix) {
			return suffix, at
		}
	}
	return s.g.Root, start
}
