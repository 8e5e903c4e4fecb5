// Package msengine computes the exact matching statistics (MS) and maximal
// exact matches (MEMs) of batches of reads against a refindex.Index.
//
// Everything is built from one operation, the descent: how far does the read
// match from this position? The index holds both strands, so a descent with
// the read's reverse complement tells how far it matches leftwards. Many
// descents run in interleaved lanes, each prefetching its next word. Where
// descents would repeat too much work, the engine goes on with the linear
// suffix-pointer walk of Belazzougui and Cunial.
//
// A descent in a full index starts from a table of short strings. In a pruned
// index it starts from a dictionary of K-mers, and follows one unitig to an arc
// from the root. From there on the two share all code. Among relatives the graph
// holds tiles, and joints.go takes a descent from one to the next.
//
// A Part searches one graph, and tells which genomes hold what it finds. An Engine
// joins the MS and MEMs of all the parts of an index.
package msengine

import (
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex"
)

// An Engine searches all the open parts of an index. It holds the buffers of one goroutine, and
// a method's result is valid until that method is called again.
type Engine struct {
	open    index.Parts
	parts   []Part
	locator *index.Locator

	profiles Lists[int32]
	other    []int32 // It has the MS of one further part.

	mems    Lists[Match]
	origins []origin
	hits    []index.Hit

	// These serve the species that are split by locus. crossed has the matches of reads across borders.
	catalog  *index.Catalog
	reads    *Reads
	stitcher index.Stitcher
	byPart   []*Lists[Extent]
	extents  []Extent
	crossed  Lists[Extent]
}

// New returns an engine for an index. It loads every part of a database.
func New(of *refindex.Index) (*Engine, error) {
	open := of.Parts()
	if err := open.Load(); err != nil {
		return nil, err
	}
	e := &Engine{open: open, parts: make([]Part, len(open)), locator: open.NewLocator(), catalog: of.Catalog()}
	for i, part := range open {
		e.parts[i].TurnTo(part)
	}
	return e, nil
}

// stitch finds the matches of each read that cross a border.
func (e *Engine) stitch(reads *Reads) {
	e.reads = reads
	e.crossed.Reset()
	e.stitcher.Reset()
	e.byPart = e.byPart[:0]
	for i := range e.parts {
		if extents := e.parts[i].Extents(reads); extents != nil {
			e.byPart = append(e.byPart, extents)
		}
	}
	for read := range reads.Len() {
		e.extents = e.extents[:0]
		for _, extents := range e.byPart {
			e.extents = append(e.extents, extents.At(read)...)
		}
		e.crossed.Items = e.stitcher.AppendStitched(e.crossed.Items, e.extents, e.catalog)
		e.crossed.EndList()
	}
}
