package reporting

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// camiRanks are the ranks of a CAMI profile, and camiCodes their Kraken codes.
var (
	camiRanks = []string{"superkingdom", "phylum", "class", "order", "family", "genus", "species", "strain"}
	camiCodes = []string{"D", "P", "C", "O", "F", "G", "S", "S1"}
)

// WriteCAMI writes a CAMI taxonomic profile, whose percentages are genome copies.
func (f *Formatter) WriteCAMI(w io.Writer, sample string, abundances []classify.Abundance) error {
	const leastShown = 0.5e-8 // rounds to a percentage of 0
	out, clades := bufio.NewWriter(w), f.byClade(abundances)
	fmt.Fprintf(out, "@SampleID:%s\n@Version:0.10.0\n@Ranks:%s\n@@TAXID\tRANK\tTAXPATH\tTAXPATHSN\tPERCENTAGE\n", cell.OneLine(sample), strings.Join(camiRanks, "|"))
	for level, code := range camiCodes {
		for taxon, a := range clades {
			if f.codes[taxon] != code || a.CopyShare < leastShown {
				continue
			}
			ids, names := make([]string, level+1), make([]string, level+1)
			for _, above := range f.lineage(taxon) {
				if at := slices.Index(camiCodes[:level+1], f.codes[above]); at >= 0 {
					ids[at], names[at] = f.taxids[above+1], strings.ReplaceAll(f.taxa[above].Name, "|", "_")
				}
			}
			fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%.6f\n", ids[level], camiRanks[level], strings.Join(ids, "|"), strings.Join(names, "|"), 100*a.CopyShare)
		}
	}
	return out.Flush()
}
