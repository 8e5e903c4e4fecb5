//go:build interop

package interop

import (
	"encoding/json"
	"encoding/xml"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestToolsReadOurReports(t *testing.T) {
	w := classifySamples(t)
	t.Run("MultiQC", w.testMultiQC)
	t.Run("taxpasta", w.testTaxpasta)
	t.Run("Krona", w.testKrona)
	t.Run("MetaPhlAn's readers", w.testMPA)
	t.Run("biom", w.testBIOM)
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func (w workspace) testMultiQC(t *testing.T) {
	// No module is named, so MultiQC has to recognise the reports by itself.
	multiqc := func(outdir string, reports ...string) string {
		flags := []string{"--strict", "--no-version-check", "--no-ai", "--no-megaqc-upload", "--outdir", outdir}
		return w.run(t, "multiqc", append(flags, reports...)...)
	}
	log := multiqc("all", "mixed.report", "foreign.report", "empty.report", "flat.report")
	type byRankAndName = map[string]map[string]int
	var data struct {
		Raw struct {
			Kraken map[string]byRankAndName `json:"multiqc_kraken"`
		} `json:"report_saved_raw_data"`
		General struct {
			Kraken map[string]map[string]float64 `json:"kraken"`
		} `json:"report_general_stats_data"`
	}
	if err := json.Unmarshal([]byte(w.read(t, "all/multiqc_data/multiqc_data.json")), &data); err != nil {
		t.Fatal(err)
	}
	expect(t, "reads by clade", data.Raw.Kraken, map[string]byRankAndName{
		"mixed": {
			"U": {"unclassified": 20}, "R": {"root": 180}, "D": {"Bacteria": 160, "Viruses": 20}, "K": {"Testati": 160},
			"P": {"Testota": 160}, "C": {"Testia": 160}, "O": {"Testales": 160}, "F": {"Testaceae": 160}, "G": {"Testus": 160},
			"S": {"Testus primus": 90, "Testus sp. 'b' (2)": 30, "Test virus": 20},
		},
		"foreign": {"U": {"unclassified": 20}, "R": {"root": 0}},
		"flat":    {"U": {"unclassified": 20}, "R": {"root": 180}},
	})
	expect(t, "percentages", data.General.Kraken["mixed"], map[string]float64{"pct_top_one": 45, "pct_top_n": 70, "pct_unclassified": 10})

	// By design it parses a report of no reads, says so, and leaves the sample out.
	const skipped = "No reads found in empty.report"
	if !strings.Contains(log, skipped) {
		t.Errorf("the empty sample was not recognised:\n%s", log)
	}
	if log = multiqc("alone", "empty.report"); !strings.Contains(log, skipped) || !strings.Contains(log, "No analysis results found") {
		t.Errorf("with the empty sample alone:\n%s", log)
	}
}

func (w workspace) testTaxpasta(t *testing.T) {
	rows := func(name string) map[string]string {
		byTaxid := map[string]string{}
		for line := range strings.Lines(w.read(t, name)) {
			cells := strings.Fields(line)
			byTaxid[cells[0]] = strings.Join(cells[1:], " ")
		}
		return byTaxid
	}
	// It warns if the percentages of unclassified and root do not add up to 100,
	// which those of an empty sample cannot.
	for sample, want := range map[string]bool{"mixed": false, "foreign": false, "flat": false, "empty": true} {
		log := w.run(t, "taxpasta", "standardise", "--profiler", "kraken2", "--output", sample+".tsv", sample+".report")
		expect(t, "a warning for "+sample, strings.Contains(log, "compositionality"), want)
	}
	expect(t, "the empty sample", rows("empty.tsv"), map[string]string{"taxonomy_id": "count", "0": "0", "1": "0"})
	expect(t, "reads at the root without a taxonomy", rows("flat.tsv")["1"], "40")

	w.run(t, "taxpasta", "merge", "--profiler", "kraken2", "--output", "merged.tsv", "mixed.report", "foreign.report", "empty.report")
	want := map[string]string{"taxonomy_id": "mixed foreign empty", "0": "20 20 0", "60": "40 0 0", "611": "90 0 0", "62": "30 0 0", "70": "20 0 0"}
	for _, ancestor := range strings.Fields("1 131567 2 10 20 30 40 50 61 10239") {
		want[ancestor] = "0 0 0"
	}
	expect(t, "direct reads", rows("merged.tsv"), want)
}

type kronaNode struct {
	Name     string      `xml:"name,attr"`
	Reads    int         `xml:"magnitude>val"`
	Children []kronaNode `xml:"node"`
}

// flatten records the reads of each node under "parent/name".
func (n kronaNode) flatten(parent string, reads map[string]int) {
	reads[parent+"/"+n.Name] = n.Reads
	for _, child := range n.Children {
		child.flatten(n.Name, reads)
	}
}

func (w workspace) testKrona(t *testing.T) {
	// The estimate shares out the 40 reads of the core as 90 to 30.
	for sample, want := range map[string]map[string]int{
		"mixed": {
			"/all": 200, "all/unclassified": 20, "all/Viruses": 20, "Viruses/Test virus": 20, "Test virus/virus": 20,
			"all/cellular organisms": 160, "cellular organisms/Bacteria": 160, "Bacteria/Testati": 160, "Testati/Testota": 160,
			"Testota/Testia": 160, "Testia/Testales": 160, "Testales/Testaceae": 160, "Testaceae/Testus": 160,
			"Testus/Testus primus": 120, "Testus primus/Testus primus K-1": 120, "Testus primus K-1/primus": 120,
			"Testus/Testus sp. 'b' (2)": 40, "Testus sp. 'b' (2)/other": 40,
		},
		"flat":    {"/all": 200, "all/unclassified": 20, "all/primus": 120, "all/other": 40, "all/virus": 20},
		"foreign": {"/all": 20, "all/unclassified": 20},
		"empty":   {"/all": 0, "all/unclassified": 0},
	} {
		w.run(t, "ktImportText", "-o", sample+".html", sample+".krona")
		var chart struct {
			Root kronaNode `xml:"node"`
		}
		data := regexp.MustCompile(`(?ms)^ *<krona .*</krona>`).FindString(w.read(t, sample+".html"))
		if err := xml.Unmarshal([]byte(data), &chart); err != nil {
			t.Fatalf("%s: %v", sample, err)
		}
		got := map[string]int{}
		chart.Root.flatten("", got)
		expect(t, sample, got, want)
	}
}

// Of the genome copies in mixed, 60% are of the first species, and 20% of each of two others.
func (w workspace) testMPA(t *testing.T) {
	for _, sample := range []string{"mixed", "flat", "empty"} {
		log := w.run(t, "taxpasta", "standardise", "--profiler", "metaphlan", "--output", sample+".mpa.tsv", sample+".mpa.txt")
		expect(t, "a warning that the ranks of "+sample+" do not add up", strings.Contains(log, "compositionality"), false)
	}
	// taxpasta counts in millionths of a percent.
	percents := map[string]float64{}
	for line := range strings.Lines(w.read(t, "mixed.mpa.tsv")) {
		cells := strings.Fields(line)
		count, _ := strconv.ParseFloat(cells[1], 64)
		percents[cells[0]] = math.Round(count / 1e6)
	}
	expect(t, "taxpasta's rows", []float64{percents["2"], percents["61"], percents["70"]}, []float64{80, 60, 20})

	w.run(t, "multiqc", "--strict", "--no-version-check", "--no-ai", "--no-megaqc-upload", "--outdir", "mpa", "mixed.mpa.txt")
	var data struct {
		Raw struct {
			Samples map[string][]struct {
				Rank    string  `json:"tax_rank"`
				Name    string  `json:"taxonomy"`
				Percent float64 `json:"rel_abundance"`
			} `json:"multiqc_metaphlan"`
		} `json:"report_saved_raw_data"`
	}
	if err := json.Unmarshal([]byte(w.read(t, "mpa/multiqc_data/multiqc_data.json")), &data); err != nil {
		t.Fatal(err)
	}
	species := map[string]float64{}
	for _, rows := range data.Raw.Samples {
		for _, row := range rows {
			if row.Rank == "s" {
				species[row.Name] = math.Round(row.Percent)
			}
		}
	}
	expect(t, "species", species, map[string]float64{"Testus_primus": 60, "Testus_sp_b_2": 20, "Test_virus": 20})
}

func (w workspace) testBIOM(t *testing.T) {
	w.run(t, "biom", "validate-table", "--input-fp", "taxa.biom")
	w.run(t, "biom", "convert", "--input-fp", "taxa.biom", "--output-fp", "biom.tsv", "--to-tsv", "--header-key", "taxonomy")
	const genus = "k__Bacteria; p__Testota; c__Testia; o__Testales; f__Testaceae; g__Testus; s__"
	expect(t, "the table", strings.Split(strings.TrimSpace(w.read(t, "biom.tsv")), "\n")[1:], []string{
		"#OTU ID\tmixed\tforeign\tempty\ttaxonomy",
		"70\t20.0\t0.0\t0.0\tk__Viruses; p__; c__; o__; f__; g__; s__Test virus",
		"60\t40.0\t0.0\t0.0\t" + genus,
		"61\t90.0\t0.0\t0.0\t" + genus + "Testus primus",
		"62\t30.0\t0.0\t0.0\t" + genus + "Testus sp. 'b' (2)",
	})
}
