package compile

import (
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// writeTable fills the entry table from the arcs near the root.
func (c *compiler) writeTable() {
	for base := range 4 {
		c.enterNode(c.out.Root, 0, 0, base)
	}
}

// enterNode fills the entries that start with the depth bases of prefix, which
// lead to v, and then base.
func (c *compiler) enterNode(v graph.Node, prefix uint64, depth, base int) {
	if prefix |= uint64(base) << (2 * depth); v.Has(base) {
		c.enterArc(c.out.Arc(v.Child(base)), prefix, depth)
	} else {
		c.enterAbsent(prefix, depth)
	}
}

// enterArc fills the entries that start with prefix, whose base at depth is the
// first of a.
func (c *compiler) enterArc(a graph.Arc, prefix uint64, depth int) {
	out := c.out
	if depth++; depth == out.K {
		out.PutArc(out.Entry(prefix), a)
		return
	}
	for base := range 4 {
		switch longer := prefix | uint64(base)<<(2*depth); {
		case a.Length == 1:
			c.enterNode(a.Target, prefix, depth, base)
		case uint64(base) != a.Head&3:
			c.enterAbsent(longer, depth)
		case a.IsShort():
			c.enterArc(graph.Arc{Target: a.Target, Length: a.Length - 1, Head: a.Head >> 2}, longer, depth)
		default:
			head := c.Text.Window(out.End(a.Target)-a.Length+2) & dna.Mask(graph.HeadBases)
			c.enterArc(graph.Arc{Target: a.Target, Length: a.Length - 1, Head: head}, longer, depth)
		}
	}
}

// enterAbsent fills the entries that start with prefix, of whose bases only the
// first matched occur.
func (c *compiler) enterAbsent(prefix uint64, matched int) {
	for kmer := prefix; kmer <= dna.Mask(c.out.K); kmer += 1 << (2 * (matched + 1)) {
		c.out.PutAbsent(c.out.Entry(kmer), matched)
	}
}
