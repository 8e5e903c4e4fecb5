package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// rankPrefixes are the letters of the seven ranks in MetaPhlAn's and QIIME's lineages.
const rankPrefixes = "kpcofgs"

// rankOfLineage returns the place in rankPrefixes of a Kraken code, or -1. The first is for a
// domain, and for a kingdom in a lineage that has none.
func rankOfLineage(code string, hasDomain bool) int {
	if code == "K" && !hasDomain {
		return 0
	}
	return slices.Index(camiCodes, code)
}

var notInCladeName = regexp.MustCompile(`[^\pL\pN]+`)

// An mpaClade is a path of names and one of taxids, each joined by bars.
type mpaClade struct {
	names, taxids string
	depth         int
}

// writeMPA writes a profile in MetaPhlAn's format, whose percentages are genome copies.
func (f *Formatter) writeMPA(w io.Writer, sample string, abundances []classify.Abundance) error {
	const leastPrinted = 5e-6
	percents := map[mpaClade]float64{}
	for g, a := range abundances {
		if a.CopyShare == 0 {
			continue
		}
		names, taxids := f.mpaLineage(g)
		for depth := range names {
			percents[mpaClade{strings.Join(names[:depth+1], "|"), strings.Join(taxids[:depth+1], "|"), depth}] += 100 * a.CopyShare
		}
	}
	if len(percents) == 0 {
		percents[mpaClade{names: "UNCLASSIFIED", taxids: "-1"}] = 100
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "#mpa_dawgma\n#SampleID\t%s\n", cell.Text(cmp.Or(sample, "sample")))
	fmt.Fprint(out, "#clade_name\tNCBI_tax_id\trelative_abundance\tadditional_species\n")
	inOrder := func(a, b mpaClade) int {
		return cmp.Or(a.depth-b.depth, cmp.Compare(percents[b], percents[a]), cmp.Compare(a.names, b.names), cmp.Compare(a.taxids, b.taxids))
	}
	for _, clade := range slices.SortedFunc(maps.Keys(percents), inOrder) {
		if percents[clade] >= leastPrinted {
			fmt.Fprintf(out, "%s\t%s\t%.5f\t\n", clade.names, clade.taxids, percents[clade])
		}
	}
	return out.Flush()
}

// mpaLineage returns a genome's seven ranks and then itself. Each rank must add up to the whole,
// so one that the lineage lacks is named after the one above, and has no taxid.
func (f *Formatter) mpaLineage(genome int) (names, taxids []string) {
	names = make([]string, len(rankPrefixes)+1)
	taxids = make([]string, len(names))
	for _, taxon := range f.lineage(int(f.genomes[genome].Taxon)) {
		if rank := rankOfLineage(f.codes[taxon], names[0] != ""); rank >= 0 {
			names[rank] = f.taxa[taxon].Name
			taxids[rank] = f.taxids[taxon+1]
		}
	}
	names[len(rankPrefixes)] = f.genomes[genome].Name
	taxids[0] = cmp.Or(taxids[0], f.taxids[1]) // Readers refuse an empty cell.
	above := "root"
	for rank, prefix := range rankPrefixes + "t" {
		name := strings.Trim(notInCladeName.ReplaceAllString(names[rank], "_"), "_")
		above = cmp.Or(name, above)
		names[rank] = string(prefix) + "__" + cmp.Or(name, above+"_unclassified")
	}
	return names, taxids
}
