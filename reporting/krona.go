package reporting

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

var withoutMarkup = strings.NewReplacer(`"`, "'", "<", "(", ">", ")", "&", "+")

// kronaCell returns a name as a cell without any markup, since Krona copies names into its page unescaped.
func kronaCell(name string) string { return cell.Text(withoutMarkup.Replace(name)) }

// writeKrona writes the text that Krona's ktImportText reads: the unclassified
// reads, then each genome's estimated reads and its lineage, and then any unexplained reads.
func (f *Formatter) writeKrona(w io.Writer, s *Sample) error {
	out, genomes := bufio.NewWriter(w), s.byGenome()
	fmt.Fprintf(out, "%d\tunclassified\n", s.Reads-s.Classified)
	for _, g := range genomes.inOrder() {
		reads, genome := math.Round(genomes[g].reads), f.genomes[g]
		if reads == 0 {
			continue
		}
		fmt.Fprintf(out, "%.0f", reads)
		for _, taxon := range f.lineage(int(genome.Taxon)) {
			if taxon != int(genome.Taxon) || f.taxa[taxon].Name != genome.Name {
				fmt.Fprintf(out, "\t%s", kronaCell(f.taxa[taxon].Name))
			}
		}
		fmt.Fprintf(out, "\t%s\n", kronaCell(genome.Name))
	}
	if s.Unexplained() > 0.5 {
		fmt.Fprintf(out, "%.0f\t%s\n", s.Unexplained(), unexplainedRow)
	}
	return out.Flush()
}
