package strains

import (
	"maps"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// naiveAlleles returns the genomes of each K-mer that continues a (K−1)-mer which another continues too.
func naiveAlleles(genomes []oracle.Genome, k int) map[string]map[int]bool {
	holders := map[string]map[int]bool{}
	for g, genome := range genomes {
		for _, run := range oracle.NewText([]oracle.Genome{genome}) {
			for at := 0; at+k <= len(run.Bases); at++ {
				if kmer := run.Bases[at:][:k]; holders[kmer] == nil {
					holders[kmer] = map[int]bool{g: true}
				} else {
					holders[kmer][g] = true
				}
			}
		}
	}
	alleles := maps.Clone(holders)
	maps.DeleteFunc(alleles, func(kmer string, _ map[int]bool) bool {
		return !strings.ContainsFunc("ACGT", func(base rune) bool { return byte(base) != kmer[k-1] && holders[kmer[:k-1]+string(base)] != nil })
	})
	return alleles
}

// spell returns the alleles in order.
func (s *Sites) spell() (kmers []string) {
	for _, slot := range s.slots {
		for alleles := slot.alleles; alleles != 0; alleles &= alleles - 1 {
			var letters []byte
			for kmer := s.kmerOf(slot.key | uint64(bits.TrailingZeros8(alleles))); len(letters) < s.k; kmer >>= 2 {
				letters = append(letters, dna.Letters[kmer&3])
			}
			kmers = append(kmers, string(letters))
		}
	}
	return kmers
}

// eachIndex calls check with a view of relatives, which have duplications, inversions and runs of N, in each kind of index.
func eachIndex(t *testing.T, check func(genomes []oracle.Genome, v *organisms.View)) {
	for seed, k := range []int{15, 20, 21, 31} {
		genomes := oracle.Assemblies(oracle.Seeded(seed), []int{5, 70, 20, 1100}[seed], 600, 2)
		for g := range genomes {
			genomes[g].Name += "0" // They are then of one species.
		}
		for _, index := range []*refindex.Index{fixture.PrunedIndex(genomes, refindex.AutoLabels, k), fixture.PrunedShards(t, genomes, 2, k), fixture.Index(genomes[:5], refindex.AutoLabels)} {
			fixture.Must(0, fixture.Must(organisms.New(index)).Visit(0, func(v *organisms.View) error {
				check(genomes[:len(v.Group.Genomes)], v)
				return nil
			}))
		}
	}
}

func TestSitesAndTheirGenomesAreThoseOfAScan(t *testing.T) {
	eachIndex(t, func(genomes []oracle.Genome, v *organisms.View) {
		s, want := NewSites(v), naiveAlleles(genomes, v.K)
		kmers := s.spell()
		if len(want) == 0 || !slices.Equal(slices.Sorted(slices.Values(kmers)), slices.Sorted(maps.Keys(want))) {
			t.Fatalf("K = %d: got %d alleles, want %d", v.K, len(kmers), len(want))
		}
		// A genome's weight is that of its alleles at the markers' sites, where it has only one.
		m, rng, sums := newModel(v, s.NewPileup(), false), oracle.Seeded(1), make([]int, len(genomes))
		for i, at := range s.markers {
			if i > 0 && s.markers[i-1].first == at.first {
				continue
			}
			alleles := site(at, kmers)
			for offset, kmer := range alleles {
				weight := rng.Int32N(100) - 30
				site(at, m.weights)[offset] = weight
				for genome := range want[kmer] {
					if !slices.ContainsFunc(alleles, func(other string) bool { return other != kmer && want[other][genome] }) {
						number, _ := v.Catalog.Find(genomes[genome].Name)
						sums[v.MemberOf(uint32(number))] += int(weight)
					}
				}
			}
		}
		if got := m.weigh(); len(s.markers) == 0 || !slices.Equal(got, sums) {
			t.Fatalf("K = %d: the genomes weigh %v, want %v", v.K, got, sums)
		}
	})
}

func TestAFinderSeesEachAlleleOnceWhoseWindowLiesInAMatch(t *testing.T) {
	eachIndex(t, func(genomes []oracle.Genome, v *organisms.View) {
		s, rng := NewSites(v), oracle.Seeded(1)
		numbers, window := map[string]uint32{}, max(leastWindow, s.k+flank)
		for number, kmer := range s.spell() {
			numbers[kmer] = uint32(number)
		}
		var matches []Match
		got, want := map[[2]int]int{}, map[[2]int]int{} // The keys are an allele and its position.
		for _, run := range oracle.NewText(genomes[:min(len(genomes), 20)]) {
			read, first := run.Bases, len(matches)
			for start, done := 0, 0; done < len(read); start = max(start+1, done-rng.IntN(60)) {
				end := min(done+1+rng.IntN(120), len(read))
				matches, done = append(matches, Match{s, fixture.Pack(read).Bases, dna.Run{Start: start, End: end}, done}), end
			}
			for at := 0; at+window <= len(read); at++ {
				if !slices.ContainsFunc(matches[first:], func(m Match) bool { return m.Start <= at && at+window <= m.End }) {
					continue
				}
				if number, isAllele := numbers[read[at:][:s.k]]; isAllele {
					want[[2]int{int(number), at + s.k - 1}]++
				}
				if number, isAllele := numbers[oracle.ReverseComplement(read[at+window-s.k:][:s.k])]; isAllele {
					want[[2]int{int(number), at + window - s.k}]++
				}
			}
		}
		for _, seen := range new(Finder).Find(matches) {
			got[[2]int{int(seen.Allele), int(seen.At)}]++
		}
		if len(want) == 0 || !maps.Equal(got, want) {
			t.Fatalf("K = %d: got %d different sightings, want %d", v.K, len(got), len(want))
		}
	})
}

func TestTheEndsOfUnitigsHaveNearlyAllTheSitesOfALargeGenome(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 3, smallLength+20_000, 600)
	for g := range genomes {
		genomes[g].Name += "0"
	}
	var alleles [2][]string
	for i, index := range []*refindex.Index{fixture.PrunedIndex(genomes, refindex.PackedLabels, 21), fixture.PrunedShards(t, genomes, 2, 21)} {
		fixture.Must(0, fixture.Must(organisms.New(index)).Visit(0, func(v *organisms.View) error {
			alleles[i] = slices.Sorted(slices.Values(NewSites(v).spell()))
			return nil
		}))
	}
	isFalse := func(kmer string) bool { _, found := slices.BinarySearch(alleles[1], kmer); return !found }
	if slices.ContainsFunc(alleles[0], isFalse) || len(alleles[0]) < len(alleles[1])*99/100 || len(alleles[0]) < 3000 {
		t.Errorf("the ends give %d alleles, and all K-mers %d", len(alleles[0]), len(alleles[1]))
	}
}
