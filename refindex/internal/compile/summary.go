package compile

import (
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
)

// A summary packs what a node's in-neighbours need to know of it: its number of
// occurrences, above four bits for its left extensions.
type summary uint64

// baseSet masks a set of bases, in which bit b stands for base b.
const baseSet = 1<<4 - 1

func (s summary) count() int { return int(s >> 4) }

// leftExtensions returns the set of bases that precede the node's longest string
// somewhere. They are its Weiner links.
func (s summary) leftExtensions() uint8 { return uint8(s & baseSet) }

// summariseNodes works out each node's summary from the targets of its arcs.
//
// On the way it finds the minimal absent words (Lemma 3). For a node's longest string
// V and an arc that starts with b, aVb is one if a precedes V somewhere but never
// precedes Vb. Each arc's set of such bases a goes to c.extensions.
func (c *compiler) summariseNodes(longestFirst []uint32) {
	src := c.src
	c.summaries = mem.Make[summary](len(src.Nodes))
	// Each entry of Before is read once, so the result takes over its memory.
	c.extensions = src.Before
	src.Before = nil
	var prefetches mem.PrefetchBatch
	for i, v := range longestFirst {
		c.prefetchSummaries(&prefetches, longestFirst[i:])
		n := &src.Nodes[v]
		extensions := c.extensions[n.FirstArc:][:n.Degree()]
		count := 0
		preceding := uint8(0)
		for k, arc := range src.Out(v) {
			below := c.summaries[arc.Target]
			count += below.count()
			// Find the bases that precede Vb. A solid arc has those of its target, and any
			// other arc already has its one base. The quotient is 1 for a solid arc and else
			// 0, so its negation is a mask that chooses without an unpredictable branch.
			ifSolid := -(extensions[k] / cdawg.Solid)
			extensions[k] |= below.leftExtensions() & ifSolid
			preceding |= extensions[k] & baseSet
		}
		for _, p := range src.Ends(v) {
			count++
			if c.Copies != nil {
				count += int(c.Copies[p/2]) - 1
			}
			if before := c.ACGTRuns[p].End - int(n.Length) - 1; before >= c.ACGTRuns[p].Start {
				preceding |= 1 << c.Text.Base(before)
			}
		}
		if v == cdawg.Root {
			// Every base that occurs precedes the empty string.
			preceding = uint8(n.Children())
		}
		// Each arc has a subset of preceding, so XOR subtracts it, and keeps the Solid bit.
		for k := range extensions {
			extensions[k] ^= preceding
		}
		c.summaries[v] = summary(count)<<4 | summary(preceding)
	}
}

// prefetchSummaries loads what the coming nodes will read. Each address depends on the
// load before it, so there are three stages: a node, its arcs, and their targets.
func (c *compiler) prefetchSummaries(prefetches *mem.PrefetchBatch, coming []uint32) {
	if len(coming) <= 3*mem.Lookahead || len(c.src.Arcs) == 0 {
		return
	}
	src := c.src
	mem.Stream(prefetches, &src.Nodes[coming[3*mem.Lookahead]])
	first := min(int(src.Nodes[coming[2*mem.Lookahead]].FirstArc), len(src.Arcs)-1)
	mem.Stream(prefetches, &src.Arcs[first])
	mem.Stream(prefetches, &c.extensions[first])
	for _, arc := range src.Out(coming[mem.Lookahead]) {
		mem.Stream(prefetches, &c.summaries[arc.Target])
	}
}

// colourNodes returns the colour of each headed node, by number: the union of
// the colours of its targets and of the genomes of its ends.
func (c *compiler) colourNodes() []uint32 {
	colours := mem.Make[uint32](len(c.headed))
	var sets, genomes []uint32
	for _, v := range c.longestFirst {
		sets, genomes = sets[:0], genomes[:0]
		for _, arc := range c.src.Out(v) {
			sets = append(sets, colours[c.number(arc.Target)])
		}
		for _, acgtRun := range c.src.Ends(v) {
			if holders := c.RunGenomes[acgtRun]; int(holders) < c.Genomes {
				genomes = append(genomes, holders)
			} else {
				sets = append(sets, holders-uint32(c.Genomes))
			}
		}
		colours[c.number(v)] = c.Colours.Union(sets, genomes)
	}
	c.out.Colours, c.out.Layout = c.Colours.Sets()
	return colours
}
