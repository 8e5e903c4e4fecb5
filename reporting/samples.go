package reporting

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/refindex"
)

// A SampleTable is the reads in each taxon's clade, by sample. Its zero value is empty.
type SampleTable struct {
	names []string
	// reads[sample][row] is sparse, since most taxa are in few samples. Row 0 has the unclassified reads, and any other
	// is 1 plus a node of the tree.
	reads map[string]map[int]int
}

// Add appends a sample's column, or replaces the one of the same name.
func (t *SampleTable) Add(name string, counts *classify.Counts) {
	_, clade, unclassified := counts.Reads()
	if t.reads == nil {
		t.reads = map[string]map[int]int{}
	}
	if t.reads[name] == nil {
		t.names = append(t.names, name)
	}
	t.reads[name] = map[int]int{0: unclassified}
	for taxon, reads := range clade {
		if reads > 0 {
			t.reads[name][taxon+1] = reads
		}
	}
}

// Sort puts the columns in the order of their names.
func (t *SampleTable) Sort(compare func(a, b string) int) { slices.SortStableFunc(t.names, compare) }

// Write writes a TSV with rows for the unclassified reads, the root
// and, in preorder, each taxon that has reads.
func (t *SampleTable) Write(w io.Writer, catalog *refindex.Catalog) error {
	f, err := NewFormatter(catalog, Options{})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "taxid\tname\trank")
	columns, hasReads := make([]map[int]int, len(t.names)), make([]bool, len(f.taxonCells))
	for i, name := range t.names {
		fmt.Fprintf(out, "\t%s", cell.Text(name))
		columns[i] = t.reads[name]
		for row := range columns[i] {
			hasReads[row] = true
		}
	}
	var line []byte
	for row, cells := range f.taxonCells {
		if row > 1 && !hasReads[row] {
			continue
		}
		line = append(append(line[:0], '\n'), cells[len("\tC\t"):]...)
		for _, column := range columns {
			line = cell.AppendInt(line, column[row], '\t')
		}
		out.Write(line[:len(line)-1]) //nolint:errcheck // Flush reports it.
	}
	fmt.Fprintln(out)
	return out.Flush()
}
