package htmlreport

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const (
	// The table of older releases has no verdicts.
	presenceHeader = "level\tname\ttaxid\tpresent\treads\tdepth\tbreadth\tidentity\texpected_breadth\n"
	presenceText   = presenceHeader + "species\tAlpha two\t12\tno\t1\t0.1\t0.001\tNA\t0.1\nspecies\tAlpha one\t11\tyes\t3\t10\t1\t97.03\t0.9999\n" +
		"genome\tg1\t11\tyes\t3\t10\t1\t97.03\t0.9999\ngenome\tg2\t12\tno\t1\t0.1\t0.001\tNA\t0.1\n"

	verdictsText = "level\tname\ttaxid\tpresent\treads\tdepth\tbreadth\tidentity\texpected_breadth\tverdict\n" +
		"species\tNear\t1\tno\t407\t2\t0.5\t92.10\t0.8\trelative\nspecies\tWhole\t2\tyes\t307\t2\t0.8\t99.00\t0.8\tpresent\n" +
		"species\tHalf\t3\tyes\t207\t2\t0.4\t99.50\t0.8\tpartial\nspecies\tTwin\t4\tno\t67\t2\t0.1\t98.00\t0.8\tshared: Whole\n" +
		"species\tPlasmid\t5\tno\t37\t2\t0.01\t99.90\t0.8\tpartial\nspecies\tRare\t6\tno\t17\t2\t0.01\tNA\t0.8\ttoo few\n"
	estimatesText = abundanceHeader + "genome\tg\t1\t1000\t1\t1\nspecies\tNear\t1\t400\t0.4\t0.5\nspecies\tWhole\t2\t300\t0.3\t0.1\n" +
		"species\tHalf\t3\t200\t0.2\t0.1\nspecies\tTwin\t4\t60\t0.06\t0.1\nspecies\tPlasmid\t5\t30\t0.03\t0.1\nspecies\tRare\t6\t10\t0.01\t0.1\n"
)

func TestVerdicts(t *testing.T) {
	page := mustRender(t, nil, verdictsText, estimatesText)
	expectWords(t, page, "Species with reads 6 Species present 2", "Species Reads Share Copies Identity Depth Breadth "+
		"Whole present 300 30.00% 10.00% 99.00% 2.0× 80.00% "+
		"Half present, over a part of the genome 200 20.00% 10.00% 99.50% 2.0× 40.00% "+
		"Near something near it is there, at 92.10% identity 400 40.00% 50.00% 92.10% 2.0× 50.00% "+
		"Twin not present: explained by Whole 60 6.00% 10.00% 98.00% 2.0× 10.00% "+
		"Plasmid only a small part, which others may share 30 3.00% 10.00% 99.90% 2.0× 1.00% "+
		"Rare too few reads to tell 10 1.00% 10.00% – 2.0× 1.00% "+
		"Of the classified reads, 40.00% are of something near what is indexed; 6.00% are explained by another organism; "+
		"3.00% lie on small parts that others may share; 1.00% are of organisms with too few reads to tell.")
	expectSound(t, page)
	if count := strings.Count(page, "not present"); count != 1 {
		t.Errorf("the page says of %d species that they are not present", count)
	}
	expectWords(t, mustRender(t, nil, strings.Replace(verdictsText, "too few", "a later word", 1)), "Rare not confirmed 17")
	if strings.Contains(mustRender(t, nil, verdictsText), "Of the classified reads") {
		t.Error("the reads of findings, which overlap, are summed")
	}
}

func TestTableWithoutVerdicts(t *testing.T) {
	page := mustRender(t, nil, presenceText, krakenReportText)
	expectWords(t, page, "Species with reads 2 Species present 1",
		"Alpha one present 2 50.00% 97.03% 10.0× 100.00% Alpha two not confirmed 1 25.00% – 0.100× 0.10% classified at other ranks 1 25.00% "+
			"Of the classified reads, 25.00% are of nothing that was confirmed as present.", "g1 present 3 75.00%")
	expectWords(t, mustRender(t, nil, presenceHeader), "Species present 0", "No read was classified.")
	expectWords(t, mustRender(t, nil, presenceHeader+"genome\tg\t1\tno\t1\t0\t0\tNA\t0\n"), "Taxa present 0", "g not confirmed 1")
}

func TestASpeciesHasOneCount(t *testing.T) {
	page := mustRender(t, nil, presenceText, krakenReportText, abundanceText, callsText)
	expectWords(t, page, "Alpha one present 3 75.00% 60.00%", "Alpha two not confirmed – – 0.100×", "above the species", "root R 1 4 100.00% Alpha G 10 4 100.00% Match")
	if count := strings.Count(page, "Alpha one"); count != 1 {
		t.Errorf("the page names the species %d times", count)
	}
	expectWords(t, mustRender(t, nil, presenceText, callsText), "from the findings of presence", "Alpha one present 3 75.00%")
}

func TestStrips(t *testing.T) {
	withTrack := func(reads string) string {
		return strings.Replace(summaryText, "{", `{"amplicon": true, "tracks": [{"name": "Alpha one", "reads": `+reads+`}],`, 1)
	}
	// A quarter of the peak has half its height, and one read has some.
	const strip = `viewBox="0 0 6 16" preserveAspectRatio="none"><path d="M0 16H1V0H3V8H4V16H5V15H6V16Z"/>`
	summary := withTrack("[0,40000,40000,10000,0,1]")
	one := mustRender(t, nil, presenceText, summary)
	many := mustRenderNamed(t, namedText{"a.presence", presenceText}, namedText{"a.json", summary}, namedText{"b.presence", presenceText})
	for _, page := range []string{one, many} {
		expectWords(t, page, "--amplicon")
		if strings.Count(page, "<svg") != 1 || !strings.Contains(page, strip) {
			t.Errorf("the page lacks the one strip:\n%s", page)
		}
	}
	for _, reads := range []string{"[]", "[0,0]", "null"} {
		expectSound(t, mustRender(t, nil, presenceText, withTrack(reads)))
	}
	if _, err := render(nil, withTrack("[-1]")); err == nil || !strings.Contains(err.Error(), "tracks.reads cannot be a JSON number -1") {
		t.Errorf("a negative count gives %v", err)
	}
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
		expectWords(t, page, "g1 3 75.00% 100.00% of nothing that was confirmed as present 1 25.00% Of the classified reads, 25.00% are of nothing")
	}
	page := mustRender(t, nil, abundanceHeader+"genome\tg1\t11\t0\t0\t0\nunexplained\tunexplained\t0\t7.00\t1\tNA\n")
	expectWords(t, page, "of nothing that was confirmed as present 7 100.00%")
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
		`line 1: the line is longer than`:                  edit(taxaText, "skin", strings.Repeat("s", tsv.BufferSize)),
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

func TestWhatIsPresentCrowdsOutNothingElse(t *testing.T) {
	var text strings.Builder
	text.WriteString(presenceHeader)
	for i := range 300 {
		fmt.Fprintf(&text, "species\ts%d\t1\tyes\t9\t1\t0.6\t99\t0.6\n", i)
	}
	page := mustRender(t, nil, text.String()+"species\trare\t1\tno\t1\t1\t0.1\t90\t0.6\n")
	expectWords(t, page, "100 more that are present 900 33.32% rare not confirmed 1")
}
