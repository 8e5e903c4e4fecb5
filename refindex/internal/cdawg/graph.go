// Package cdawg builds the compact directed acyclic word graph of a set of DNA
// strings on line, after Inenaga et al., "On-line construction of compact
// directed acyclic word graphs". It needs the packed text and the graph, and
// its time follows the amount of novel sequence.
//
// Each string, a piece, ends in a terminator of its own. Terminators are not
// labels here: a node lists the pieces that it is a suffix of, its ends.
package cdawg

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// Root is the node of the empty string.
const Root = 0

// HeadBases is how many bases after its first an arc is sure to carry.
const HeadBases = graph.HeadBases

// Solid marks an arc that extends a node's longest string to its target's.
const Solid = graph.SolidBit

// A Node is a maximal repeat, or a whole piece that occurs once. It stands for
// the suffixes of that string that are longer than its suffix pointer's string.
type Node struct {
	Length   uint32 // of its longest string
	Suffix   uint32 // the node of its longest proper suffix that is a maximal repeat
	FirstArc uint32
	flags    uint32 // its children, a bit for each base; hasEnds; the high bits of End
	endLow   uint32
}

const (
	hasEnds      = 1 << 4
	endHighShift = 5
)

// Children has bit b set if an arc from the node starts with base b.
func (n *Node) Children() int { return int(n.flags & 15) }

// Degree returns the number of arcs from the node.
func (n *Node) Degree() int { return bits.OnesCount32(n.flags & 15) }

// End returns the text position at which one occurrence of the node ends.
func (n *Node) End() int { return int(n.flags>>endHighShift)<<32 | int(n.endLow) }

// An Arc is labelled by the last Length bases of its target.
type Arc struct{ Target, Length uint32 }

// Graph is a finished CDAWG, with nodes in the order in which they arose.
type Graph struct {
	Nodes []Node
	Arcs  []Arc   // each node's are together, in order of first base
	Heads []uint8 // for each arc, up to HeadBases bases after its first, then any bits
	// Before has, for each arc, Solid or else 1 << the one base that precedes
	// its node's longest string wherever the arc follows it.
	Before []uint8
	// RootArcs has, by letter, the arcs from the root of a pruned graph. Each
	// starts at its letter's last base.
	RootArcs []Arc
	// Whole has, for each piece, the node whose longest string it is, or Root if
	// the piece is too short for a pruned graph.
	Whole []uint32
	// Novel has stretches of the pieces in which every string of up to
	// dna.WindowBases bases occurs. Copies of earlier text are left out.
	Novel []dna.Run

	ends map[uint32][]uint32
}

// Out returns the arcs from node v.
func (g *Graph) Out(v uint32) []Arc {
	n := &g.Nodes[v]
	return g.Arcs[n.FirstArc:][:n.Degree()]
}

// Ends returns, in ascending order, the pieces of which v is a suffix. The
// root of a full graph has none.
func (g *Graph) Ends(v uint32) []uint32 {
	if g.Nodes[v].flags&hasEnds == 0 {
		return nil
	}
	return g.ends[v]
}

// LongestFirst returns all nodes, each after the targets of its arcs.
func (g *Graph) LongestFirst() []uint32 {
	// Nearly all nodes are shorter than this: count those into place, and sort the rest.
	const long = 1 << 12
	bucket := func(v int) int { return long - int(min(g.Nodes[v].Length, long)) }
	next := make([]int, long+2)
	for v := range g.Nodes {
		next[bucket(v)+1]++
	}
	for b := range long + 1 {
		next[b+1] += next[b]
	}
	order := mem.Make[uint32](len(g.Nodes))
	keys := make([]uint64, 0, next[1])
	for v := range g.Nodes {
		b := bucket(v)
		if b == 0 {
			keys = append(keys, uint64(g.Nodes[v].Length)<<32|uint64(v))
		} else {
			order[next[b]] = uint32(v)
			next[b]++
		}
	}
	slices.Sort(keys)
	for i, key := range keys {
		order[len(keys)-1-i] = uint32(key)
	}
	// Colours are numbered in this order, so it is part of the index file: nodes
	// of one length ascend below descendingFrom bases, and descend from there on.
	const descendingFrom = 64
	for b, start := 1, len(keys); b <= long-descendingFrom; b++ {
		slices.Reverse(order[start:next[b]])
		start = next[b]
	}
	return order
}

// Release frees the graph's memory at once.
func (g *Graph) Release() {
	mem.Release(&g.Nodes)
	mem.Release(&g.Arcs)
	mem.Release(&g.RootArcs)
	mem.Release(&g.Heads)
	mem.Release(&g.Before)
}
