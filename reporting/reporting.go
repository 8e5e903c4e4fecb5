// Package reporting writes results as text, one file for each format. Rows for
// reads are appended to a buffer without allocating; tables for samples go to
// an io.Writer.
//
// In dawgma's own tables, a name that a spreadsheet would take for a formula
// gets an apostrophe before it. The formats of other tools keep names as they are.
package reporting

import (
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/refindex"
)

// A Formatter knows the names in an index. It is safe for concurrent use.
type Formatter struct {
	genomes []refindex.Genome
	taxa    []refindex.Taxon
	codes   []string // by taxon: its Kraken rank code

	names      []byte // of all genomes, each after a comma
	nameStarts []int  // by genome, and one more

	// These are by taxon + 1, so that Unclassified comes first.
	taxonCells []string // status, taxid, name and rank, between tabs
	taxids     []string
}

// NewFormatter returns a Formatter for the results of index.
func NewFormatter(index *refindex.Index) *Formatter {
	f := &Formatter{
		genomes: index.Genomes(), taxa: index.Taxa(), codes: shards.Of(index).Tree.RankCodes(),
		taxonCells: []string{"\tU\t0\tunclassified\tno rank\t"}, taxids: []string{"0"}, nameStarts: []int{0},
	}
	for _, genome := range f.genomes {
		f.names = append(append(f.names, ','), genome.Name...)
		f.nameStarts = append(f.nameStarts, len(f.names))
	}
	for _, taxon := range f.taxa {
		f.taxids = append(f.taxids, fmt.Sprint(taxon.ID))
		f.taxonCells = append(f.taxonCells, fmt.Sprintf("\tC\t%d\t%s\t%s\t", taxon.ID, cell.Text(taxon.Name), cell.Text(taxon.Rank)))
	}
	return f
}

// appendGenomes appends a cell of comma-separated names.
func (f *Formatter) appendGenomes(dst []byte, genomes []uint32) []byte {
	if len(genomes) == 0 {
		return dst
	}
	dst = cell.AppendText(dst, f.genomes[genomes[0]].Name)
	// Relatives tend to have consecutive numbers, so whole runs are copied at once.
	for rest := genomes[1:]; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[n-1]+1 {
			n++
		}
		dst, rest = append(dst, f.names[f.nameStarts[rest[0]]:f.nameStarts[rest[n-1]+1]]...), rest[n:]
	}
	return dst
}

// lineage returns the taxa from below the root down to taxon.
func (f *Formatter) lineage(taxon int) []int {
	if taxon == 0 {
		return nil
	}
	return append(f.lineage(f.taxa[taxon].Parent), taxon)
}
