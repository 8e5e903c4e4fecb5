package compile

import (
	"slices"

	"github.com/dawgma/dawgma/internal/graph"
	"github.com/dawgma/dawgma/internal/mem"
	"github.com/dawgma/dawgma/internal/succinct"
)

// writeWords writes every node's header and arcs, and the arcs' extensions.
func (c *compiler) writeWords(colours []uint32) {
	src, out := c.src, c.out
	out.Words = mem.Make[byte](out.ArraySize())
	for number, v := range c.headed {
		out.PutHeader(c.place[v], int(c.longestArc[number]>>out.LengthBits), int(colours[number]))
		out.PutEnd(c.place[v], src.Nodes[v].End())
	}
	extensions := mem.Make[uint8](out.TableStart)
	inParts(len(src.Nodes), func(from, to int) {
		var burst mem.Burst
		for v := from; v < to; v++ {
			ahead := c.place[min(v+mem.Lookahead, to-1)].Address()
			mem.Stream(&burst, &out.Words[ahead*out.WordBytes])
			mem.Stream(&burst, &extensions[ahead])
			first, address := int(src.Nodes[v].FirstArc), c.place[v].Address()
			for k, arc := range src.Out(uint32(v)) {
				mem.Stream(&burst, &c.place[src.Arcs[min(first+k+mem.Lookahead, len(src.Arcs)-1)].Target])
				out.PutArc(address+k, graph.Arc{Target: c.place[arc.Target], Length: int(arc.Length), Head: uint64(src.Heads[first+k])})
				extensions[address+k] = src.Before[first+k]
			}
		}
	})
	mem.Release(&src.Before)
	mem.Release(&src.Heads)
	together(func() { out.Extensions = succinct.IntsOf(extensions) }, c.writeStarts)
	mem.Release(&extensions)
}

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
	out.Lengths = succinct.NewInts(len(c.headed), func(number int) int { return int(src.Nodes[c.headed[number]].Length) })
	out.Suffixes = succinct.NewInts(len(c.headed), func(number int) int { return int(c.place[src.Nodes[c.headed[number]].Suffix]) })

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
