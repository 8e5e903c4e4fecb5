package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/reporting/internal/krakenreport"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// rankOfCode names the ranks that have a code of their own in a Kraken report.
var rankOfCode = map[string]string{
	"R": "no rank", "D": "domain", "K": "kingdom", "P": "phylum", "C": "class",
	"O": "order", "F": "family", "G": "genus", "S": "species",
}

// A ReportTable is a SampleTable that is made from Kraken reports, with no index.
// Its zero value is empty.
type ReportTable struct {
	names        []string
	unclassified []int
	top          reportClade // Its child is the root.
}

// A reportTaxon tells apart the children of one clade. Local taxids differ between
// indexes, so the name counts too.
type reportTaxon struct {
	taxid int
	name  string
}

type reportClade struct {
	code string
	// These are keyed by the sample's column. Direct reads are called to the taxon itself.
	reads, direct map[int]int
	children      map[reportTaxon]*reportClade
}

// Add appends a sample's column, from a report of dawgma or Kraken. An empty report
// has no reads. After an error the table is of no further use.
func (t *ReportTable) Add(name string, report io.Reader) error {
	if slices.Contains(t.names, name) {
		return fmt.Errorf("two samples are named %q", name)
	}
	column := len(t.names)
	path := []*reportClade{&t.top}
	lines := tsv.NewScanner(report)
	counts, err := krakenreport.Read(lines, func(row krakenreport.Row) {
		clade := path[row.Depth].child(row)
		clade.reads[column] += row.Clade
		clade.direct[column] += row.Direct
		path = append(path[:row.Depth+1], clade)
	})
	if err != nil {
		return fmt.Errorf("line %d: %w", lines.Line, err)
	}
	t.names = append(t.names, name)
	t.unclassified = append(t.unclassified, counts.Unclassified)
	return nil
}

// child returns the clade of a row below c, and adds it if it is new.
func (c *reportClade) child(row krakenreport.Row) *reportClade {
	if c.children == nil {
		c.children = map[reportTaxon]*reportClade{}
	}
	taxon := reportTaxon{row.Taxid, row.Name}
	if c.children[taxon] == nil {
		c.children[taxon] = &reportClade{code: row.Code, reads: map[int]int{}, direct: map[int]int{}}
	}
	return c.children[taxon]
}

// Write writes the rows and columns that WriteSampleTable would. A report has
// only a code for each rank, so superkingdom reads as domain, and a rank with no
// letter of its own stays a code such as S1.
func (t *ReportTable) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "taxid\tname\trank")
	for _, name := range t.names {
		fmt.Fprintf(out, "\t%s", cell.Text(name))
	}
	fmt.Fprint(out, "\n0\tunclassified\tno rank")
	for _, reads := range t.unclassified {
		fmt.Fprintf(out, "\t%d", reads)
	}
	fmt.Fprintln(out)
	if len(t.top.children) == 0 {
		fmt.Fprintln(out, "1\troot\tno rank"+strings.Repeat("\t0", len(t.names)))
	}
	t.writeChildren(out, &t.top)
	return out.Flush()
}

func (t *ReportTable) writeChildren(out *bufio.Writer, parent *reportClade) {
	for taxon, clade := range parent.inOrder() {
		fmt.Fprintf(out, "%d\t%s\t%s", taxon.taxid, cell.Text(taxon.name), cell.Text(cmp.Or(rankOfCode[clade.code], clade.code)))
		for column := range t.names {
			fmt.Fprintf(out, "\t%d", clade.reads[column])
		}
		fmt.Fprintln(out)
		t.writeChildren(out, clade)
	}
}

// inOrder yields a clade's children by taxid.
func (c *reportClade) inOrder() iter.Seq2[reportTaxon, *reportClade] {
	byTaxid := func(a, b reportTaxon) int { return cmp.Or(cmp.Compare(a.taxid, b.taxid), cmp.Compare(a.name, b.name)) }
	return func(yield func(reportTaxon, *reportClade) bool) {
		for _, taxon := range slices.SortedFunc(maps.Keys(c.children), byTaxid) {
			if !yield(taxon, c.children[taxon]) {
				return
			}
		}
	}
}
