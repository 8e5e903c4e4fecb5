// Package compile turns packed text into the arrays of package graph.
package compile

import (
	"cmp"
	"runtime"
	"sync"

	"github.com/dawgma/dawgma/internal/store/dagwalk"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/grammar"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
)

// Input is the text to index.
type Input struct {
	Text         dna.Packed
	Pieces       []dna.Run
	PieceGenomes []uint32
	Genomes      int
}

// shifted returns the same pieces in a text that starts offset positions later.
func (in Input) shifted(offset int) Input {
	out := in
	out.Text = dna.NewPacked(offset + 4*len(in.Text))
	copy(out.Text[offset/4:], in.Text)
	out.Pieces = nil
	for _, piece := range in.Pieces {
		out.Pieces = append(out.Pieces, dna.Run{Start: piece.Start + offset, End: piece.End + offset})
	}
	return out
}

// Options steer a build.
type Options struct {
	graph.Tuning
	Watch cdawg.Watcher
}

// compiler holds what the passes share. Its slices are by node of src.
type compiler struct {
	Input
	options Options
	src     *cdawg.Graph
	out     *graph.Graph

	headed       []uint32 // the headed nodes, by number
	headedSet    succinct.Bits
	longestFirst []uint32 // the same nodes, each after the targets of its arcs
	longestArc   []uint32 // by number: the longest arc into the node
	place        []graph.Node
	tallies      []tally
}

// Build indexes in. With the packed store, the result shares in.Text.
func Build(in Input, options Options) (*graph.Graph, error) {
	if options.Watch == nil {
		options.Watch = func(cdawg.Size) error { return nil }
	}
	if options.TextOffset > 0 {
		in = in.shifted(options.TextOffset)
	}
	src, err := cdawg.Build(in.Text, in.Pieces, options.Watch)
	if err != nil {
		return nil, err
	}
	defer src.Release()
	c := &compiler{Input: in, options: options, src: src, out: &graph.Graph{Text: in.Text}}
	c.describePieces()
	c.out.Nodes, c.out.Arcs, c.out.Genomes = len(src.Nodes), len(src.Arcs), in.Genomes
	c.out.HeadedLength = cmp.Or(options.HeadedLength, graph.ChanceLength(c.out.Symbols)+1)

	var order, colours []uint32
	together(c.findHeaded, func() { order = src.LongestFirst(); c.writeFilter() })
	for _, v := range order {
		if c.headedSet.Has(int(v)) {
			c.longestFirst = append(c.longestFirst, v)
		}
	}
	together(func() { c.tallyNodes(order); mem.Release(&order) }, func() { c.placeNodes(); colours = c.colourNodes() })
	c.write(colours)
	together(func() { c.indexOrder(false) }, func() { c.indexOrder(true) })
	if options.Store == graph.Grammar || options.Store == graph.Auto && 2*len(in.Text) > c.size() {
		c.replaceText()
	}
	return c.out, nil
}

func (c *compiler) describePieces() {
	out := c.out
	for _, piece := range c.Pieces {
		out.Symbols += piece.End - piece.Start
	}
	out.PieceGenomes = succinct.IntsOf(c.PieceGenomes)
	out.PieceLengths = succinct.NewInts(len(c.Pieces), func(i int) int { return c.Pieces[i].End - c.Pieces[i].Start })
	out.PieceItems = succinct.NewInts(len(c.Pieces), func(i int) int { return int(grammar.Literal(c.Pieces[i].Start)) })
}

func (c *compiler) indexOrder(byFrequency bool) {
	dag, spines := c.out.Order(byFrequency)
	*spines = dagwalk.NewSpines(dag, len(c.headed), func(number int) dagwalk.Vertex { return dagwalk.Vertex(c.place[c.headed[number]]) })
}

func (c *compiler) size() (bytes int) {
	c.out.Arrays(func(_ string, array *[]byte) { bytes += len(*array) })
	return bytes
}

// number returns the number of a headed node of src.
func (c *compiler) number(v uint32) int { return c.headedSet.Rank(int(v)) }

// together runs jobs that write nothing in common.
func together(jobs ...func()) {
	var group sync.WaitGroup
	for _, job := range jobs {
		group.Go(job)
	}
	group.Wait()
}

// inParts runs job on parts of [0, n), one for each CPU.
func inParts(n int, job func(from, to int)) {
	jobs := make([]func(), min(runtime.GOMAXPROCS(0), 1+n>>12))
	for i := range jobs {
		jobs[i] = func() { job(n*i/len(jobs), n*(i+1)/len(jobs)) }
	}
	together(jobs...)
}
