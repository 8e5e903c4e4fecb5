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
	end    int // The label ends at this text position.
	length uint32
	index  uint32 // This is the arc's place in graph.Graph.LabelRanks.
}

// writeIntervals writes what the blind search of Lemma 2 needs. Suffixes are
// ranked in the order of graph.Search, which has a node's ends before its arcs.
// There are three passes:
//
//  1. Each arc gets an offset: the number of its node's occurrences that sort
//     before those that go on by the arc.
//  2. The arcs that are too long for a literal are listed.
//  3. The label of each such arc is followed from the root. The offsets on that
//     path add up to the start of the label's BWT interval.
func (c *compiler) writeIntervals() {
	offsets := c.arcOffsets()
	defer mem.Release(&offsets)
	c.out.Offsets = succinct.IntsOf(offsets)

	arcs := c.findRankedArcs()
	// Labels that end together share much of their paths, which rankLabels exploits.
	slices.SortFunc(arcs, func(a, b rankedArc) int { return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.length, b.length)) })
	ranks := make([]int, len(arcs))
	parallel.InParts(len(arcs), func(from, to int) { c.rankLabels(arcs[from:to], offsets, ranks) })
	c.out.LabelRanks = succinct.IntsOf(ranks)
}

// arcOffsets returns the offset of each arc, by slot.
func (c *compiler) arcOffsets() []int {
	src, out := c.src, c.out
	offsets := mem.Make[int](c.slots())
	for v, node := range c.place {
		before := len(src.Ends(uint32(v)))
		slot := out.FirstSlot(node)
		for k, arc := range src.Out(uint32(v)) {
			offsets[slot+k] = before
			// No offset includes the last arc's count, which would cost a cache miss.
			if k+1 < node.Degree() {
				before += out.Count(c.place[arc.Target])
			}
		}
	}
	return offsets
}

// findRankedArcs writes the set Ranked, and returns its arcs in order of address.
func (c *compiler) findRankedArcs() []rankedArc {
	out := c.out
	longestLiteral := max(out.LiteralArc, 1+graph.HeadBases)
	out.Ranked = succinct.NewBits(out.WordCount())
	for v, node := range c.place {
		for k, arc := range c.src.Out(uint32(v)) {
			if int(arc.Length) > longestLiteral {
				out.Ranked.Add(node.Address() + k)
			}
		}
	}
	if !out.IsPruned() {
		for address := out.TableStart; address < out.WordCount(); address++ {
			if out.Arc(address).Length > longestLiteral {
				out.Ranked.Add(address)
			}
		}
	}
	count := out.Ranked.Seal()
	arcs := make([]rankedArc, 0, count)
	for address := range out.WordCount() {
		if out.Ranked.Has(address) {
			a := out.Arc(address)
			arcs = append(arcs, rankedArc{out.End(a.Target), uint32(a.Length), uint32(len(arcs))})
		}
	}
	return arcs
}

// A pathState is a node on the path of a label, with the part of the label that is
// left: the text from at to end. Labels that share a state share the rest of the path.
type pathState struct {
	node    graph.Node
	at, end int
}

// firstState returns where the path of an arc's label starts to branch. In a
// pruned graph that is after the root's arc for the label's first letter, and
// ranks count from there.
func (c *compiler) firstState(arc rankedArc) pathState {
	start := arc.end - int(arc.length)
	if !c.out.IsPruned() {
		return pathState{node: c.out.Root, at: start, end: arc.end}
	}
	letter := c.spelling.Letter(start - c.spelling.K() + 1)
	first := c.out.Arc(c.out.RootArc(letter))
	return pathState{node: first.Target, at: start + c.spelling.Kmers(letter) - 1 + first.Length, end: arc.end}
}

// rankLabels adds up the offsets along each label's path from the root. A small
// direct-mapped cache has the sum from each recent state to the end of its path,
// so a label stops where it joins the path of an earlier one.
func (c *compiler) rankLabels(arcs []rankedArc, offsets, ranks []int) {
	type visit struct {
		state     pathState
		sumBefore int
	}
	type cacheEntry struct {
		state    pathState
		sumAfter int
	}
	const cacheBits = 12
	cache := make([]cacheEntry, 1<<cacheBits)
	// This is Fibonacci hashing: it takes the top bits of a product with 2^64/φ.
	entryOf := func(v graph.Node) *cacheEntry { return &cache[uint64(v)*0x9e3779b97f4a7c15>>(64-cacheBits)] }
	var path []visit
	for _, arc := range arcs {
		path = path[:0]
		sum := 0
		for state := c.firstState(arc); state.at < state.end; {
			if known := entryOf(state.node); known.state == state {
				sum += known.sumAfter
				break
			}
			path = append(path, visit{state, sum})
			base := c.Text.Base(state.at)
			sum += offsets[c.out.Slot(state.node, base)]
			a := c.out.Arc(state.node.Child(base))
			state.node = a.Target
			state.at += a.Length
		}
		ranks[arc.index] = sum
		for _, passed := range slices.Backward(path) {
			*entryOf(passed.state.node) = cacheEntry{passed.state, sum - passed.sumBefore}
		}
	}
}
