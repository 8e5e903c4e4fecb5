package compile

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// write fills the array of words, and the arrays that go by node and by arc.
func (c *compiler) write(colours []uint32) {
	src, out := c.src, c.out
	out.Words = mem.Make[byte](out.ArraySize())
	parallel.Together(c.writeStarts, func() {
		for number, v := range c.headed {
			out.PutHeader(c.place[v], int(c.longestArc[number]>>out.LengthBits), int(colours[number]))
			out.PutEnd(c.place[v], src.Nodes[v].End())
		}
		out.Lengths = succinct.NewInts(len(c.headed), func(number int) int { return int(src.Nodes[c.headed[number]].Length) })
		out.Suffixes = succinct.NewInts(len(c.headed), func(number int) int { return int(c.place[src.Nodes[c.headed[number]].Suffix]) })
	})
	extensions := mem.Make[uint8](c.slots())
	parallel.InParts(len(src.Nodes), func(from, to int) {
		var burst mem.Burst
		for v := from; v < to; v++ {
			ahead := c.place[min(v+mem.Lookahead, to-1)]
			mem.Stream(&burst, &out.Words[ahead.Address()*out.WordBytes])
			mem.Stream(&burst, &extensions[out.FirstSlot(ahead)])
			first, address, slot := int(src.Nodes[v].FirstArc), c.place[v].Address(), out.FirstSlot(c.place[v])
			for k, arc := range src.Out(uint32(v)) {
				mem.Stream(&burst, &c.place[src.Arcs[min(first+k+mem.Lookahead, len(src.Arcs)-1)].Target])
				out.PutArc(address+k, graph.Arc{Target: c.place[arc.Target], Length: int(arc.Length), Head: uint64(src.Heads[first+k])})
				extensions[slot+k] = src.Before[first+k]
			}
		}
	})
	mem.Release(&src.Before)
	mem.Release(&src.Heads)
	parallel.Together(c.writeNodeArrays, func() {
		defer mem.Release(&extensions)
		if out.IsPruned() {
			c.writeRootArcs(colours)
			return
		}
		c.writeTable()
		out.Extensions = succinct.IntsOf(extensions)
	})
}

// writeRootArcs writes the arcs of a pruned graph's root. A unitig has the colour
// of their targets.
func (c *compiler) writeRootArcs(colours []uint32) {
	for letter, arc := range c.src.RootArcs {
		label := c.src.Nodes[arc.Target].End() - int(arc.Length)
		stored := graph.Arc{Target: c.place[arc.Target], Length: int(arc.Length), Head: c.Text.Window(label + 1)}
		c.out.PutArc(c.out.RootArc(dictionary.Letter(letter)), stored)
		c.out.Dictionary.PutColour(letter/2, colours[c.number(arc.Target)])
	}
	mem.Release(&c.src.RootArcs)
}

// slots returns the length of an array that goes by graph.FirstSlot.
func (c *compiler) slots() int { return c.out.TableStart - graph.HeaderWords*len(c.headed) }

func (c *compiler) writeStarts() {
	c.out.Starts = succinct.NewBits(c.out.TableStart)
	for _, node := range c.place {
		c.out.Starts.Add(node.Address())
	}
	c.out.Starts.Seal()
}

// writeNodeArrays writes the arrays that go by node number.
func (c *compiler) writeNodeArrays() {
	src, out := c.src, c.out
	byNumber := mem.Make[uint32](len(src.Nodes))
	defer mem.Release(&byNumber)
	var withEnds []int
	var burst mem.Burst
	for v, node := range c.place {
		out.Starts.Prefetch(&burst, c.place[min(v+mem.Lookahead, len(c.place)-1)].Address())
		number := out.Number(node)
		byNumber[number] = uint32(v)
		if src.Ends(uint32(v)) != nil {
			withEnds = append(withEnds, number)
		}
	}
	out.Counts = succinct.NewInts(len(byNumber), func(number int) int {
		mem.Stream(&burst, &c.tallies[byNumber[min(number+mem.Lookahead, len(byNumber)-1)]])
		return c.tallies[byNumber[number]].count()
	})
	mem.Release(&c.tallies)

	slices.Sort(withEnds)
	out.EndNodes = succinct.NewBits(len(byNumber))
	offsets, pieces := []int{0}, []uint32{}
	for _, number := range withEnds {
		out.EndNodes.Add(number)
		pieces = append(pieces, src.Ends(byNumber[number])...)
		offsets = append(offsets, len(pieces))
	}
	out.EndNodes.Seal()
	out.EndOffsets, out.EndPieces = succinct.IntsOf(offsets), succinct.IntsOf(pieces)
}
