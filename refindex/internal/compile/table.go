package compile

import (
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// writeTable fills the entry table by a depth-first search of the first EntryLength bases
// below the root, one base at a time. A prefix is packed like the text, with its
// first base lowest, so the base at depth d has the bits from 2d on.
func (c *compiler) writeTable() {
	for base := range 4 {
		c.enterNode(c.out.Root, 0, 0, base)
	}
}

// enterNode fills the entries that start with the depth bases of prefix, which
// lead to v, and then base.
func (c *compiler) enterNode(v graph.Node, prefix uint64, depth, base int) {
	prefix |= uint64(base) << (2 * depth)
	if v.Has(base) {
		c.enterArc(c.out.Arc(v.Child(base)), prefix, depth)
	} else {
		c.enterAbsent(prefix, depth)
	}
}

// enterArc fills the entries that start with prefix, whose base at depth is the
// first of a.
func (c *compiler) enterArc(a graph.Arc, prefix uint64, depth int) {
	out := c.out
	depth++
	if depth == out.EntryLength {
		out.PutArc(out.Entry(prefix), a)
		return
	}
	for base := range 4 {
		longer := prefix | uint64(base)<<(2*depth)
		switch {
		case a.Length == 1:
			c.enterNode(a.Target, prefix, depth, base)
		case uint64(base) != a.Head&3:
			c.enterAbsent(longer, depth)
		case a.IsShort():
			c.enterArc(graph.Arc{Target: a.Target, Length: a.Length - 1, Head: a.Head >> 2}, longer, depth)
		default:
			// The label goes on past the head, so the next head comes from the text.
			head := c.Text.Window(out.End(a.Target)-a.Length+2) & dna.Mask(graph.HeadBases)
			c.enterArc(graph.Arc{Target: a.Target, Length: a.Length - 1, Head: head}, longer, depth)
		}
	}
}

// enterAbsent fills the entries that start with prefix, of whose bases only the
// first matched occur. The prefix has matched+1 bases, and the loop counts through
// all values of the bits above them.
func (c *compiler) enterAbsent(prefix uint64, matched int) {
	for entry := prefix; entry <= dna.Mask(c.out.EntryLength); entry += 1 << (2 * (matched + 1)) {
		c.out.PutAbsent(c.out.Entry(entry), matched)
	}
}
