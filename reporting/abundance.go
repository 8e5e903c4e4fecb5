package reporting

import (
	"bufio"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// These levels are in every table of abundances.
const (
	genomeRows  = "genome"
	speciesRows = "species"
)

// byClade adds up the abundances of the genomes in each taxon's clade.
func (f *Formatter) byClade(abundances []classify.Abundance) []classify.Abundance {
	clades := make([]classify.Abundance, len(f.taxa))
	for g, a := range abundances {
		for _, taxon := range f.lineage(f.genomes[g].Taxon) {
			clades[taxon].Reads += a.Reads
			clades[taxon].ReadShare += a.ReadShare
			clades[taxon].CopyShare += a.CopyShare
		}
	}
	return clades
}

// WriteAbundances writes a TSV with a row for every genome, then every species,
// then every taxon of each of Options.AbundanceRanks.
func (f *Formatter) WriteAbundances(w io.Writer, abundances []classify.Abundance) error {
	out := bufio.NewWriter(w)
	row := func(level, name string, taxon int, a classify.Abundance) {
		fmt.Fprintf(out, "%s\t%s\t%d\t%.2f\t%.8f\t%.8f\n", level, cell.Text(name), f.taxa[taxon].ID, a.Reads, a.ReadShare, a.CopyShare)
	}
	fmt.Fprint(out, "level\tname\ttaxid\treads\tread_share\tcopy_share\n")
	for g, a := range abundances {
		row(genomeRows, f.genomes[g].Name, f.genomes[g].Taxon, a)
	}
	clades := f.byClade(abundances)
	for taxon, a := range clades {
		if f.codes[taxon] == "S" {
			row(speciesRows, f.taxa[taxon].Name, taxon, a)
		}
	}
	for _, rank := range f.options.AbundanceRanks {
		for taxon := 1; taxon < len(clades); taxon++ {
			if f.taxa[taxon].Rank == rank {
				row(cell.Text(rank), f.taxa[taxon].Name, taxon, clades[taxon])
			}
		}
	}
	return out.Flush()
}
