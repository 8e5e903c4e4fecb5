package reporting

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/refindex"
)

// evenSample returns equal shares of genomes with the given lineages, whose steps
// are written as "taxid rank".
func evenSample(t *testing.T, lineages ...string) (*Formatter, *Sample) {
	t.Helper()
	var builder refindex.Builder
	var abundances []abundance
	for i, text := range lineages {
		var lineage []refindex.Taxon
		for step := range strings.SplitSeq(text, ",") {
			digits, rank, _ := strings.Cut(step, " ")
			id, _ := strconv.Atoi(digits)
			lineage = append(lineage, refindex.Taxon{ID: uint32(id), Name: "n" + digits, Rank: rank})
		}
		if err := builder.AddGenome(fmt.Sprint("g", i), lineage); err != nil {
			t.Fatal(err)
		}
		if err := builder.AddSequence("chr", []byte("GATTACA")); err != nil {
			t.Fatal(err)
		}
		abundances = append(abundances, abundance{1, 1 / float64(len(lineages))})
	}
	index, err := builder.Build(refindex.BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return fixture.Must(NewFormatter(index.Catalog(), Options{})), sampleOf(0, abundances...)
}

func TestCAMIFollowsItsSpecification(t *testing.T) {
	f, sample := evenSample(t,
		"2 domain,10 species,11 strain,12 no rank",
		"2 domain,10 species,13 serotype,14 strain",
		"2 domain,20 species,21 subspecies,22 no rank,23 strain",
		"2 domain,20 species,24 no rank,25 strain,26 strain",
		"2 domain,30 species,31 no rank",
		"2 domain,40 species,41 species,42 strain")
	var out strings.Builder
	sample.Name, sample.Warn = "my sample-1.é", func(warning string) { t.Error(warning) }
	if err := f.writeCAMI(&out, sample); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	if lines[0] != "@SampleID:my_sample_1._" {
		t.Error(lines[0])
	}
	var strains []string
	sums := map[string]int{}
	for _, line := range lines[4:] {
		cells := strings.Split(line, "\t")
		millionths, _ := strconv.Atoi(strings.Replace(cells[4], ".", "", 1))
		sums[cells[1]] += millionths
		if cells[1] == "strain" {
			strains = append(strains, strings.TrimPrefix(cells[2], "2||||||"))
		}
	}
	if want := []string{"10|11", "10|14", "20|23", "20|25", "30|31", "40|42"}; !slices.Equal(strains, want) {
		t.Errorf("the strains are %q", strains)
	}
	if sums["superkingdom"] != 100e6 || sums["species"] != 100e6 || sums["strain"] != 100e6 {
		t.Errorf("the ranks sum to %v", sums)
	}
}

func TestAnEmptyCAMIProfileIsExplained(t *testing.T) {
	f, withoutRanks := evenSample(t, "5 genome")
	for want, sample := range map[string]*Sample{"no ranks": withoutRanks, "no read": sampleOf(1), "nothing is present": {Classified: 1, Composition: new(classify.Composition)}} {
		var warning string
		sample.Warn = func(message string) { warning = message }
		if fixture.Must(0, f.writeCAMI(io.Discard, sample)); !strings.Contains(warning, want) {
			t.Errorf("got %q, want %q", warning, want)
		}
	}
}

func TestNoCladeOfAMetaPhlAnProfileRepeats(t *testing.T) {
	f, sample := evenSample(t, "2 domain,3 no rank,10 species", "2 domain,4 no rank,20 species")
	for taxon := range f.taxa {
		f.taxa[taxon].Name = "uncultured"
	}
	rows := strings.Split(string(written(func(w io.Writer) error { return f.writeMPA(w, sample) })), "\n")[3:]
	if len(rows) != 7+2+1 || !strings.HasSuffix(rows[6], "|s__uncultured\t2||||||\t100.00000\t") {
		t.Errorf("got %q", rows)
	}
}
