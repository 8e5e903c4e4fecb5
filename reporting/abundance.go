package reporting

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// These levels are in every table of abundances.
const (
	genomeRows  = "genome"
	speciesRows = "species"
)

// unexplainedRow is the level and the name of the reads that fit nothing that is present.
const unexplainedRow = "unexplained"

// byClade adds up the abundances of the genomes in each taxon's clade.
func (f *Formatter) byClade(abundances []classify.Abundance) []classify.Abundance {
	clades := make([]classify.Abundance, len(f.taxa))
	for g, a := range abundances {
		for _, taxon := range f.lineage(int(f.genomes[g].Taxon)) {
			clades[taxon].Reads += a.Reads
			clades[taxon].ReadShare += a.ReadShare
			clades[taxon].CopyShare += a.CopyShare
		}
	}
	return clades
}

// writeAbundances writes a TSV with a row for every genome, then every species,
// then every taxon of each of Options.AbundanceRanks.
//
// unexplained is nil unless the abundances are from Presence.Limit. The table then leaves out
// all that has no reads, and ends with a row for those.
func (f *Formatter) writeAbundances(w io.Writer, abundances []classify.Abundance, unexplained *classify.Abundance) error {
	out := bufio.NewWriter(w)
	row := func(level, name string, taxon int, a classify.Abundance) {
		figures := fmt.Sprintf("%.2f\t%.8f\t%.8f", a.Reads, a.ReadShare, a.CopyShare)
		if unexplained == nil || strings.Trim(figures, "0.\t") != "" {
			fmt.Fprintf(out, "%s\t%s\t%d\t%s\n", level, cell.Text(name), f.taxa[taxon].ID, figures)
		}
	}
	fmt.Fprint(out, "level\tname\ttaxid\treads\tread_share\tcopy_share\n")
	for g, a := range abundances {
		row(genomeRows, f.genomes[g].Name, int(f.genomes[g].Taxon), a)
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
	if unexplained != nil {
		fmt.Fprintf(out, "%[1]s\t%[1]s\t0\t%.2[2]f\t%.8[3]f\t%.8[4]f\n", unexplainedRow, unexplained.Reads, unexplained.ReadShare, 0.0)
	}
	return out.Flush()
}
