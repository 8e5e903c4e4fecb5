package htmlreport

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	presenceHeader = "level\tname\ttaxid\tpresent\treads\tdepth\tbreadth\tidentity\texpected_breadth\n"
	presenceText   = presenceHeader + "species\tAlpha two\t12\tno\t1\t0.1\t0.001\tNA\t0.1\nspecies\tAlpha one\t11\tyes\t3\t10\t1\t97.03\t0.9999\n" +
		"genome\tg1\t11\tyes\t3\t10\t1\t97.03\t0.9999\ngenome\tg2\t12\tno\t1\t0.1\t0.001\tNA\t0.1\n"
)

func TestPresence(t *testing.T) {
	page := mustRender(t, nil, presenceText, krakenReportText, abundanceText)
	expectWords(t, page, "Species present 1 of 2 with reads",
		"Species that are present: 1 Species Breadth Expected Depth Identity Reads Alpha one 100.00% 99.99% 10.0× 97.03% 3",
		"are not present: 1 Species Breadth Expected Depth Identity Reads Alpha two 0.10% 10.00% 0.100× unknown 1",
		"Alpha one 2 40.00% Alpha two not present 1 20.00%", "g1 3 75.00% 60.00% g2 not present 1")
	expectSound(t, page)
	// The depths span two decades, and the breadths three.
	for _, mark := range []string{`class="yes" cx="100.0%" cy="0.0%"`, `class="no" cx="0.0%" cy="100.0%"`, `class="expected" cx="0.0%" cy="33.3%"`} {
		if !strings.Contains(page, mark) {
			t.Errorf("the plot lacks %s", mark)
		}
	}
	expectWords(t, mustRender(t, nil, presenceHeader), "Species present 0", "No genome has reads.")
	expectWords(t, mustRender(t, nil, presenceHeader+"genome\tg\t1\tno\t1\t0\t0\tNA\t0\n"), "Genomes present 0", "Genomes that are present: none")
}

func TestPresenceColumnsAreFoundByName(t *testing.T) {
	var shuffled strings.Builder
	for line := range strings.Lines(presenceText) {
		cells := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		slices.Reverse(cells)
		shuffled.WriteString(strings.Join(slices.Insert(cells, 2, "extra"), "\t") + "\tmore\r\n")
	}
	if mustRender(t, nil, shuffled.String()) != mustRender(t, nil, presenceText) {
		t.Error("the order of the columns changes the page")
	}
}

func TestAbundancesOfOtherLevels(t *testing.T) {
	if mustRender(t, nil, abundanceText+"genus\tAlpha\t10\t4.00\t1\t1\nsubspecies\tx\t13\t1.00\t0.25\t0.4\n") != mustRender(t, nil, abundanceText) {
		t.Error("rows of other ranks change the page")
	}
	for _, share := range []string{"1", "0.75"} {
		page := mustRender(t, nil, abundanceHeader+"genome\tg1\t11\t3.00\t"+share+"\t1\nunexplained\tunexplained\t0\t1.00\t0.25\t0\n")
		expectWords(t, page, "g1 3 75.00% 100.00% unexplained by what is present 1 25.00% Taxonomy")
	}
	page := mustRender(t, nil, abundanceHeader+"genome\tg1\t11\t0\t0\t0\nunexplained\tunexplained\t0\t7.00\t1\tNA\n")
	expectWords(t, page, "unexplained by what is present 7 100.00%")
}

func TestCallsWithGenomesLeftOut(t *testing.T) {
	if mustRender(t, nil, strings.Replace(callsText, "g1,g2", "g1,+40", 1)) != mustRender(t, nil, callsText) {
		t.Error("a shortened list of genomes changes the page")
	}
}

func TestFaultsOfPresenceAndTables(t *testing.T) {
	edit := func(text, from, to string) string { return strings.Replace(text, from, to, 1) }
	for want, text := range map[string]string{
		`line 1: the presence table has no column "depth"`: edit(presenceText, "depth", "deep"),
		`line 2: "maybe" in the column present`:            edit(presenceText, "\tno\t", "\tmaybe\t"),
		`line 2: "1.5" in the column breadth`:              edit(presenceText, "0.001", "1.5"),
		`line 2: "NaN" in the column identity`:             edit(presenceText, "NA", "NaN"),
		`line 3: "-1" in the column depth`:                 edit(presenceText, "\t10\t", "\t-1\t"),
		`line 4: the level "genus"`:                        edit(presenceText, "genome", "genus"),
		`line 6: the row has 2 columns, not 9`:             presenceText + "genome\tg3\n",
		`line 1: the table has no column for a sample`:     taxaHeader,
		`line 1: the sample name "gut" is empty or repeat`: edit(taxaText, "skin", "gut"),
		`line 1: the line is longer than`:                  edit(taxaText, "skin", strings.Repeat("s", bufferSize)),
		`line 2: the first row is not that of the unclass`: edit(taxaText, "\n0\t", "\n7\t"),
		`line 2: the table has no row for the root`:        strings.Join(strings.SplitAfter(taxaText, "\n")[:2], ""),
		`line 5: sample "skin": the count "x"`:             edit(taxaText, "species\t0", "species\tx"),
		`line 5: sample "skin": "Alpha one" has more read`: edit(taxaText, "species\t0", "species\t11"),
	} {
		if _, err := render(nil, text); err == nil || !strings.HasPrefix(err.Error(), "f0: "+want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNeitherVerdictCrowdsThePlot(t *testing.T) {
	var text strings.Builder
	text.WriteString(presenceHeader)
	for i := range maxPoints {
		fmt.Fprintf(&text, "species\ts%d\t1\tyes\t9\t1\t0.6\t99\t0.6\n", i)
	}
	page := mustRender(t, nil, text.String()+"species\trelative\t1\tno\t1\t1\t0.1\t90\t0.6\n")
	expectWords(t, page, "Not shown: 5,800 with fewer reads.", "relative: depth 1.0×, breadth 10.00%")
	if points := strings.Count(page, `<circle class="yes"`); points != maxPoints-1 {
		t.Errorf("the plot has %d present points", points)
	}
}
