// Package compile turns packed text into the arrays of package graph.
//
// Build makes these passes, two at a time where they are independent:
//
//  1. For a pruned graph, package unitigs spells the text, in one scan of one strand.
//  2. Package cdawg builds the graph on line, on one CPU, in time that follows the novel
//     sequence. Meanwhile the other CPUs sort the dictionary.
//  3. place.go picks the nodes that get a header, and gives each node its address. It is
//     linear in the graph.
//  4. summary.go gathers counts, absent words and colours, from the sinks to the root.
//     An arc costs a cache miss, and a headed node a union of sets of genomes.
//  5. write.go, table.go and filter.go fill the arrays that a search reads, at a cache
//     miss for each arc and each novel q-gram, and joints.go adds the links between tiles. Both
//     forms of the graph are then held, which is the peak of memory: see package budget.
//  6. Package dagwalk indexes the two orders in which occurrences are listed. It visits
//     only the headed nodes, and a graph with joints needs neither.
//  7. For the grammar store, rules.go and intervals.go replace the text. They sort the
//     long arcs, and follow the labels of the longest from the root.
package compile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dagwalk"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/grammar"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
	"github.com/dawgma/dawgma/refindex/internal/unitigs"
)

// Input is the text to index.
type Input struct {
	Text dna.Packed
	// Mirror is dna.Duplex.Mirror for Text, which holds both strands.
	Mirror int
	// ACGTRuns has each run of the forward strand, and then its reverse complement.
	ACGTRuns []dna.Run
	// RunGenomes has the graph.Graph.Holders of each ACGT run.
	RunGenomes []uint32
	Genomes    int
	// Symbols counts the bases of the genomes, on both strands.
	Symbols int

	// The other fields are needed only if the runs are tiles. Colours has the sets of genomes that hold the
	// tiles.
	Colours *colour.Interner
	// Copies has the number of holders of each forward run, and Exits is tiling.Tiling.Exits.
	Copies, Exits []uint32
	// Repeaters has, for each joint, 1 more than the colour of the genomes that have its bases more than
	// once, or 0 if there are none.
	Repeaters []uint32
}

// shifted returns the same ACGT runs in a text that starts offset positions later.
func (in Input) shifted(offset int) Input {
	out := in
	out.Text = dna.NewPacked(2*offset + 4*len(in.Text))
	copy(out.Text[offset/4:], in.Text)
	out.Mirror = in.Mirror + 2*offset
	out.ACGTRuns = nil
	for _, acgtRun := range in.ACGTRuns {
		out.ACGTRuns = append(out.ACGTRuns, dna.Run{Start: acgtRun.Start + offset, End: acgtRun.End + offset})
	}
	return out
}

// Options steer a build.
type Options struct {
	graph.Tuning
	// MinMatch, if positive, prunes the graph to the matches of that length or more.
	MinMatch int
	// Watch, if set, is told the progress now and then. An error from it ends the build.
	Watch func(Progress) error
}

// Progress is how far a build has got.
type Progress struct {
	// Size is that of the graph so far.
	cdawg.Size
	// In a pruned build, Scanned counts the forward bases whose K-mers have been collected, and Kmers the
	// distinct K-mers among those. Letters is the size of the alphabet of oriented unitigs.
	Scanned, Kmers, Letters int
}

// A compiler holds what the passes share.
//
// A node has three names here. In src it is an index, called v. In out it is a
// graph.Node, which holds its address. A headed node also has a number, its rank
// among the headed nodes, which is the same in both graphs.
type compiler struct {
	Input
	options  Options
	src      *cdawg.Graph
	out      *graph.Graph
	spelling *unitigs.Spelling // This is nil for a full graph.

	// headed lists the headed nodes by number, and headedSet holds the same nodes.
	headed    []uint32
	headedSet succinct.Bits
	// longestFirst lists them again, each after the targets of its arcs.
	longestFirst []uint32
	// longestArc has, by number, the length of the longest arc into each.
	longestArc []uint32
	// place has, for each node of src, the same node in out.
	place []graph.Node
	// summaries has an entry for each node of src.
	summaries []summary
	// extensions has, for each arc of src, its entry in graph.Graph.Extensions.
	extensions []uint8
	// links has the links of each oriented joint, by their first base. exits has, for each node of src, 1
	// more than the number of the joint that it ends with, or 0. Both are nil without joints.
	links [][4]cdawg.Arc
	exits []uint32
}

// Build indexes in. With the packed store, the result shares in.Text.
func Build(in Input, options Options) (*graph.Graph, error) {
	if options.Watch == nil {
		options.Watch = func(Progress) error { return nil }
	}
	if options.TextOffset > 0 {
		in = in.shifted(options.TextOffset)
	}
	c := &compiler{Input: in, options: options, out: &graph.Graph{Text: in.Text}}
	if c.Colours == nil {
		c.Colours = colour.NewInterner(c.Genomes)
	}
	c.describeRuns()
	construct := c.constructFull
	if options.MinMatch > 0 {
		construct = c.constructPruned
	}
	if err := construct(); err != nil {
		return nil, err
	}
	defer c.src.Release()
	c.out.Nodes = len(c.src.Nodes)
	c.out.Arcs = len(c.src.Arcs) + len(c.src.RootArcs)
	if err := c.layOut(); err != nil {
		return nil, err
	}
	return c.out, nil
}

// constructFull builds the graph of all repeats.
func (c *compiler) constructFull() (err error) {
	c.out.HeadedLength = cmp.Or(c.options.HeadedLength, graph.ChanceLength(c.out.Symbols)+1)
	c.src, err = cdawg.Build(c.Text, c.ACGTRuns, nil, func(size cdawg.Size) error { return c.options.Watch(Progress{Size: size}) })
	return err
}

// constructPruned builds the graph on one CPU while the others write the dictionary.
func (c *compiler) constructPruned() (err error) {
	var forward []dna.Run
	for p := 0; p < len(c.ACGTRuns); p += 2 {
		forward = append(forward, c.ACGTRuns[p])
	}
	slices.SortFunc(forward, func(a, b dna.Run) int { return a.Start - b.Start })
	var progress Progress
	c.spelling, err = unitigs.Spell(dna.Duplex{Bases: c.Text, Mirror: c.Mirror}, forward, unitigs.Options{
		K: minimizer.KFor(c.options.MinMatch), Tuning: c.options.Tuning,
		Watch: func(bases, kmers int) error {
			progress.Scanned, progress.Kmers = bases, kmers
			return c.options.Watch(progress)
		},
	})
	if err != nil {
		return err
	}
	progress.Letters = c.spelling.Letters()
	var tableErr error
	parallel.Together(func() { tableErr = c.spelling.WriteTable() }, func() {
		c.src, err = cdawg.Build(c.Text, c.ACGTRuns, c.spelling, func(size cdawg.Size) error {
			progress.Size = size
			return c.options.Watch(progress)
		})
	})
	c.out.Dictionary = *c.spelling.Dictionary
	c.out.MinMatch = c.options.MinMatch
	c.out.HeadedLength = c.options.MinMatch
	c.out.Letters = progress.Letters
	c.out.Mirror = c.Mirror
	// The padding is the start of the reverse strand, whose bases no search uses.
	c.out.Text = c.Text[:c.Mirror/8+dna.Padding]
	if err == nil {
		c.findLinks()
	}
	return cmp.Or(err, tableErr)
}

// layOut makes the passes from 3 on.
func (c *compiler) layOut() error {
	// The grammar is chosen only if the text is a large share of the index, and the index only grows from
	// here on. So once wantsGrammar is false it stays false, and what only a grammar needs can be released
	// at once.
	if c.out.IsPruned() && !c.wantsGrammar() {
		c.spelling.Release()
	}
	var order, colours []uint32
	parallel.Together(c.findHeaded, func() {
		order = c.src.LongestFirst()
		if !c.out.IsPruned() {
			c.writeFilter()
		}
	})
	if err := checkHeaded(len(c.headed)); err != nil {
		return err
	}
	c.longestFirst = mem.Make[uint32](len(c.headed))[:0]
	for _, v := range order {
		if c.headedSet.Has(int(v)) {
			c.longestFirst = append(c.longestFirst, v)
		}
	}
	parallel.Together(func() {
		c.summariseNodes(order)
		mem.Release(&order)
	}, func() {
		c.placeNodes()
		colours = c.colourNodes()
	})
	if c.out.IsPruned() {
		c.prepareToWritePruned()
	}
	c.write(colours)
	mem.Release(&colours)
	if !c.wantsGrammar() {
		c.src.Release()
		mem.Release(&c.longestFirst)
		mem.Release(&c.longestArc)
	}
	if !c.out.HasJoints() {
		parallel.Together(func() { c.indexOrder(false) }, func() { c.indexOrder(true) })
	}
	if c.wantsGrammar() {
		c.replaceText()
	}
	if c.out.IsPruned() && c.wantsTextBlocks() {
		c.out.Dictionary.Coarsen(4 * len(c.out.Text))
	}
	return nil
}

// wantsTextBlocks reports whether the dictionary should point to blocks of the text, and not to exact
// positions. That saves bits, but slows each look-up, most of all in simple repeats. It pays only if most
// K-mers are distinct, since otherwise the dictionary is a small share of the index.
func (c *compiler) wantsTextBlocks() bool {
	bases := c.out.Symbols / 2
	return c.options.Coarse || c.options.Compact && c.out.Dictionary.Kmers > bases/2
}

// prepareToWritePruned writes the counts, and frees what it can before the array of words is allocated,
// which is when a large build's memory peaks.
func (c *compiler) prepareToWritePruned() {
	// All nodes are headed, so each has the number that it has in src.
	c.out.Counts = succinct.NewInts(len(c.summaries), func(v int) int { return c.summaries[v].count() })
	mem.Release(&c.summaries)
	if !c.wantsGrammar() {
		mem.Release(&c.longestFirst)
		reverse := []byte(c.Text[len(c.out.Text):])
		mem.Release(&reverse)
	}
}

// checkHeaded refuses more headed nodes than the later passes can number. A
// grammar has two vertices for each, and each makes at most one colour, whose
// number is an int32 too.
func checkHeaded(nodes int) error {
	if 2*nodes > dagwalk.MaxVertices {
		return fmt.Errorf("the graph has %d long nodes, and one index holds %d: split the genomes into shards", nodes, dagwalk.MaxVertices/2)
	}
	return nil
}

// wantsGrammar reports whether to replace the text. By default it is replaced if it
// is half of a full index, or a third of a pruned one, which stores one strand.
func (c *compiler) wantsGrammar() bool {
	parts := 2
	if c.out.IsPruned() {
		parts = 3
	}
	return c.options.Store == graph.Grammar || c.options.Store == graph.Auto && parts*len(c.out.Text) > c.size()
}

// describeRuns writes the arrays that have an entry for each ACGT run.
func (c *compiler) describeRuns() {
	out := c.out
	out.Genomes, out.Symbols = c.Genomes, c.Symbols
	out.RunGenomes = succinct.IntsOf(c.RunGenomes)
	out.RunLengths = succinct.NewInts(len(c.ACGTRuns), func(i int) int { return c.ACGTRuns[i].End - c.ACGTRuns[i].Start })
	out.RunItems = succinct.NewInts(len(c.ACGTRuns), func(i int) int { return int(grammar.Literal(c.ACGTRuns[i].Start)) })
}

// indexOrder prepares the listing of occurrences in one of its two orders.
func (c *compiler) indexOrder(byFrequency bool) {
	dag, spines := c.out.Order(byFrequency)
	*spines = dagwalk.NewSpines(dag, len(c.headed), func(number int) dagwalk.Vertex { return dagwalk.Vertex(c.place[c.headed[number]]) })
}

// size returns the bytes in the arrays that have been written so far.
func (c *compiler) size() (bytes int) {
	c.out.Arrays(func(_ string, array *[]byte) { bytes += len(*array) })
	return bytes
}

// number returns the number of a headed node of src.
func (c *compiler) number(v uint32) int { return c.headedSet.Rank(int(v)) }
