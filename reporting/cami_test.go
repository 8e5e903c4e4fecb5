package reporting

import (
	"fmt"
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
func evenSample(t *testing.T, lineages ...string) (*Formatter, []classify.Abundance) {
	t.Helper()
	var builder refindex.Builder
	var abundances []classify.Abundance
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
		abundances = append(abundances, classify.Abundance{CopyShare: 1 / float64(len(lineages))})
	}
	index, err := builder.Build(refindex.BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return fixture.Must(NewFormatter(index.Catalog(), Options{})), abundances
}

func TestCAMIFollowsItsSpecification(t *testing.T) {
	f, abundances := evenSample(t,
		"2 domain,10 species,11 strain,12 no rank",
		"2 domain,10 species,13 serotype,14 strain",
		"2 domain,20 species,21 subspecies,22 no rank,23 strain",
		"2 domain,20 species,24 no rank,25 strain,26 strain",
		"2 domain,30 species,31 no rank",
		"2 domain,40 species,41 species,42 strain")
	var out strings.Builder
	if err := f.writeCAMI(&out, "my sample-1.é", abundances); err != nil {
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
	if warning := f.camiWarning(abundances, nil); warning != "" {
		t.Error(warning)
	}
}

func TestAnEmptyCAMIProfileIsExplained(t *testing.T) {
	f, abundances := evenSample(t, "5 genome")
	if warning := f.camiWarning(abundances, nil); !strings.Contains(warning, "no ranks") {
		t.Errorf("without ranks: %q", warning)
	}
	if warning := f.camiWarning(make([]classify.Abundance, 1), nil); !strings.Contains(warning, "no read") {
		t.Errorf("without reads: %q", warning)
	}
}
