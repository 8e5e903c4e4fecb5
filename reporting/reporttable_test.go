package reporting

import (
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

func TestReportTableRefuses(t *testing.T) {
	lines := strings.SplitAfter(smallReport, "\n")
	for report, want := range map[string]string{
		"":                          "empty",
		"read_id\tstatus\n":         "line 1: not a Kraken report",
		"a\tb\tc\td\te\tf\n":        "whole numbers",
		strings.Join(lines[:4], ""): "7 of its 10 reads",
		lines[1] + lines[3]:         "line 2: the name is indented",
		smallReport + smallReport:   "line 6: \"unclassified\" is listed twice",
	} {
		if err := new(ReportTable).Add("s", strings.NewReader(report)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", report, err, want)
		}
	}
}

// Each line of a report that is accepted becomes one row of four cells.
func FuzzReportTable(f *testing.F) {
	f.Add(smallReport)
	f.Fuzz(func(t *testing.T, report string) {
		var table ReportTable
		if table.Add("s", strings.NewReader(report)) != nil {
			return
		}
		rows := 1
		for line := range strings.Lines(report) {
			if strings.TrimSpace(line) != "" {
				rows++
			}
		}
		var text strings.Builder
		if err := table.Write(&text); err != nil || strings.Count(text.String(), "\n") != rows || strings.Count(text.String(), "\t") != 3*rows {
			t.Errorf("got %v and %q", err, &text)
		}
	})
}
