package htmlreport

import (
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// These are the outputs of one run of five reads.
const (
	krakenReportText = " 20.00\t1\t1\tU\t0\tunclassified\n 80.00\t4\t0\tR\t1\troot\n 80.00\t4\t1\tG\t10\t  Alpha\n" +
		" 40.00\t2\t2\tS\t11\t    Alpha one\n 20.00\t1\t1\tS\t12\t    Alpha two\n"
	callsText = callsHeader + "a\tC\t11\tAlpha one\tspecies\t100\t9\t0\t100\t100\tg1\nb\tC\t11\tAlpha one\tspecies\t100\t9\t0\t60\t90\tg1\n" +
		"c\tC\t12\tAlpha two\tspecies\t100\t9\t0\t40\t70\tg2\nd\tC\t10\tAlpha\tgenus\t100\t9\t0\t30\t30\tg1,g2\ne\tU\t0\tunclassified\tno rank\t100\t0\t0\t0\t0\t\n"
	krakenCallsText = "C\ta\t11\t100\t11:100\nC\tb\t11\t100\t11:100\nC\tc\t12\t100\t12:100\nC\td\t10\t100\t10:100\nU\te\t0\t100\t0:100\n"
	abundanceText   = abundanceHeader + "genome\tg2\t12\t1.00\t0.25\t0.4\ngenome\tg1\t11\t3.00\t0.75\t0.6\ngenome\tabsent\t11\t0.00\t0\t0\nspecies\tAlpha one\t11\t3.00\t0.75\t0.6\n"
	summaryText     = "{\n\"version\": \"v1\", \"sample\": \"gut\", \"index\": {\"checksum\": \"abc\"},\n\"counts\": {\"reads\": 5, \"bases\": 1500, \"classified\": 4, \"unclassified\": 1}\n}\n"
	memsText        = "read_id\tstart\tend\tcount\tgenomes\tpositions\na\t0\t25\t1\tg1\tg1:c:0:+\na\t10\t100\t1\tg1\tg1:c:9:+\n"
	msText          = msHeader + "a\t7\t3,2,2,1,0,2,1\nnone\t0\t\n'=b\t2\t0,0\n"
	spumoniText     = ">a\n3 2 2 1 0 2 1 \n>none\n\n>=b\n0 0 \n"
)

var everyFormat = []string{presenceText, verdictsText, taxaText, krakenReportText, callsText, krakenCallsText, abundanceText, summaryText, memsText, msText, spumoniText}

// render returns the page for files called f0, f1 and so on.
func render(readIDs []string, files ...string) (string, error) {
	r := New(readIDs)
	for i, text := range files {
		if err := r.Add(fmt.Sprint("f", i), strings.NewReader(text)); err != nil {
			return "", err
		}
	}
	var page strings.Builder
	err := r.Write(&page, "")
	return page.String(), err
}

func mustRender(t *testing.T, readIDs []string, files ...string) string {
	t.Helper()
	page, err := render(readIDs, files...)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

var tags = regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)

// expectWords checks the text that a person sees.
func expectWords(t *testing.T, page string, phrases ...string) {
	t.Helper()
	words := strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(page, " "))), " ")
	for _, phrase := range phrases {
		if !strings.Contains(words, phrase) {
			t.Errorf("the page lacks %q:\n%.3000s", phrase, words)
		}
	}
}

func TestEachFormatAlone(t *testing.T) {
	const counts = "Classified 4 80.00%"
	profiles := []string{"Matches: 3; median 2; longest 3.", "a Length 7; the longest match, of 3, starts at 0.", "none Length 0; no match.", " =b Length 2; no match."}
	for text, phrases := range map[string][]string{
		krakenReportText: {counts, "Species with reads 2", "Alpha one 2 50.00% Alpha two 1 25.00% classified at other ranks 1 25.00%",
			"root R 1 4 100.00% Alpha G 10 4 100.00% Alpha one S 11 2 50.00%"},
		callsText:       {counts, "Alpha one 2 50.00% Alpha 1 25.00%", "Matches: 4; median 40; longest 100."},
		krakenCallsText: {counts, "taxid 11 2 50.00%"},
		abundanceText:   {"Alpha one 3 75.00% 60.00%", "Copies g1 3 75.00% 60.00% g2 1 25.00% 40.00%"},
		summaryText:     {"gut · dawgma report", "Reads 5 1,500 bases " + counts, "checksum abc"},
		memsText:        {"Matches: 2; median 25; longest 90."},
		msText:          profiles,
		spumoniText:     profiles,
	} {
		page := mustRender(t, nil, text)
		expectWords(t, page, phrases...)
		if mustRender(t, nil, strings.ReplaceAll(text, "\n", "\r\n")+"\r\n") != page {
			t.Errorf("CRLF and a blank line change the page of %q", text)
		}
	}
}

func TestEmptySample(t *testing.T) {
	page := mustRender(t, nil, "  0.00\t0\t0\tU\t0\tunclassified\n  0.00\t0\t0\tR\t1\troot\n", callsHeader, msHeader, "", abundanceHeader+"genome\tg\t1\t0.00\t0\t0\n")
	expectWords(t, page, "Reads 0 Classified 0 0.00%", "Composition No read was classified.", "There are no matches.")
	expectWords(t, mustRender(t, nil, ""), "There are no reads.")
	expectSound(t, page)
}

// expectSound checks what holds for any page whose names lack these words.
func expectSound(t *testing.T, page string) {
	t.Helper()
	if found := regexp.MustCompile(`NaN|Inf\b|ZgotmplZ|<script|<img|<link|url\(|href="[^#]`).FindString(page); found != "" {
		t.Errorf("the page holds %q", found)
	}
	if !strings.Contains(page, `content="default-src 'none';`) {
		t.Error("the page lacks its content security policy")
	}
}

func TestNamesStayText(t *testing.T) {
	const markup = `</title><script>alert('x')</script>&amp;<img src=x>`
	own := strings.NewReplacer("Alpha one", `'"`+markup, "g1", "'=cmd()", "\na\t", "\n"+markup+"\t")
	page := mustRender(t, nil, strings.ReplaceAll(krakenReportText, "Alpha\n", markup+"\n"), own.Replace(abundanceText), own.Replace(msText), strings.ReplaceAll(summaryText, "gut", markup))
	expectWords(t, page, markup+" · dawgma report", markup+" G 10", ` "`+markup+" 3 75.00%", " =cmd() 3", markup+" Length 7")
	expectSound(t, page)
	expectWords(t, mustRender(t, nil, own.Replace(callsText)), ` "`+markup+" 2 50.00%")
	page = mustRender(t, nil, strings.Replace(verdictsText, "shared: Whole", "shared: "+markup, 1))
	expectWords(t, page, "explained by "+markup)
	expectSound(t, page)
}

func TestChosenReads(t *testing.T) {
	many := strings.Repeat(">other\n1 \n", 10) + spumoniText
	if page := mustRender(t, nil, many); strings.Count(page, "<h3>other") != defaultProfiles || strings.Contains(page, "<h3>a<") {
		t.Error("the default is not the first reads")
	}
	if page := mustRender(t, []string{"a", "=b"}, many); strings.Contains(page, "<h3>other") || !strings.Contains(page, "<h3>a<") || !strings.Contains(page, "<h3>=b<") {
		t.Error("the chosen reads are not those plotted")
	}
	for text, want := range map[string]string{msText: `has the id ["zz"]`, callsText: "no input holds matching statistics"} {
		if _, err := render([]string{"a", "zz"}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFaults(t *testing.T) {
	withoutLast := func(text string) string { return text[:strings.LastIndex(text[:len(text)-1], "\n")+1] }
	for want, files := range map[string][]string{
		"f0: line 1: not an output":                      {">read\nACGT\n"},
		"f0: line 6: the file ends inside this line":     {strings.TrimSuffix(callsText, "\n")},
		"f0: line 7: the row has 2 columns, not 11":      {callsText + "f\tC\n"},
		`f0: line 3: the longest_match "-6"`:             {strings.Replace(callsText, "\t60\t", "\t-6\t", 1)},
		`f0: line 6: the status "X"`:                     {krakenCallsText + "X\tf\t1\t1\t0:1\n"},
		`f0: line 4: "Alpha" has 4 reads, but its rows`:  {withoutLast(krakenReportText)},
		"f0: line 1: the report has no row for the root": {" 20.00\t1\t1\tU\t0\tunclassified\n"},
		`f0: line 3: "Alpha" is indented too far`:        {strings.Replace(krakenReportText, "  Alpha", "    Alpha", 1)},
		"f0: line 2: the genomes' read shares add up to": {abundanceHeader + "genome\tg\t1\t1\t0.25\t0.4\n"},
		`f0: line 2: "NaN" in column 4`:                  {abundanceHeader + "genome\tg\t1\tNaN\t1\t1\n"},
		"f0: line 3: unexpected end of JSON":             {withoutLast(summaryText)},
		"f0: line 1: this JSON is not from classify":     {"{}"},
		"f0: line 4: the match ends at 5":                {memsText + "a\t5\t5\t1\tg\n"},
		`f0: line 5: the read "c" has 3 bases, but 2`:    {msText + "c\t3\t2,1\n"},
		"f0: line 5: found ',' where a digit":            {msText + "c\t3\t2,,1\n"},
		"f0: line 8: the file ends inside this line":     {spumoniText + ">c\n"},
		"f1: line 5: the file ends with 4 reads":         {summaryText, withoutLast(callsText)},
		"f0 and f1 both hold matching statistics: give":  {msText, spumoniText},
	} {
		if _, err := render(nil, files...); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCutsAreNoticed(t *testing.T) {
	for _, text := range everyFormat {
		for end := 1; end < len(text); end++ {
			// Only some formats can tell a cut between lines. JSON and a report need no last break.
			mayPass := text[end-1] == '\n' || text[end-1] == '}'
			if text == krakenReportText {
				mayPass = end == 1 || end > strings.Index(text, "Alpha two")
			}
			if _, err := render(nil, text[:end]); err == nil && !mayPass {
				t.Errorf("%q passes", text[:end])
			}
		}
		for _, good := range []string{text, text + strings.Repeat("\n", tsv.BufferSize)} {
			failing := io.MultiReader(strings.NewReader(good), iotest.ErrReader(io.ErrUnexpectedEOF))
			if New(nil).Add("f", failing) == nil {
				t.Errorf("a failed read after %q passes", text)
			}
		}
	}
}

func FuzzReaders(f *testing.F) {
	for _, text := range everyFormat {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		page, err := render(nil, text)
		if err != nil && !strings.HasPrefix(err.Error(), "f0: line ") {
			t.Errorf("the error has no place: %v", err)
		}
		expectNoBrokenMarkup(t, page)
	})
}

var (
	notANumber = regexp.MustCompile(`="[^"]*(NaN|Inf|ZgotmplZ)`)
	// These attributes hold names, which may be any words.
	tooltips = regexp.MustCompile(` title="[^"]*"`)
)

// expectNoBrokenMarkup checks what holds for a page with any names.
func expectNoBrokenMarkup(t *testing.T, page string) {
	t.Helper()
	markup := tooltips.ReplaceAllString(strings.Join(tags.FindAllString(page, -1), ""), "")
	if strings.Contains(page, "<script") || notANumber.MatchString(markup) {
		t.Errorf("the page is unsound:\n%s", page)
	}
}
