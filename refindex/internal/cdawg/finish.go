package cdawg

import (
	"iter"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// finish packs the nodes into a Graph. It links the sinks, drops those that no arc
// enters, and copies the other nodes in order. It frees each chunk as it goes, so
// the two forms of the graph are never both whole in memory.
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
	if b.arcCount > math.MaxUint32 {
		return nil, ErrTooLarge
	}
	b.arcCount -= len(b.rootArcs)
	// The arrays of arcs have the one spare place that appendNode needs.
	g := &Graph{
		Nodes:  mem.Make[Node](b.nodes.count - len(unused))[:0],
		Arcs:   mem.Make[Arc](b.arcCount + 1)[:0],
		Heads:  mem.Make[uint8](b.arcCount + 1)[:0],
		Before: mem.Make[uint8](b.arcCount + 1)[:0],
		Novel:  b.novel,

		withEnds:  succinct.NewBits(b.nodes.count),
		firstEnds: []int{0},
	}
	for _, sink := range sinks {
		if b.isRepeatedRun(sink) {
			sink = b.nodes.at(sink).suffix
		}
		g.Whole = append(g.Whole, renumber(sink))
	}
	if b.alphabet != nil {
		b.finishRoot(g, renumber)
	}
	for v := range uint32(b.nodes.count) {
		// The nodes skipped so far are the first of unused, which ascends.
		skipped := int(v) - len(g.Nodes)
		if skipped == len(unused) || unused[skipped] != v {
			g.appendNode(b.nodes.at(v), renumber)
			if b.nodes.at(v).hasEnds() {
				g.addEnds(b.nodes.endsOf(v))
			}
		}
		if (v+1)%(1<<chunkBits) == 0 || int(v)+1 == b.nodes.count {
			mem.Release(&b.nodes.chunks[v>>chunkBits])
		}
	}
	g.withEnds.Seal()
	return g, nil
}

// finishRoot moves the arcs of a pruned graph's root to g. That leaves the root
// the empty string without arcs, and it gets an end so that every node has a
// path to an ACGT run.
func (b *builder) finishRoot(g *Graph, renumber func(uint32) uint32) {
	g.RootArcs = mem.Make[Arc](len(b.rootArcs))
	for letter, arc := range b.rootArcs {
		beforeLastBase := b.alphabet.Kmers(dictionary.OrientedUnitig(letter)) - 1
		g.RootArcs[letter] = Arc{renumber(arc.target), arc.length - uint32(beforeLastBase)}
	}
	mem.Release(&b.rootArcs)
	root := b.nodes.at(Root)
	root.length = 0
	root.markedEnd = 0
	b.nodes.addEnd(Root, 0)
}

// linkSinks points each sink to the longest repeat that its ACGT run ends with.
// It returns the sinks of ACGT runs that are repeats as a whole: no arc enters them.
func (b *builder) linkSinks(sinks []uint32) (unused []uint32) {
	for v := range uint32(b.nodes.count) {
		n := b.nodes.at(v)
		if *b.nodes.lastEnd(v) == 0 || n.isSink() {
			continue
		}
		for acgtRun := range b.nodes.endsOf(v) {
			if sink := b.nodes.at(sinks[acgtRun]); n.length > b.nodes.at(sink.suffix).length {
				sink.suffix = v
			}
		}
	}
	for _, sink := range sinks {
		if sink != Root && b.isRepeatedRun(sink) {
			unused = append(unused, sink)
		}
	}
	return unused
}

// isRepeatedRun reports whether all of a linked sink's ACGT run occurs elsewhere too.
// The sink's suffix pointer is then the ACGT run's real node.
func (b *builder) isRepeatedRun(sink uint32) bool {
	n := b.nodes.at(sink)
	return b.nodes.at(n.suffix).length == n.length
}

// appendNode adds the finished form of n, with its arcs, to g.
func (g *Graph) appendNode(n *growingNode, renumber func(uint32) uint32) {
	node := Node{
		Length:   n.length,
		Suffix:   renumber(n.suffix),
		FirstArc: uint32(len(g.Arcs)),
		flags:    uint32(n.textEnd()>>32) << endHighShift,
		endLow:   uint32(n.markedEnd),
	}
	// Which arcs exist is unpredictable, so the loop has no branch. It writes every
	// arc just past those that are kept, and counts it only if it is present.
	kept := len(g.Arcs)
	for base := range n.arcs {
		arc := &n.arcs[base]
		g.Arcs[:kept+1][kept] = Arc{renumber(arc.target), arc.length}
		g.Heads[:kept+1][kept] = uint8(arc.head)
		g.Before[:kept+1][kept] = arc.before
		present := min(arc.length, 1)
		node.flags |= present << base
		kept += int(present)
	}
	g.Arcs = g.Arcs[:kept]
	g.Heads = g.Heads[:kept]
	g.Before = g.Before[:kept]
	g.Nodes = append(g.Nodes, node)
}

// addEnds gives the last node its ends, which come in descending order.
func (g *Graph) addEnds(acgtRuns iter.Seq[uint32]) {
	v, first := len(g.Nodes)-1, len(g.ends)
	g.Nodes[v].flags |= hasEnds
	g.withEnds.Add(v)
	g.ends = slices.AppendSeq(g.ends, acgtRuns)
	slices.Reverse(g.ends[first:])
	g.firstEnds = append(g.firstEnds, len(g.ends))
}
