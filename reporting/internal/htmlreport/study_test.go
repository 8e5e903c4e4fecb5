package htmlreport

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	// The sample gut is the run of five reads.
	taxaText = "taxid\tname\trank\tskin\tgut\tblank\n0\tunclassified\tno rank\t10\t1\t0\n1\troot\tno rank\t10\t4\t0\n" +
		"10\tAlpha\tgenus\t10\t4\t0\n11\tAlpha one\tspecies\t0\t2\t0\n12\tAlpha two\tspecies\t10\t1\t0\n"
	skinReportText  = " 50.00\t10\t10\tU\t0\tunclassified\n 50.00\t10\t0\tR\t1\troot\n 50.00\t10\t10\tS\t12\t  Alpha two\n"
	emptyReportText = "  0.00\t0\t0\tU\t0\tunclassified\n  0.00\t0\t0\tR\t1\troot\n"
)

type namedText struct{ name, text string }

func renderNamed(files ...namedText) (string, error) {
	r := New(nil)
	for _, file := range files {
		if err := r.Add(file.name, strings.NewReader(file.text)); err != nil {
			return "", err
		}
	}
	var page strings.Builder
	err := r.Write(&page, "")
	return page.String(), err
}

func mustRenderNamed(t *testing.T, files ...namedText) string {
	t.Helper()
	page, err := renderNamed(files...)
	if err != nil {
		t.Fatal(err)
	}
	expectSound(t, page)
	return page
}

func TestManySamples(t *testing.T) {
	files := []namedText{
		{"gut.report.txt", krakenReportText}, {"gut.presence.tsv", presenceText}, {"gut.summary.json", summaryText}, {"gut.ms.tsv", msText},
		{"skin.report.txt", skinReportText}, {"blank.report.txt", emptyReportText}, {"blank.presence.tsv", presenceHeader}, {"blank.calls.tsv", ""},
	}
	page := mustRenderNamed(t, files...)
	expectWords(t, page, "Samples 3 1 without reads Reads 25 Classified 14 56.00% Species with reads 2 Species present 1",
		"blank no reads 0 – 0", "gut 5 80.00% 1 Species Reads Share Identity Depth Breadth Alpha one present 2 50.00% 97.03% 10.0× 100.00% Alpha two not confirmed 1 25.00%",
		"skin 20 50.00% –", "blank gut skin Alpha two 25.0 100.0 Alpha one 50.0 Not shown", "checksum abc", "one sample: gut.ms.tsv")
	for _, mark := range []string{
		`<b class="c0" style="--share:25.0%" title="Alpha two: 25.00%"></b><b class="c1" style="--share:50.0%"`,
		`<td></td><td class="shade" style="--share:88.0%" title="gut: 25.00%, not confirmed">`, `<td class="shade dot" style="--share:94.0%" title="gut: 50.00%, present">`,
	} {
		if !strings.Contains(page, mark) {
			t.Errorf("the page lacks %s", mark)
		}
	}
	slices.Reverse(files)
	if mustRenderNamed(t, files...) != page {
		t.Error("the order of the files changes the page")
	}
}

func TestTableOfTaxa(t *testing.T) {
	table := namedText{"taxa.tsv", taxaText}
	expectWords(t, mustRenderNamed(t, table), "Samples 3 1 without reads Reads 25", "skin gut blank Alpha two 100.0 25.0 Alpha one 50.0")
	expectWords(t, mustRenderNamed(t, namedText{"gut.p.tsv", presenceText}, table), "Samples 3", "gut 5 80.00% 1")
	expectWords(t, mustRender(t, nil, "taxid\tname\trank\tsolo\n0\tunclassified\tno rank\t1\n1\troot\tno rank\t3\n2\tg\tno rank\t3\n"), "solo · dawgma report", "g 3 100.00%")
	_, err := renderNamed(table, namedText{"skin.report.txt", krakenReportText})
	if err == nil || !strings.Contains(err.Error(), "from different runs") {
		t.Errorf("a report that disagrees with the table gives %v", err)
	}
}

func TestSamplesShareAMeasure(t *testing.T) {
	gutReport, skinReport := namedText{"gut.report.txt", krakenReportText}, namedText{"skin.report.txt", skinReportText}
	gutEstimate, skinEstimate := namedText{"gut.abundance.tsv", abundanceText}, namedText{"skin.abundance.tsv", abundanceText}
	expectWords(t, mustRenderNamed(t, gutReport, skinReport, gutEstimate, skinEstimate), "from the estimated abundances.")
	expectWords(t, mustRenderNamed(t, gutReport, skinReport, gutEstimate), "from the reads' calls.", "Alpha two 25.0 100.0")
	expectWords(t, mustRenderNamed(t, gutReport, skinEstimate, namedText{"z.report.txt", emptyReportText}), "compare them with care")
	expectWords(t, mustRenderNamed(t, namedText{"a.tsv", presenceText}, namedText{"b.tsv", presenceHeader}), "from the findings of presence.", "Alpha one 75.0 Alpha two 25.0")
	expectWords(t, mustRenderNamed(t, namedText{"a.tsv", callsText}, namedText{"b.tsv", callsText}), "Taxa with reads 3", "Alpha one 50.0 50.0")
}

func TestOneSpeciesIsComparedByGenome(t *testing.T) {
	first, findings := namedText{"a.abundance.tsv", abundanceText}, namedText{"a.presence.tsv", presenceText}
	page := mustRenderNamed(t, first, findings, namedText{"b.abundance.tsv", abundanceText})
	expectWords(t, page, "The only species is Alpha one", "g2 not confirmed 1 25.00%", "a b g1 75.0 75.0 g2 25.0 25.0")
	page = mustRenderNamed(t, first, namedText{"b.abundance.tsv", abundanceText + "species\tAlpha two\t12\t1.00\t0.25\t0.4\n"})
	expectWords(t, page, "a b Alpha one 75.0 75.0 Alpha two 25.0")
}

func TestDifferentIndexesAreNamed(t *testing.T) {
	page := mustRenderNamed(t, namedText{"a.json", summaryText}, namedText{"b.json", strings.Replace(summaryText, "abc", "xyz", 1)})
	expectWords(t, page, "different indexes", "Samples a Version v1 Index genomes 0, shards 0, checksum abc", "Samples b Version v1 Index genomes 0, shards 0, checksum xyz", "no file with its composition")
}

func TestOneSampleTwice(t *testing.T) {
	_, err := renderNamed(namedText{"s.calls.tsv", callsText}, namedText{"s.kraken", krakenCallsText})
	if err == nil || !strings.HasPrefix(err.Error(), "s.calls.tsv and s.kraken both hold per-read calls") {
		t.Errorf("got %v", err)
	}
}

func TestNamesOfSamplesStayText(t *testing.T) {
	const markup = `"><script>alert('x')<img src=x>`
	own := strings.NewReplacer("Alpha one", markup, "skin", markup)
	page := mustRenderNamed(t, namedText{"taxa.tsv", own.Replace(taxaText)}, namedText{markup + ".presence.tsv", own.Replace(presenceText)})
	expectWords(t, page, "Samples 3", markup+" 20 50.00% 1", markup+" present – ")
}

func TestHeatMapKeepsWhatIsPresent(t *testing.T) {
	files := []namedText{{"s0.presence.tsv", presenceHeader + "species\tspecies 200\t200\tyes\t1\t1\t0.6\t99\t0.6\n"}}
	for i := range 96 {
		files = append(files, namedText{fmt.Sprintf("s%d.report.txt", i), flatReport(100, 900)})
	}
	page := mustRenderNamed(t, files...)
	if rows := strings.Count(page, `scope="row"`); rows != maxHeatRows || !strings.Contains(page, `scope="row" title="species 200"`) {
		t.Errorf("the heat map has %d rows, or lacks the rare species that is present", rows)
	}
	if len(page) > 1<<20 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func FuzzManySamples(f *testing.F) {
	for _, text := range everyFormat {
		f.Add(text, presenceText)
		f.Add(text, text)
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		page, _ := renderNamed(namedText{"a", first}, namedText{"b", second}, namedText{"c", krakenReportText})
		expectNoBrokenMarkup(t, page)
	})
}
