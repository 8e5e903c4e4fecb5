// Package reporting writes results as text, one file for each format. Rows for
// reads are appended to a buffer without allocating; tables for samples go to
// an io.Writer.
//
// In a table, a name that a spreadsheet would take for a formula gets an apostrophe
// before it. Kraken's rows, SPUMONI's and bedGraph keep the name of a read as it is,
// since programs find the read by it. A summary or a page names files, but no folders.
package reporting

import (
	"fmt"
	"strconv"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/refindex"
)

// A Formatter knows the names in an index. It is safe for concurrent use.
type Formatter struct {
	genomes []index.Genome
	taxa    []taxonomy.Node
	codes   []string // These are the Kraken rank codes, by taxon.
	names   *nameTable
	options Options

	// These are by taxon + 1, so that Unclassified comes first.
	taxonCells []string // Each has the status, taxid, name and rank, between tabs.
	taxids     []string
}

// NewFormatter returns a Formatter for the results of an index. A rank that its
// taxonomy lacks is an error, which lists those that it has.
func NewFormatter(catalog *refindex.Catalog, options Options) (*Formatter, error) {
	if options.MaxGenomes < 0 {
		return nil, fmt.Errorf("a row cannot name %d genomes", options.MaxGenomes)
	}
	f := &Formatter{genomes: catalog.Genomes, taxa: catalog.Tree.Nodes, codes: catalog.Tree.RankCodes()}
	f.names = newNameTable(f.genomes)
	f.taxids = append(make([]string, 0, 1+len(f.taxa)), "0")
	f.taxonCells = append(make([]string, 0, 1+len(f.taxa)), "\tU\t0\tunclassified\tno rank\t")
	for _, taxon := range f.taxa {
		taxid := strconv.FormatUint(uint64(taxon.ID), 10)
		f.taxids = append(f.taxids, taxid)
		f.taxonCells = append(f.taxonCells, "\tC\t"+taxid+"\t"+cell.Text(taxon.Name)+"\t"+cell.Text(taxon.Rank)+"\t")
	}
	ranks, err := f.extraRanks(options.AbundanceRanks)
	if err != nil {
		return nil, err
	}
	f.options = Options{MaxGenomes: options.MaxGenomes, AbundanceRanks: ranks}
	return f, nil
}

// lineage returns the taxa from below the root down to taxon.
func (f *Formatter) lineage(taxon int) []int {
	if taxon == 0 {
		return nil
	}
	return append(f.lineage(int(f.taxa[taxon].Parent)), taxon)
}
