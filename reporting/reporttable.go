package reporting

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// maxReportDepth is far beyond any taxonomy's, and bounds the recursion in Write.
const maxReportDepth = 10_000

// rankOfCode names the ranks that have a code of their own in a Kraken report.
var rankOfCode = map[string]string{
	"U": "no rank", "R": "no rank", "D": "domain", "K": "kingdom", "P": "phylum", "C": "class",
	"O": "order", "F": "family", "G": "genus", "S": "species",
}

// A ReportTable is a SampleTable that is made from Kraken reports, with no index.
// Its zero value is empty.
type ReportTable struct {
	names []string
	top   reportClade // Its children are the unclassified reads and the root.
}

// A reportTaxon tells apart the children of one clade. Local taxids differ between
// indexes, so the name counts too.
type reportTaxon struct {
	taxid uint64
	name  string
}

type reportClade struct {
	code string
	// These are keyed by the sample's column. Direct reads are called to the taxon itself.
	reads, direct map[int]uint64
	children      map[reportTaxon]*reportClade
}

// A reportLine is one line of a Kraken report.
type reportLine struct {
	reportTaxon
	code          string
	depth         int
	clade, direct uint64
}

// Add appends a sample's column, from a report of dawgma or Kraken. Its lines may
// be 64 KiB long. After an error the table is of no further use.
func (t *ReportTable) Add(name string, report io.Reader) error {
	if slices.Contains(t.names, name) {
		return fmt.Errorf("two samples are named %q", name)
	}
	column := len(t.names)
	t.names = append(t.names, name)
	path := []*reportClade{&t.top}
	var inTopClades, called uint64
	lines := bufio.NewScanner(report)
	for number := 1; lines.Scan(); number++ {
		if strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		line, err := parseReportLine(lines.Text())
		if err == nil {
			path, err = addReportLine(path, line, column)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		called += line.direct
		if line.depth == 0 {
			inTopClades += line.clade
		}
	}
	switch {
	case lines.Err() != nil:
		return lines.Err()
	case len(path) == 1:
		return errors.New("the report is empty")
	case called != inTopClades:
		return fmt.Errorf("the report is cut or filtered: its lines hold %d of its %d reads", called, inTopClades)
	}
	return nil
}

// addReportLine returns the path from the top to the line's clade, given that to
// the line before.
func addReportLine(path []*reportClade, line reportLine, column int) ([]*reportClade, error) {
	if line.depth >= len(path) || line.depth > maxReportDepth {
		return nil, errors.New("the name is indented too far below the one above it")
	}
	parent := path[line.depth]
	if parent.children == nil {
		parent.children = map[reportTaxon]*reportClade{}
	}
	clade := parent.children[line.reportTaxon]
	if clade == nil {
		clade = &reportClade{code: line.code, reads: map[int]uint64{}, direct: map[int]uint64{}}
		parent.children[line.reportTaxon] = clade
	}
	if _, repeated := clade.reads[column]; repeated {
		return nil, fmt.Errorf("%q is listed twice", line.name)
	}
	clade.reads[column] = line.clade
	clade.direct[column] = line.direct
	return append(path[:line.depth+1], clade), nil
}

// parseReportLine also takes the two columns that Kraken 2 adds for minimizers.
func parseReportLine(text string) (line reportLine, err error) {
	cells := strings.Split(text, "\t")
	if len(cells) != 6 && len(cells) != 8 {
		return line, errors.New("not a Kraken report, which has 6 or 8 columns")
	}
	var faults [3]error
	last := cells[len(cells)-3:]
	line.clade, faults[0] = strconv.ParseUint(cells[1], 10, 63)
	line.direct, faults[1] = strconv.ParseUint(cells[2], 10, 63)
	line.code = last[0]
	line.taxid, faults[2] = strconv.ParseUint(last[1], 10, 63)
	line.name = strings.TrimLeft(last[2], " ")
	line.depth = (len(last[2]) - len(line.name)) / 2
	if errors.Join(faults[:]...) != nil {
		return line, errors.New("not a Kraken report: its counts and taxid must be whole numbers")
	}
	return line, nil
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
	fmt.Fprintln(out)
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
