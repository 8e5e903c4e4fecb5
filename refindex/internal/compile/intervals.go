package compile

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// A rankedArc is an arc too long for a literal, and so needs its label's BWT interval.
type rankedArc struct {
	end    int // of its label in the text
	length uint32
	rank   uint32 // among such arcs, by address
}

// writeIntervals writes what the blind search of Lemma 2 needs. Suffixes are
// ranked in the order of graph.Search: a node's ends before its arcs.
func (c *compiler) writeIntervals() {
	src, out := c.src, c.out
	offsets := mem.Make[int](c.slots())
	defer mem.Release(&offsets)
	out.Ranked = succinct.NewBits(out.WordCount())
	for v, node := range c.place {
		before, slot := len(src.Ends(uint32(v))), out.FirstSlot(node)
		for k, arc := range src.Out(uint32(v)) {
			if offsets[slot+k] = before; k+1 < node.Degree() {
				before += out.Count(c.place[arc.Target])
			}
			if int(arc.Length) > max(out.LiteralArc, 1+graph.HeadBases) {
				out.Ranked.Add(node.Address() + k)
			}
		}
	}
	for address := out.TableStart; address < out.WordCount() && !out.IsPruned(); address++ {
		if out.Arc(address).Length > max(out.LiteralArc, 1+graph.HeadBases) {
			out.Ranked.Add(address)
		}
	}
	out.Offsets = succinct.IntsOf(offsets)

	arcs := make([]rankedArc, 0, out.Ranked.Seal())
	for address := range out.WordCount() {
		if out.Ranked.Has(address) {
			a := out.Arc(address)
			arcs = append(arcs, rankedArc{out.End(a.Target), uint32(a.Length), uint32(len(arcs))})
		}
	}
	slices.SortFunc(arcs, func(a, b rankedArc) int { return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.length, b.length)) })
	ranks := make([]int, len(arcs))
	parallel.InParts(len(arcs), func(from, to int) { c.rankLabels(arcs[from:to], offsets, ranks) })
	out.LabelRanks = succinct.IntsOf(ranks)
}

// A waypoint is a node on the path of a label that ends at end, reached at
// text position at. Labels that share a waypoint share the rest of the path.
type waypoint struct {
	node    graph.Node
	at, end int
	rank    int // the offsets before it while on a path, and those after it once cached
}

// firstWaypoint returns where the path of an arc's label starts to branch. In a
// pruned graph that is after the root's arc for the label's first letter, and
// ranks count from there.
func (c *compiler) firstWaypoint(arc rankedArc) waypoint {
	start := arc.end - int(arc.length)
	if !c.out.IsPruned() {
		return waypoint{node: c.out.Root, at: start, end: arc.end}
	}
	letter := c.spelling.Letter(start - c.spelling.K() + 1)
	first := c.out.Arc(c.out.RootArc(letter))
	return waypoint{node: first.Target, at: start + c.spelling.Kmers(letter) - 1 + first.Length, end: arc.end}
}

// rankLabels adds up the offsets along each label's path from the root.
func (c *compiler) rankLabels(arcs []rankedArc, offsets, ranks []int) {
	const cacheBits = 12
	cache := make([]waypoint, 1<<cacheBits)
	slot := func(v graph.Node) *waypoint { return &cache[uint64(v)*0x9e3779b97f4a7c15>>(64-cacheBits)] }
	var path []waypoint
	for _, arc := range arcs {
		w := c.firstWaypoint(arc)
		for path = path[:0]; w.at < w.end; {
			if known := slot(w.node); known.node == w.node && known.at == w.at && known.end == w.end {
				w.rank += known.rank
				break
			}
			path = append(path, w)
			base := c.Text.Base(w.at)
			a, offset := c.out.Arc(w.node.Child(base)), offsets[c.out.Slot(w.node, base)]
			w = waypoint{a.Target, w.at + a.Length, w.end, w.rank + offset}
		}
		ranks[arc.rank] = w.rank
		for _, passed := range slices.Backward(path) {
			passed.rank = w.rank - passed.rank
			*slot(passed.node) = passed
		}
	}
}
