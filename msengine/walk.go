package msengine

import (
	"iter"
	"math"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A walker is the state of the algorithm of Theorem 3 of Belazzougui and Cunial.
// The bases from the current start to at are a string of node, and those from at
// to end lie inside one arc from it.
type walker struct {
	*searcher
	node           graph.Node
	at, end, limit int
}

// walk yields the longest match, up to limit, from each position in [from, to)
// at which a MEM can start. It is linear on every input, but waits for a cache
// miss at each suffix pointer, so descents do the work wherever they can.
func (s *searcher) walk(from, to, limit int) iter.Seq[found] {
	return func(yield func(found) bool) {
		w := walker{searcher: s, node: s.g.Root, at: from, end: from, limit: limit}
		if s.g.IsPruned() {
			w.walkUnitigs(from, to, yield)
		} else {
			w.walkBases(from, to, yield)
		}
	}
}

func (w *walker) walkBases(from, to int, yield func(found) bool) {
	for start := from; start < to; start++ {
		if w.at-start <= w.suffixLength() {
			w.shorten(start)
		}
		locus := w.descend()
		if !yield(found{start: int32(start), end: int32(w.end), locus: locus}) {
			return
		}
	}
}

// walkUnitigs goes straight to each start at which the node changes: that of its
// suffix pointer or, from the root, the next oriented unitig.
func (w *walker) walkUnitigs(from, to int, yield func(found) bool) {
	d := &w.g.Dictionary
	for start := from; start < to && start+d.K <= w.limit && w.end < w.limit; {
		var locus graph.Locus
		var next int
		if w.node == w.g.Root {
			w.steps++
			rest, occurs := d.Find(w.g.Text, w.text, start, w.limit)
			if !occurs {
				start++
				continue
			}
			locus = w.leaveRoot(rest)
			next = rest.End - d.K + 1
		}
		if locus.Rest == 0 {
			locus = w.descend()
		}
		if !yield(found{start: int32(start), end: int32(w.end), locus: locus}) {
			return
		}
		if w.node != w.g.Root {
			next = w.at - w.suffixLength()
			w.node = w.g.Suffix(w.node)
		}
		start = next
	}
}

// leaveRoot follows the arc of an oriented unitig from the root of a pruned graph.
func (w *walker) leaveRoot(rest dictionary.Rest) graph.Locus {
	address := w.g.RootArc(rest.OrientedUnitig)
	arc := w.g.Arc(address)
	if rest.After > 0 {
		w.end = rest.End
		return graph.Locus{Node: arc.Target, Rest: rest.After + arc.Length - 1}
	}
	w.at = rest.End - 1
	if w.end <= rest.End {
		w.end = w.at + w.matchArc(arc, address)
	}
	return w.pass(arc)
}

// descend follows arcs for as long as the read matches them. Bases that are known
// to match are skipped blindly. A match that ends inside an arc goes no further
// for having lost its start, so no label is compared twice.
func (w *walker) descend() graph.Locus {
	locus := graph.Locus{Node: w.node}
	for locus.Rest == 0 && w.at < w.limit && w.node.Has(w.text.Bases.Base(w.at)) {
		address := w.node.Child(w.text.Bases.Base(w.at))
		arc := w.g.Arc(address)
		w.steps++
		if w.at == w.end {
			w.end += w.matchArc(arc, address)
		}
		locus = w.pass(arc)
	}
	return locus
}

// pass moves to the target of an arc if the match covers it, and returns the
// match's locus as far as that arc tells.
func (w *walker) pass(arc graph.Arc) graph.Locus {
	if rest := w.at + arc.Length - w.end; rest > 0 {
		return graph.Locus{Node: arc.Target, Rest: rest}
	}
	w.node = arc.Target
	w.at += arc.Length
	return graph.Locus{Node: arc.Target}
}

// matchArc returns how many bases of an arc's label the read matches from w.at.
func (w *walker) matchArc(arc graph.Arc, address int) int {
	n := min(arc.Length, w.limit-w.at)
	if arc.IsShort() {
		return w.matcher.Labels.Agree(arc, 0, w.text.Bases, w.at, n)
	}
	return w.matcher.Match(&arc, address, w.text, w.at, n)
}

// suffixLength returns a length above which the suffixes of the node's string are
// still in the node. Only headed nodes know theirs exactly; the others are short.
func (w *walker) suffixLength() int {
	g := w.g
	if !g.IsHeaded(w.node) || w.node == g.Root {
		return math.MaxInt
	}
	suffix := g.Suffix(w.node)
	switch {
	case g.IsPruned() && suffix == g.Root:
		return g.Dictionary.K - 1
	case g.IsHeaded(suffix):
		return g.Length(suffix)
	}
	return g.HeadedLength
}

// shorten follows the suffix pointer, to the node of the bases from start to w.at.
// From a short string it goes back to the root, which costs a bounded number of arcs.
func (w *walker) shorten(start int) {
	g := w.g
	if g.IsHeaded(w.node) && w.node != g.Root && g.IsHeaded(g.Suffix(w.node)) {
		w.node = g.Suffix(w.node)
		return
	}
	w.node = g.Root
	w.at = start
	w.end = max(w.end, start)
}
