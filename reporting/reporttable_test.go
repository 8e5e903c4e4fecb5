package reporting

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

const smallReport = " 10.00\t1\t1\tU\t0\tunclassified\n 90.00\t9\t0\tR\t1\troot\n 60.00\t6\t2\tS\t7\t  =b\n 40.00\t4\t4\tS1\t8\t    b1\n 30.00\t3\t3\tD\t2\t  a\n"

func TestReportTable(t *testing.T) {
	var table ReportTable
	var text strings.Builder
	if err := table.Add("one", strings.NewReader(smallReport)); err != nil {
		t.Fatal(err)
	}
	if err := table.Add("two", strings.NewReader("100\t5\t0\t9\t9\tR\t1\troot\n100\t5\t5\t9\t9\tG\t5\t  c\n")); err != nil {
		t.Fatal(err)
	}
	const want = "taxid\tname\trank\tone\ttwo\n0\tunclassified\tno rank\t1\t0\n1\troot\tno rank\t9\t5\n" +
		"2\ta\tdomain\t3\t0\n5\tc\tgenus\t0\t5\n7\t'=b\tspecies\t6\t0\n8\tb1\tS1\t4\t0\n"
	if err := table.Write(&text); err != nil || text.String() != want {
		t.Errorf("got %v and\n%s", err, &text)
	}
}

// lineageReport has 10 reads in the last of some taxa, each given as "code taxid name".
func lineageReport(taxa ...string) string {
	report := ""
	for depth, taxon := range append([]string{"R 1 root"}, taxa...) {
		direct, fields := 0, strings.SplitN(taxon, " ", 3)
		if depth == len(taxa) {
			direct = 10
		}
		report += fmt.Sprintf("100.00\t10\t%d\t%s\t%s\t%s%s\n", direct, fields[0], fields[1], strings.Repeat("  ", depth), fields[2])
	}
	return report
}

func TestOneTaxonGetsOneRow(t *testing.T) {
	const refused = "cannot be reconciled"
	ncbi := lineageReport("G 1578 Lactobacillus", "S 1590 Lactobacillus plantarum")
	counted := lineageReport("G 2 Betus", "S 3 Betus duo")
	for name, test := range map[string]struct {
		reports []string
		want    string
	}{
		"renamed":           {[]string{lineageReport("S 77 Vetus planta"), lineageReport("S 77 Novus planta")}, "77\tVetus planta\tspecies\t10\t10\n"},
		"renamed and moved": {[]string{ncbi, lineageReport("G 2767842 Lactiplantibacillus", "S 1590 L. plantarum")}, "1590\tLactobacillus plantarum\tspecies\t10\t10\n"},
		"made a subspecies": {[]string{ncbi, lineageReport("G 1578 Lactobacillus", "S 9 L. other", "S1 1590 L. other plantarum")}, "1590\tLactobacillus plantarum\tspecies\t10\t10\n"},
		"renumbered":        {[]string{counted, lineageReport("G 700000001 Betus", "S 800000001 Betus duo")}, "3\tBetus duo\tspecies\t10\t10\n"},
		"counted anew":      {[]string{counted, lineageReport("G 2 Alphus", "S 3 Alphus unus")}, refused},
		"bare genomes":      {[]string{lineageReport("R1 5 a"), lineageReport("R1 5 b")}, refused},
		"swapped":           {[]string{lineageReport("S 7 a"), lineageReport("S 9 b"), lineageReport("S 7 b")}, refused},
		"another species":   {[]string{lineageReport("S 5 Alphus unus"), lineageReport("S 5 Betus duo")}, refused},
		"a renamed phylum":  {[]string{lineageReport("D 2 Bacteria", "P 1239 Firmicutes"), lineageReport("D 2 Bacteria", "P 1239 Bacillota")}, "1239\tFirmicutes\tphylum\t10\t10\n"},
		"joined, then both": {[]string{lineageReport("S 7 a"), lineageReport("S 9 a"), "100\t2\t0\tR\t1\troot\n50\t1\t1\tS\t7\t  a\n50\t1\t1\tS\t9\t  a\n"}, refused},
	} {
		var table ReportTable
		var text, biom strings.Builder
		var err error
		for i := 0; i < len(test.reports) && err == nil; i++ {
			err = table.Add(fmt.Sprint("s", i), strings.NewReader(test.reports[i]))
		}
		if err != nil {
			if test.want != refused || !strings.Contains(err.Error(), refused) {
				t.Errorf("%s: %v", name, err)
			}
			continue
		}
		var parsed biomTable
		err = errors.Join(table.Write(&text), table.WriteBIOM(&biom), json.Unmarshal([]byte(biom.String()), &parsed))
		reads := 0
		for _, entry := range parsed.Data {
			reads += entry[2]
		}
		if err != nil || !strings.Contains(text.String(), test.want) || reads != 20 {
			t.Errorf("%s: got %v, %d reads in BIOM, and\n%s", name, err, reads, &text)
		}
	}
}

// readBothWays returns the error of the table and that of the page.
func readBothWays(report string) (table *ReportTable, tableErr, pageErr error) {
	table = &ReportTable{}
	return table, table.Add("s", strings.NewReader(report)), new(HTMLPage).Add("s", strings.NewReader(report))
}

func TestTableAndPageRefuseAlike(t *testing.T) {
	lines := strings.SplitAfter(smallReport, "\n")
	for report, want := range map[string]string{
		lines[0]:                               "line 1: the report has no row for the root",
		lines[0] + "x\ty\n":                    "not a Kraken report",
		lines[0] + "a\tb\tc\td\te\tf\n":        `line 2: the clade count "b"`,
		strings.Join(lines[:4], ""):            `line 4: "root" has 9 reads, but its rows hold 6`,
		strings.TrimSuffix(smallReport, "a\n"): "line 5: the file ends inside this line",
		lines[1] + lines[3]:                    `line 2: "b1" is indented too far`,
		smallReport + lines[1]:                 `line 6: "root" is a second root`,
		strings.NewReplacer("6\t2", "6\t3", "3\t3", "3\t2").Replace(smallReport): `line 4: "b1" has more reads than are left`,
	} {
		_, tableErr, pageErr := readBothWays(report)
		if tableErr == nil || pageErr == nil || !strings.Contains(tableErr.Error(), want) || pageErr.Error() != "s: "+tableErr.Error() {
			t.Errorf("%q: got %v and %v, want %q", report, tableErr, pageErr, want)
		}
	}
}

func TestTableStartsWithTheUnclassifiedReadsAndTheRoot(t *testing.T) {
	for report, want := range map[string]string{
		"":                                   "0\n1\troot\tno rank\t0\n",
		"100.00\t7\t7\tU\t0\tunclassified\n": "7\n1\troot\tno rank\t0\n",
		"100.00\t7\t7\tR\t1\troot":           "0\n1\troot\tno rank\t7\n",
	} {
		table, tableErr, pageErr := readBothWays(report)
		var text strings.Builder
		err := errors.Join(tableErr, pageErr, table.Write(&text))
		if err != nil || text.String() != "taxid\tname\trank\ts\n0\tunclassified\tno rank\t"+want {
			t.Errorf("%q: got %v and %q", report, err, &text)
		}
	}
}

// The table of a report that is accepted is one that the page can show.
func FuzzReportTable(f *testing.F) {
	f.Add(smallReport)
	f.Fuzz(func(t *testing.T, report string) {
		var table ReportTable
		if table.Add("s", strings.NewReader(report)) != nil {
			return
		}
		var text strings.Builder
		var page HTMLPage
		err := errors.Join(table.Write(&text), page.Add("taxa.tsv", strings.NewReader(text.String())), page.Render(io.Discard))
		if err != nil || strings.Count(text.String(), "\t") != 3*strings.Count(text.String(), "\n") {
			t.Errorf("got %v and %q", err, &text)
		}
	})
}
