package cdawg

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// finish packs the nodes into a Graph, and frees each chunk as it goes.
func (b *builder) finish(sinks []uint32) (*Graph, error) {
	unused := b.linkSinks(sinks)
	// renumber closes the gaps that unused sinks leave.
	renumber := func(v uint32) uint32 {
		if len(unused) == 0 || v < unused[0] {
			return v
		}
		before, _ := slices.BinarySearch(unused, v)
		return v - uint32(before)
	}
	if b.arcs > math.MaxUint32 {
		return nil, ErrTooLarge
	}
	b.arcs -= len(b.rootArcs)
	g := &Graph{
		Nodes:  mem.Make[Node](b.nodes.count - len(unused))[:0],
		Arcs:   mem.Make[Arc](b.arcs + 1)[:0],
		Heads:  mem.Make[uint8](b.arcs + 1)[:0],
		Before: mem.Make[uint8](b.arcs + 1)[:0],
		Novel:  b.novel,
		ends:   make(map[uint32][]uint32, len(b.ends)),
	}
	for _, sink := range sinks {
		if n := b.nodes.at(sink); b.nodes.at(n.suffix).length == n.length {
			sink = n.suffix
		}
		g.Whole = append(g.Whole, renumber(sink))
	}
	if b.alphabet != nil {
		b.finishRoot(g, renumber)
	}
	for v := range uint32(b.nodes.count) {
		if skipped := int(v) - len(g.Nodes); skipped == len(unused) || unused[skipped] != v {
			g.appendNode(b.nodes.at(v), b.endsOf(v), renumber)
		}
		if (v+1)%(1<<chunkBits) == 0 || int(v)+1 == b.nodes.count {
			mem.Release(&b.nodes.chunks[v>>chunkBits])
		}
	}
	return g, nil
}

// finishRoot moves the arcs of a pruned graph's root to g. That leaves the root
// the empty string without arcs, and it gets an end so that every node has a
// path to a piece.
func (b *builder) finishRoot(g *Graph, renumber func(uint32) uint32) {
	g.RootArcs = mem.Make[Arc](len(b.rootArcs))
	for letter, arc := range b.rootArcs {
		beforeLastBase := b.alphabet.Kmers(dictionary.Letter(letter)) - 1
		g.RootArcs[letter] = Arc{renumber(arc.target), arc.length - uint32(beforeLastBase)}
	}
	mem.Release(&b.rootArcs)
	root := b.nodes.at(Root)
	root.length, root.end = 0, endsMark
	b.ends[Root] = &endLink{}
}

func (b *builder) endsOf(v uint32) *endLink {
	if b.nodes.at(v).end&endsMark == 0 {
		return nil
	}
	return b.ends[v]
}

// linkSinks points each sink to the longest repeat that its piece ends with.
// It returns the sinks of pieces that are repeats as a whole: no arc enters them.
func (b *builder) linkSinks(sinks []uint32) (unused []uint32) {
	for v, link := range b.ends {
		n := b.nodes.at(v)
		for ; link != nil && n.end&sinkMark == 0; link = link.next {
			if sink := b.nodes.at(sinks[link.piece]); n.length > b.nodes.at(sink.suffix).length {
				sink.suffix = v
			}
		}
	}
	for _, sink := range sinks {
		if n := b.nodes.at(sink); sink != Root && b.nodes.at(n.suffix).length == n.length {
			unused = append(unused, sink)
		}
	}
	return unused
}

func (g *Graph) appendNode(n *growingNode, ends *endLink, renumber func(uint32) uint32) {
	node := Node{
		Length: n.length, Suffix: renumber(n.suffix), FirstArc: uint32(len(g.Arcs)),
		flags: uint32(n.textEnd()>>32) << endHighShift, endLow: uint32(n.end),
	}
	// Every arc is written, in a spare place at worst, and the absent ones are not kept.
	kept := len(g.Arcs)
	for base := range n.arcs {
		arc := &n.arcs[base]
		g.Arcs[:kept+1][kept] = Arc{renumber(arc.target), arc.length}
		g.Heads[:kept+1][kept], g.Before[:kept+1][kept] = uint8(arc.head), arc.before
		present := min(arc.length, 1)
		node.flags, kept = node.flags|present<<base, kept+int(present)
	}
	g.Arcs, g.Heads, g.Before = g.Arcs[:kept], g.Heads[:kept], g.Before[:kept]
	if ends != nil {
		var pieces []uint32
		for ; ends != nil; ends = ends.next {
			pieces = append(pieces, ends.piece)
		}
		slices.Reverse(pieces)
		node.flags |= hasEnds
		g.ends[uint32(len(g.Nodes))] = pieces
	}
	g.Nodes = append(g.Nodes, node)
}
