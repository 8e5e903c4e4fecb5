package reporting

import (
	"bufio"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/refindex"
)

// A SampleTable is the reads in each taxon's clade, by sample. Its zero value is empty.
type SampleTable struct {
	names []string
	// Most taxa are in few samples, so a row has only the columns with reads. The keys are a
	// taxon + 1, and then a sample.
	reads map[int]map[int]int
}

// Add appends a sample's column.
func (t *SampleTable) Add(name string, counts *classify.Counts) {
	_, clade, unclassified := counts.Reads()
	if t.reads == nil {
		t.reads = map[int]map[int]int{}
	}
	for row, reads := range append([]int{unclassified}, clade...) {
		if reads == 0 {
			continue
		}
		if t.reads[row] == nil {
			t.reads[row] = map[int]int{}
		}
		t.reads[row][len(t.names)] = reads
	}
	t.names = append(t.names, name)
}

// Write writes a TSV with rows for the unclassified reads, the root
// and, in preorder, each taxon that has reads.
func (t *SampleTable) Write(w io.Writer, catalog *refindex.Catalog) error {
	f, err := NewFormatter(catalog, Options{})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "taxid\tname\trank")
	for _, name := range t.names {
		fmt.Fprintf(out, "\t%s", cell.Text(name))
	}
	for row, cells := range f.taxonCells {
		if row > 1 && t.reads[row] == nil {
			continue
		}
		fmt.Fprintf(out, "\n%s", cells[len("\tC\t"):len(cells)-1])
		for sample := range t.names {
			fmt.Fprintf(out, "\t%d", t.reads[row][sample])
		}
	}
	fmt.Fprintln(out)
	return out.Flush()
}
