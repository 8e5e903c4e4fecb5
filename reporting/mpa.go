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

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// rankPrefixes are the letters of the seven ranks in MetaPhlAn's and QIIME's lineages.
const rankPrefixes = "kpcofgs"

// rankOfLineage returns the place in rankPrefixes of a Kraken rank code, or -1. The first place is for a
// domain, or for a kingdom if the lineage has no domain.
func rankOfLineage(code string, hasDomain bool) int {
	if code == "K" && !hasDomain {
		return 0
	}
	return slices.Index(camiCodes, code)
}

var notInCladeName = regexp.MustCompile(`[^\pL\pN]+`)

// An mpaClade is the row of one path of names.
type mpaClade struct {
	names   string
	taxids  []string
	percent float64
}

// writeMPA writes a profile in MetaPhlAn's format, whose percentages are shares of genome copies. Readers of
// that format identify a row by its path of names. So taxa whose lineages differ only in unranked clades
// share a row, and any taxid in which they differ is left empty.
func (f *Formatter) writeMPA(w io.Writer, s *Sample) error {
	const leastPrinted = 5e-6
	clades, genomes := map[string]*mpaClade{}, s.byGenome()
	for _, g := range genomes.inOrder() {
		names, taxids := f.mpaLineage(g)
		for depth := range names {
			path := strings.Join(names[:depth+1], "|")
			if clades[path] == nil {
				clades[path] = &mpaClade{names: path, taxids: slices.Clone(taxids[:depth+1])}
			}
			clades[path].percent += 100 * genomes[g].copyShare
			for rank := 1; rank <= depth; rank++ {
				if clades[path].taxids[rank] != taxids[rank] {
					clades[path].taxids[rank] = ""
				}
			}
		}
	}
	if len(clades) == 0 {
		clades[""] = &mpaClade{"UNCLASSIFIED", []string{"-1"}, 100}
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "#mpa_dawgma\n#SampleID\t%s\n", cell.Text(cmp.Or(s.Name, "sample")))
	fmt.Fprint(out, "#clade_name\tNCBI_tax_id\trelative_abundance\tadditional_species\n")
	inOrder := func(a, b *mpaClade) int {
		return cmp.Or(len(a.taxids)-len(b.taxids), cmp.Compare(b.percent, a.percent), cmp.Compare(a.names, b.names))
	}
	maps.DeleteFunc(clades, func(_ string, clade *mpaClade) bool { return clade.percent < leastPrinted })
	for _, clade := range slices.SortedFunc(maps.Values(clades), inOrder) {
		fmt.Fprintf(out, "%s\t%s\t%.5f\t\n", clade.names, strings.Join(clade.taxids, "|"), clade.percent)
	}
	return out.Flush()
}

// mpaLineage returns the names and taxids of a genome's seven ranks, and then of the genome itself. The rows
// of each rank must add up to 100%, so a rank that the lineage lacks gets a row too. It is named after the
// rank above, and has no taxid.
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
