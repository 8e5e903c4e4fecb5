package compile

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// write fills the array of words, and the arrays that have an entry for each node or each arc. The headers
// and arcs come first, because the entry table is made by reading them.
func (c *compiler) write(colours []uint32) {
	out := c.out
	out.Words = mem.Make[byte](out.ArraySize())
	parallel.Together(c.writeStarts, func() { c.writeHeaders(colours) })
	extensions := mem.Make[uint8](c.slots())
	parallel.InParts(len(c.src.Nodes), func(from, to int) { c.writeArcs(from, to, extensions) })
	mem.Release(&c.extensions)
	mem.Release(&c.src.Heads)
	parallel.Together(c.writeNodeArrays, func() {
		defer mem.Release(&extensions)
		if out.IsPruned() {
			c.writeRootArcs(colours)
			c.writeJoints()
			return
		}
		c.writeTable()
		out.Extensions = succinct.IntsOf(extensions)
	})
}

// writeHeaders writes all that only headed nodes have.
func (c *compiler) writeHeaders(colours []uint32) {
	src, out := c.src, c.out
	for number, v := range c.headed {
		out.PutHeader(c.place[v], c.overflowWords(number), int(colours[number]))
		out.PutEnd(c.place[v], src.Nodes[v].End())
	}
	out.Lengths = succinct.NewInts(len(c.headed), func(number int) int { return int(src.Nodes[c.headed[number]].Length) })
	out.Suffixes = succinct.NewInts(len(c.headed), func(number int) int { return int(c.place[src.Nodes[c.headed[number]].Suffix]) })
}

// writeArcs writes the arcs of a range of the nodes of src, and copies their
// extensions to bySlot. Both go to scattered places, which it prefetches.
func (c *compiler) writeArcs(from, to int, bySlot []uint8) {
	src, out := c.src, c.out
	var prefetches mem.PrefetchBatch
	for v := from; v < to; v++ {
		ahead := c.place[min(v+mem.Lookahead, to-1)]
		mem.Stream(&prefetches, &out.Words[ahead.Address()*out.WordBytes])
		mem.Stream(&prefetches, &bySlot[out.FirstSlot(ahead)])
		first := int(src.Nodes[v].FirstArc)
		address := c.place[v].Address()
		slot := out.FirstSlot(c.place[v])
		for k, arc := range src.Out(uint32(v)) {
			mem.Stream(&prefetches, &c.place[src.Arcs[min(first+k+mem.Lookahead, len(src.Arcs)-1)].Target])
			c.putArc(address+k, arc, uint64(src.Heads[first+k]))
			bySlot[slot+k] = c.extensions[first+k]
		}
	}
}

// writeRootArcs writes the arcs of a pruned graph's root. Each unitig is two letters,
// one for each strand, and takes the colour that the targets of their arcs share.
func (c *compiler) writeRootArcs(colours []uint32) {
	for letter, arc := range c.src.RootArcs {
		c.putArc(c.out.RootArc(dictionary.OrientedUnitig(letter)), arc, c.headOf(arc))
		c.out.Dictionary.PutColour(letter/2, colours[c.number(arc.Target)])
	}
	mem.Release(&c.src.RootArcs)
}

// headOf reads the head of an arc from the text.
func (c *compiler) headOf(arc cdawg.Arc) uint64 {
	var head [1 + dna.Padding]byte
	label := c.src.Nodes[arc.Target].End() - int(arc.Length)
	c.out.Store().CopyTo(head[:], 0, label+1, min(int(arc.Length)-1, graph.HeadBases))
	return uint64(head[0])
}

// slots returns the length of an array that is indexed by slot, as graph.Graph.FirstSlot defines it.
func (c *compiler) slots() int { return c.out.TableStart - graph.HeaderWords*len(c.headed) }

// writeStarts marks the address of each node, whose rank there is its number.
func (c *compiler) writeStarts() {
	c.out.Starts = succinct.NewBits(c.out.TableStart)
	for _, node := range c.place {
		c.out.Starts.Add(node.Address())
	}
	c.out.Starts.Seal()
}

// writeNodeArrays writes the arrays that are indexed by node number.
func (c *compiler) writeNodeArrays() {
	src, out := c.src, c.out
	if !out.IsPruned() {
		c.writeCounts()
	}
	if out.HasJoints() {
		c.writeNestedEnds()
		return
	}
	type nodeWithEnds struct {
		number   int
		acgtRuns []uint32
	}
	var withEnds []nodeWithEnds
	for v, node := range c.place {
		if acgtRuns := src.Ends(uint32(v)); acgtRuns != nil {
			withEnds = append(withEnds, nodeWithEnds{out.Number(node), acgtRuns})
		}
	}
	slices.SortFunc(withEnds, func(a, b nodeWithEnds) int { return a.number - b.number })
	out.EndNodes = succinct.NewBits(len(src.Nodes))
	offsets := []int{0}
	var acgtRuns []uint32
	for _, node := range withEnds {
		out.EndNodes.Add(node.number)
		acgtRuns = append(acgtRuns, node.acgtRuns...)
		offsets = append(offsets, len(acgtRuns))
	}
	out.EndNodes.Seal()
	out.EndOffsets = succinct.IntsOf(offsets)
	out.EndRuns = succinct.IntsOf(acgtRuns)
}

// writeCounts writes each node's occurrences, by its number.
func (c *compiler) writeCounts() {
	out := c.out
	byNumber := mem.Make[uint32](len(c.place))
	defer mem.Release(&byNumber)
	var prefetches mem.PrefetchBatch
	for v, node := range c.place {
		out.Starts.Prefetch(&prefetches, c.place[min(v+mem.Lookahead, len(c.place)-1)].Address())
		byNumber[out.Number(node)] = uint32(v)
	}
	out.Counts = succinct.NewInts(len(byNumber), func(number int) int {
		mem.Stream(&prefetches, &c.summaries[byNumber[min(number+mem.Lookahead, len(byNumber)-1)]])
		return c.summaries[byNumber[number]].count()
	})
	mem.Release(&c.summaries)
}
