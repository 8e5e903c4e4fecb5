package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/classify"
)

// WriteKrakenReport writes a sample's counts in Kraken's report format. It always
// starts with the rows unclassified and root, on which other tools depend.
func (f *Formatter) WriteKrakenReport(w io.Writer, profile *classify.Profile) error {
	direct, clade := profile.Reads()
	children := make([][]int, len(f.taxa))
	for taxon := 1; taxon < len(f.taxa); taxon++ {
		if parent := f.taxa[taxon].Parent; clade[taxon] > 0 {
			children[parent] = append(children[parent], taxon)
		}
	}
	out, total := bufio.NewWriter(w), max(clade[0]+profile.Unclassified(), 1)
	row := func(clade, direct int, code string, taxid uint32, name string) {
		fmt.Fprintf(out, "%6.2f\t%d\t%d\t%s\t%d\t%s\n", 100*float64(clade)/float64(total), clade, direct, code, taxid, name)
	}
	var descend func(taxon, depth int)
	descend = func(taxon, depth int) {
		row(clade[taxon], direct[taxon], f.codes[taxon], f.taxa[taxon].ID, strings.Repeat("  ", depth)+f.taxa[taxon].Name)
		slices.SortStableFunc(children[taxon], func(a, b int) int { return cmp.Compare(clade[b], clade[a]) })
		for _, child := range children[taxon] {
			descend(child, depth+1)
		}
	}
	row(profile.Unclassified(), profile.Unclassified(), "U", 0, "unclassified")
	descend(0, 0)
	return out.Flush()
}
