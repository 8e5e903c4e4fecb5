package htmlreport

import (
	"regexp"
	"strings"
	"testing"
)

func TestVariantsOfAKrakenReport(t *testing.T) {
	unclassified, classified, _ := strings.Cut(krakenReportText, "\n")
	for _, text := range []string{
		regexp.MustCompile(`\t[URGS]\t`).ReplaceAllString(krakenReportText, "\t900\t70$0"),
		strings.ReplaceAll(krakenReportText, ".00", ""),
		strings.ReplaceAll(krakenReportText, ".00", ",00"),
		strings.Replace(krakenReportText, "\tR\t", "\t-\t", 1),
		strings.NewReplacer("\tU\t", "\tno rank\t", "\tS\t", "\tspecies\t").Replace(krakenReportText),
		strings.TrimSuffix(krakenReportText, "\n"),
		"\n" + krakenReportText + " \n",
		classified + unclassified + "\n",
	} {
		expectWords(t, mustRender(t, nil, text), "Reads 5 Classified 4 80.00%", "Alpha one 2 50.00% Alpha two 1 25.00%")
	}
	page := mustRender(t, nil, "100.00\t7\t7\tU\t0\tunclassified\n")
	expectWords(t, page, "Reads 7 Classified 0 0.00%")
	expectSound(t, page)
}
