package reporting

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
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
//
// Rows of two reports are one taxon if they have the same taxid, since NCBI renames and moves
// taxa, or the same name and rank in the same parent, since it merges taxids too. The first
// report that has a taxon gives its taxid, its name and its place.
type ReportTable struct {
	names        []string
	unclassified []int
	top          reportClade // Its child is the root.
	byTaxid      map[int]*reportClade
	byName       map[reportName]*reportClade
}

type reportName struct {
	parent     *reportClade
	name, code string
}

type reportClade struct {
	krakenreport.Row // It is the first row of the taxon.
	firstColumn      int
	isCounted        bool
	children         []*reportClade
	// These are keyed by the sample's column. reads counts the whole clade. own counts each classified read at just one
	// taxon, for BIOM: at its call, or at its species if the call is lower.
	reads, own map[int]int
}

// A reportStep is a row on the way from the root to the one being read.
type reportStep struct {
	*reportClade
	taxid     int
	ascends   bool // Each taxid on the way is larger than its parent's.
	inSpecies bool
}

// Add appends a sample's column, from a report of dawgma or Kraken. An empty report
// has no reads. After an error the table is of no further use.
func (t *ReportTable) Add(name string, report io.Reader) error {
	if slices.Contains(t.names, name) {
		return fmt.Errorf("two samples are named %q", name)
	}
	if t.names == nil {
		t.byTaxid, t.byName = map[int]*reportClade{}, map[reportName]*reportClade{}
	}
	column := len(t.names)
	t.names = append(t.names, name)
	path := []reportStep{{reportClade: &t.top, ascends: true}}
	lines := tsv.NewScanner(report)
	counts, err := krakenreport.Read(lines, func(row krakenreport.Row) error {
		parent := path[row.Depth]
		clade, err := t.cladeOf(row, parent, column)
		if err != nil {
			return err
		}
		clade.reads[column] += row.Clade
		switch {
		case parent.inSpecies:
		case row.Code == "S":
			clade.own[column] += row.Clade
		default:
			clade.own[column] += row.Direct
		}
		path = append(path[:row.Depth+1], reportStep{clade, row.Taxid, parent.ascends && row.Taxid > parent.taxid, parent.inSpecies || row.Code == "S"})
		return nil
	})
	if err != nil {
		return fmt.Errorf("line %d: %w", lines.Line, err)
	}
	t.unclassified = append(t.unclassified, counts.Unclassified)
	return nil
}

// looksCounted reports whether a row's taxid seems to come from a database that numbers its own taxa consecutively, in
// preorder. Such a taxid stands for a different taxon in each database. The signs are taxids that rise all the way from
// the root, and then either a step of exactly 1 or a leaf just below the root. No lineage of NCBI's looks like that.
func looksCounted(row krakenreport.Row, parent reportStep) bool {
	isBareGenome := row.Code == "R1" && row.Direct == row.Clade
	return row.Depth > 0 && parent.ascends && (row.Taxid == parent.taxid+1 || isBareGenome)
}

// mayBeRenamed reports whether a row can be a known clade under a new name, given that it has the clade's taxid.
// Neither may look counted. If the taxids above it rise from the root, so that they may not be NCBI's, a species must
// also keep one word of its name.
func mayBeRenamed(clade *reportClade, row krakenreport.Row, parent reportStep) bool {
	keepsWord := slices.ContainsFunc(strings.Fields(row.Name), func(word string) bool { return slices.Contains(strings.Fields(clade.Name), word) })
	return !clade.isCounted && !looksCounted(row, parent) && (keepsWord || row.Code != "S" || !parent.ascends)
}

// cladeOf returns the taxon of a row, and adds it if it is new. It refuses a taxid that has
// another name in an earlier report, unless that can only be a renaming.
func (t *ReportTable) cladeOf(row krakenreport.Row, parent reportStep, column int) (*reportClade, error) {
	name := reportName{parent.reportClade, row.Name, row.Code}
	clade, namesake := t.byTaxid[row.Taxid], t.byName[name]
	isInColumn := func(c *reportClade) bool { _, found := c.reads[column]; return found }
	isNew := false
	switch {
	case row.Depth == 0 && len(t.top.children) > 0:
		clade = t.top.children[0]
	case clade == nil:
		clade = namesake
		isNew = clade == nil || isInColumn(clade) && clade.Name == row.Name // Two siblings may have one name.
	case clade.Name != row.Name && namesake != clade && (namesake != nil || !mayBeRenamed(clade, row, parent)):
		return nil, t.conflict(row, clade)
	}
	if isNew {
		clade = &reportClade{Row: row, firstColumn: column, isCounted: looksCounted(row, parent), reads: map[int]int{}, own: map[int]int{}}
		parent.children = append(parent.children, clade)
	} else if isInColumn(clade) {
		return nil, t.conflict(row, clade)
	}
	t.byTaxid[row.Taxid] = clade
	t.byName[name] = cmp.Or(namesake, clade)
	return clade, nil
}

func (t *ReportTable) conflict(row krakenreport.Row, earlier *reportClade) error {
	return fmt.Errorf("%.60q with taxid %d cannot be reconciled with %.60q with taxid %d in the sample %q: "+
		"the reports number their taxa differently, so classify the samples with one database", row.Name, row.Taxid, earlier.Name, earlier.Taxid, t.names[earlier.firstColumn])
}

// Write writes the same rows and columns as SampleTable.Write. A report has only a code for each rank, so superkingdom
// reads as domain, and a rank with no letter of its own stays a code such as S1.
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
	for _, clade := range parent.inOrder() {
		line := fmt.Appendf(out.AvailableBuffer(), "%d\t%s\t%s\t", clade.Taxid, cell.Text(clade.Name), cell.Text(cmp.Or(rankOfCode[clade.Code], clade.Code)))
		for column := range t.names {
			line = cell.AppendInt(line, clade.reads[column], '\t')
		}
		line[len(line)-1] = '\n'
		out.Write(line) //nolint:errcheck // Flush reports it.
		t.writeChildren(out, clade)
	}
}

// inOrder returns a clade's children as an index has them: those with local taxids by name, and then the others by taxid.
func (c *reportClade) inOrder() []*reportClade {
	public := func(c *reportClade) int {
		if c.Taxid >= taxonomy.FirstLocalID {
			return 0
		}
		return c.Taxid
	}
	return slices.SortedStableFunc(slices.Values(c.children), func(a, b *reportClade) int {
		return cmp.Or(cmp.Compare(public(a), public(b)), cmp.Compare(a.Name, b.Name))
	})
}
