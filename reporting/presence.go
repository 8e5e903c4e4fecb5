package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// writePresence writes a TSV with a row for each species, then each genome, that has reads.
func (f *Formatter) writePresence(w io.Writer, c *classify.Composition) error {
	out := bufio.NewWriter(w)
	row := func(level, name string, finding classify.Finding, nameOf func(genome int) string) {
		present, identity := "no", "NA"
		if finding.Present {
			present = "yes"
		}
		if !math.IsNaN(finding.Identity) && finding.Verdict != classify.TooFew {
			identity = strconv.FormatFloat(finding.Identity, 'f', 2, 64)
		}
		verdict := cmp.Or(string(finding.Verdict), "NA")
		if finding.Verdict == classify.Shared {
			verdict += ": " + nameOf(finding.SharedWith)
		}
		fmt.Fprintf(out, "%s\t%s\t%d\t%s\t%d\t%.6f\t%.6f\t%s\t%.6f\t%s\n", level, cell.Text(name), f.taxa[finding.Taxon].ID,
			present, finding.Reads, finding.Depth, finding.Breadth, identity, finding.ExpectedBreadth, cell.Text(verdict))
	}
	fmt.Fprint(out, "level\tname\ttaxid\tpresent\treads\tdepth\tbreadth\tidentity\texpected_breadth\tverdict\n")
	for _, finding := range c.SpeciesFindings {
		row(speciesRows, f.taxa[finding.Taxon].Name, finding, f.speciesName)
	}
	for _, finding := range c.GenomeFindings {
		row(genomeRows, f.genomeName(finding.Genome), finding, f.genomeName)
	}
	return out.Flush()
}

func (f *Formatter) genomeName(genome int) string { return f.genomes[genome].Name }

// speciesName returns the name of a genome's species, or its own if it is in none.
func (f *Formatter) speciesName(genome int) string {
	for _, taxon := range f.lineage(int(f.genomes[genome].Taxon)) {
		if f.codes[taxon] == "S" {
			return f.taxa[taxon].Name
		}
	}
	return f.genomeName(genome)
}
