package reporting

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// A SampleTable is the reads in each taxon's clade, by sample. Its zero value is empty.
type SampleTable struct {
	names []string
	reads [][]int // by sample, then by taxon + 1
}

// Add appends a sample's column.
func (t *SampleTable) Add(name string, profile *classify.Profile) {
	_, clade := profile.Reads()
	t.names, t.reads = append(t.names, name), append(t.reads, append([]int{profile.Unclassified()}, clade...))
}

// WriteSampleTable writes a TSV with rows for the unclassified reads, the root
// and, in preorder, each taxon that has reads.
func (f *Formatter) WriteSampleTable(w io.Writer, t *SampleTable) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "taxid\tname\trank")
	for _, name := range t.names {
		fmt.Fprintf(out, "\t%s", cell.Text(name))
	}
	for row, cells := range f.taxonCells {
		if row > 1 && !slices.ContainsFunc(t.reads, func(reads []int) bool { return reads[row] > 0 }) {
			continue
		}
		fmt.Fprintf(out, "\n%s", cells[len("\tC\t"):len(cells)-1])
		for _, reads := range t.reads {
			fmt.Fprintf(out, "\t%d", reads[row])
		}
	}
	fmt.Fprintln(out)
	return out.Flush()
}
