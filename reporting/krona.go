package reporting

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/cell"
)

// WriteKrona writes the text that Krona's ktImportText reads: the unclassified
// reads, then each genome's estimated reads and its lineage.
func (f *Formatter) WriteKrona(w io.Writer, unclassified int, abundances []classify.Abundance) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%d\tunclassified\n", unclassified)
	for g, a := range abundances {
		reads, genome := math.Round(a.Reads), f.genomes[g]
		if reads == 0 {
			continue
		}
		fmt.Fprintf(out, "%.0f", reads)
		for _, taxon := range f.lineage(genome.Taxon) {
			if taxon != genome.Taxon || f.taxa[taxon].Name != genome.Name {
				fmt.Fprintf(out, "\t%s", cell.OneLine(f.taxa[taxon].Name))
			}
		}
		fmt.Fprintf(out, "\t%s\n", genome.Name)
	}
	return out.Flush()
}
