package compile

import (
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
)

// A tally is a node's count << 4 | a bit for each base that precedes its
// longest string somewhere (its Weiner links).
type tally uint64

func (t tally) count() int { return int(t >> 4) }

// tallyNodes sums up each node from the targets of its arcs. It turns src.Before
// into the arcs' extensions: the bases that precede the node but not the arc (Lemma 3).
func (c *compiler) tallyNodes(longestFirst []uint32) {
	src := c.src
	c.tallies = mem.Make[tally](len(src.Nodes))
	var burst mem.Burst
	for i, v := range longestFirst {
		c.prefetchTallies(&burst, longestFirst[i:])
		n := &src.Nodes[v]
		extensions := src.Before[n.FirstArc:][:n.Degree()]
		count, preceding := len(src.Ends(v)), uint8(0)
		for k, arc := range src.Out(v) {
			below := c.tallies[arc.Target]
			count += below.count()
			extensions[k] |= uint8(below&15) & -(extensions[k] / cdawg.Solid)
			preceding |= extensions[k] & 15
		}
		for _, p := range src.Ends(v) {
			if before := c.Pieces[p].End - int(n.Length) - 1; before >= c.Pieces[p].Start {
				preceding |= 1 << c.Text.Base(before)
			}
		}
		if v == cdawg.Root {
			preceding = uint8(n.Children())
		}
		for k := range extensions {
			extensions[k] ^= preceding
		}
		c.tallies[v] = tally(count)<<4 | tally(preceding)
	}
}

// prefetchTallies loads, in three stages, what the coming nodes will read.
func (c *compiler) prefetchTallies(burst *mem.Burst, coming []uint32) {
	if len(coming) <= 3*mem.Lookahead || len(c.src.Arcs) == 0 {
		return
	}
	src := c.src
	mem.Stream(burst, &src.Nodes[coming[3*mem.Lookahead]])
	first := min(int(src.Nodes[coming[2*mem.Lookahead]].FirstArc), len(src.Arcs)-1)
	mem.Stream(burst, &src.Arcs[first])
	mem.Stream(burst, &src.Before[first])
	for _, arc := range src.Out(coming[mem.Lookahead]) {
		mem.Stream(burst, &c.tallies[arc.Target])
	}
}

// colourNodes returns the colour of each headed node, by number: the union of
// the colours of its targets and of the genomes of its ends.
func (c *compiler) colourNodes() []uint32 {
	colours, interner := mem.Make[uint32](len(c.headed)), colour.NewInterner(c.Genomes)
	var sets, genomes []uint32
	for _, v := range c.longestFirst {
		sets, genomes = sets[:0], genomes[:0]
		for _, arc := range c.src.Out(v) {
			sets = append(sets, colours[c.number(arc.Target)])
		}
		for _, piece := range c.src.Ends(v) {
			genomes = append(genomes, c.PieceGenomes[piece])
		}
		colours[c.number(v)] = interner.Union(sets, genomes)
	}
	c.out.Colours = interner.Sets()
	return colours
}
