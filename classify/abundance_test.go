package classify

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func TestAbundancesOfCloseStrains(t *testing.T) {
	for seed := range 3 {
		rng := oracle.Seeded(seed)
		genomes := oracle.Family(rng, 5, 40_000, 40)
		genomes[4].Contigs[0] = oracle.Random(rng, "ACGT", 10_000)
		truth := []float64{0.4, 0, 0.1, 0.3, 0.2}
		index := fixture.Index(genomes, refindex.PackedLabels)
		c, profile := newTester(index, Options{}, everything), NewProfile(index.Catalog(), true)
		for g, share := range truth {
			var reads []string
			for seq := genomes[g].Contigs[0]; len(reads) < int(50_000*share); {
				reads = append(reads, oracle.Mutate(rng, seq[rng.IntN(len(seq)-150):][:150], rng.IntN(4)/3))
			}
			part := NewProfile(index.Catalog(), true)
			part.Add(c.Classify(pack(reads...), false))
			profile.Merge(part)
		}
		abundances, _ := profile.Estimate()
		distance := 0.0
		for g, a := range abundances {
			distance += math.Abs(a.ReadShare - truth[g])
		}
		// The short genome has a fifth of the reads and a quarter of the length.
		if distance > 0.05 || abundances[1].ReadShare > 0.01 || math.Abs(abundances[4].CopyShare-0.5) > 0.005 || math.Abs(abundances[4].Reads-10_000) > 1 {
			t.Errorf("seed %d: L1 error %.3f in %+v", seed, distance, abundances)
		}
	}
}

// Only a twentieth of the genomes is read. The second differs there in one base, and the third is
// the first with a masked end.
func TestNeitherErrorsNorRaggedEndsWinAShare(t *testing.T) {
	rng := oracle.Seeded(1)
	genome := oracle.Random(rng, "ACGT", 12_000)
	second := genome[:1000] + oracle.ReverseComplement(genome[1000:1001]) + genome[1001:]
	genomes := oracle.Named(genome, second, genome[:11_900]+strings.Repeat("N", 100))
	for g := range genomes {
		genomes[g].Name = fmt.Sprint("g", 3*g)
	}
	index := fixture.PrunedIndex(genomes, refindex.PackedLabels, 15)
	reads := sequencer{150, 0.02, 17}.reads(rng, genome[700:1300], 3000)
	profile := NewProfile(index.Catalog(), true)
	profile.Add(newTester(index, Options{}, everything).Classify(pack(reads...), false))
	if a, _ := profile.Estimate(); a[1].ReadShare > 0.003 || a[0].ReadShare < 0.49 {
		t.Errorf("got %+v, want the first genome to have as much as the third, and the second nothing", a)
	}
}

// The first strain has an island of a fiftieth of its length, which is no ragged end.
func TestAnIslandCountsInAGenomesLength(t *testing.T) {
	rng := oracle.Seeded(1)
	core := oracle.Random(rng, "ACGT", 100_000)
	genomes := []oracle.Genome{{Name: "g0", Contigs: []string{core + oracle.Random(rng, "ACGT", 1900)}}, {Name: "g3", Contigs: []string{core}}}
	index := fixture.PrunedIndex(genomes, refindex.PackedLabels, 21)
	s := sequencer{length: 150}
	reads := append(s.reads(rng, genomes[0].Contigs[0], 20), s.reads(rng, core, 20)...)
	profile := NewProfile(index.Catalog(), true)
	profile.Add(newTester(index, Options{}, everything).Classify(pack(reads...), false))
	if a, _ := profile.Estimate(); math.Abs(a[0].ReadShare-0.5) > 0.1 {
		t.Errorf("got %+v, want half for each", a)
	}
}

func TestTheSegmentsOfAVirusAreOneCopy(t *testing.T) {
	segment := func(name string) index.Genome {
		return index.Genome{Length: 1000, Role: index.Role{Molecule: "segment " + name}}
	}
	catalog := &index.Catalog{Genomes: []index.Genome{segment("1"), segment("2"), {Length: 2500, Ambiguous: 500}}}
	abundances := []Abundance{{ReadShare: 0.25}, {ReadShare: 0.25}, {ReadShare: 0.5}}
	setCopyShares(abundances, catalog, false)
	if abundances[0].CopyShare != 0.25 || abundances[2].CopyShare != 0.5 {
		t.Errorf("got %+v, want each virus to have half of the copies", abundances)
	}
}
