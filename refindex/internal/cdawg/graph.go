// Package cdawg builds the compact directed acyclic word graph of a set of DNA
// strings on line, after Inenaga et al., "On-line construction of compact
// directed acyclic word graphs". It needs the packed text and the graph but no
// suffix array, and its time follows the amount of novel sequence.
//
// Each string, an ACGT run, ends in a terminator of its own. Terminators are not
// labels here: a node lists the ACGT runs that it is a suffix of, its ends.
//
// Build reads each ACGT run from left to right, as Ukkonen's algorithm does for a
// suffix tree. It keeps the active point: the longest suffix of the text so far
// that also occurs earlier. The steps are these:
//
//  1. matchAhead moves the active point along its arc while the text agrees with
//     the label. A copy of earlier text is thus read a machine word at a time.
//  2. At a mismatch, branch visits ever shorter suffixes by their suffix pointers.
//     It gives each an arc to the ACGT run's sink, and splits arcs where it must,
//     until it finds a suffix that the new base has followed before.
//  3. When the active point reaches a node by an arc that is not solid, separate
//     clones the node, because its strings now differ in their occurrences.
//  4. At the end of an ACGT run, branch runs once more, for the terminator.
//  5. After the last ACGT run, finish packs the nodes into a Graph.
//
// Steps 2 to 4 take a few cache misses for each arc that they make or move, most of
// which the prefetcher hides. Step 5 is linear in the graph. All run on one CPU.
//
// With an Alphabet the steps are the same, but a suffix is shortened at the root by a
// whole letter. That gives the pruned graph.
package cdawg

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Root is the node of the empty string.
const Root = 0

// HeadBases is how many bases after its first an arc is sure to carry.
const HeadBases = graph.HeadBases

// Solid marks a solid, or primary, arc: one that extends its node's longest string
// to its target's longest string.
const Solid = graph.SolidBit

// A Node is a maximal repeat, or a whole ACGT run that occurs once. It stands for
// the suffixes of that string that are longer than its suffix pointer's string.
type Node struct {
	// Length is the length of the node's longest string.
	Length uint32
	// Suffix is the suffix pointer: the node of the longest proper suffix of that
	// string that is a maximal repeat.
	Suffix uint32
	// FirstArc is where the node's arcs start in Graph.Arcs.
	FirstArc uint32
	// flags packs, from the lowest bit up, Children, hasEnds and the bits of End
	// that do not fit in endLow.
	flags  uint32
	endLow uint32
}

const (
	childrenMask = 1<<4 - 1
	hasEnds      = 1 << 4
	endHighShift = 5
)

// Children has bit b set if an arc from the node starts with base b.
func (n *Node) Children() int { return int(n.flags & childrenMask) }

// Degree returns the number of arcs from the node.
func (n *Node) Degree() int { return bits.OnesCount32(n.flags & childrenMask) }

// End returns the text position at which one occurrence of the node ends.
func (n *Node) End() int { return int(n.flags>>endHighShift)<<32 | int(n.endLow) }

// An Arc is labelled by the last Length bases of its target.
type Arc struct{ Target, Length uint32 }

// Graph is a finished CDAWG, with nodes in the order in which they arose.
type Graph struct {
	Nodes []Node
	// Arcs has each node's arcs side by side, in order of first base.
	Arcs []Arc
	// Heads has, for each arc, up to HeadBases bases after its first. The bits
	// above those bases mean nothing.
	Heads []uint8
	// Before has Solid for each solid arc. Wherever any other arc follows its node's
	// longest string, the same base b precedes that string, and Before has 1 << b.
	Before []uint8
	// RootArcs has, by letter, the arcs from the root of a pruned graph. Each
	// starts at its letter's last base.
	RootArcs []Arc
	// Whole has, for each ACGT run, the node whose longest string it is, or Root if
	// the ACGT run is too short for a pruned graph.
	Whole []uint32
	// Novel has stretches of the ACGT runs in which every string of up to
	// dna.WindowBases bases occurs. Copies of earlier text are left out.
	Novel []dna.Run

	// The ends of the node that has rank i in withEnds are ends[firstEnds[i]:firstEnds[i+1]].
	withEnds  succinct.Bits
	firstEnds []int
	ends      []uint32
}

// Out returns the arcs from node v.
func (g *Graph) Out(v uint32) []Arc {
	n := &g.Nodes[v]
	return g.Arcs[n.FirstArc:][:n.Degree()]
}

// Ends returns, in ascending order, the ACGT runs of which v is a suffix. The
// root of a full graph has none.
func (g *Graph) Ends(v uint32) []uint32 {
	if g.Nodes[v].flags&hasEnds == 0 {
		return nil
	}
	i := g.withEnds.Rank(int(v))
	return g.ends[g.firstEnds[i]:g.firstEnds[i+1]]
}

// LongestFirst returns all nodes by falling length, which puts each after the
// targets of its arcs.
//
// Nearly all nodes are short, and a counting sort places those. The few long ones
// share bucket 0, which is then sorted by comparison.
func (g *Graph) LongestFirst() []uint32 {
	const long = 1 << 12
	bucket := func(v int) int { return long - int(min(g.Nodes[v].Length, long)) }
	// next[b] becomes the next free place of bucket b.
	next := make([]int, long+2)
	for v := range g.Nodes {
		next[bucket(v)+1]++
	}
	for b := range long + 1 {
		next[b+1] += next[b]
	}
	order := mem.Make[uint32](len(g.Nodes))
	// A long node's key is its length above its number, so it sorts as an integer.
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
	start := len(keys)
	for b := 1; b <= long-descendingFrom; b++ {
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
	mem.Release(&g.firstEnds)
	mem.Release(&g.ends)
}
