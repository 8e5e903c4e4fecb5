package colour

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// checkLeaders takes every level from next, and compares it with the plain counts.
func checkLeaders(t *testing.T, counts []int, next func() (int, []Word)) {
	t.Helper()
	for {
		best := slices.Max(counts)
		count, words := next()
		if count != best {
			t.Fatalf("the highest count is %d, want %d", count, best)
		}
		if best == 0 {
			return
		}
		var got, want []uint32
		for _, word := range words {
			got = succinct.AppendMembers(got, word.Number, word.Genomes)
		}
		for genome := range counts {
			if counts[genome] == best {
				want, counts[genome] = append(want, uint32(genome)), 0
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("the genomes with the count %d are %v, want %v", best, got, want)
		}
	}
}

func TestATallyEqualsPlainCounts(t *testing.T) {
	rng := oracle.Seeded(1)
	var tally Tally
	for range 600 {
		genomes := 65 + rng.IntN(1<<rng.IntN(13))
		counts, sets, weights := make([]int, genomes), make([]Set, 1+rng.IntN(1<<rng.IntN(7))), []int32{}
		mostListed, hasBitmaps := 1<<rng.IntN(8), rng.IntN(2) == 0
		for i := range sets {
			weights = append(weights, 1+rng.Int32N(1<<rng.IntN(9)))
			members := make([]uint64, bitmapWords(genomes)/2)
			if hasBitmaps && rng.IntN(2) == 0 {
				for range genomes {
					succinct.Bitmap(members).Add(rng.IntN(genomes))
				}
				sets[i].Bitmap = slices.Clone(members)
			}
			listed := rng.Perm(genomes)[:min(1+rng.IntN(mostListed), genomes)]
			slices.Sort(listed)
			for _, genome := range listed {
				if succinct.Bitmap(members).Has(genome) || sets[i].Bitmap != nil && i%3 == 0 {
					continue
				}
				succinct.Bitmap(members).Add(genome)
				if i%2 == 0 {
					sets[i].List = append(sets[i].List, uint32(genome))
				} else {
					sets[i].Short = append(sets[i].Short, uint16(genome))
				}
			}
			for _, genome := range (Set{Bitmap: members}).Append(nil) {
				counts[genome] += int(weights[i])
			}
		}
		tally.Count(genomes, sets, weights)
		checkLeaders(t, counts, tally.Leaders)
	}
}

func TestAWordTallyEqualsPlainCounts(t *testing.T) {
	rng := oracle.Seeded(2)
	var tally WordTally
	for range 300 {
		counts, sets := make([]int, 64), 1+rng.IntN(1<<rng.IntN(8))
		const heaviest = 9
		tally.Reset(heaviest * sets)
		for range sets {
			genomes, weight := rng.Uint64()&rng.Uint64(), 1+rng.Int32N(heaviest)
			for tally.Add(genomes, weight); genomes != 0; genomes &= genomes - 1 {
				counts[bits.TrailingZeros64(genomes)] += int(weight)
			}
		}
		checkLeaders(t, counts, func() (int, []Word) {
			count, leaders := tally.Leaders()
			return count, []Word{{0, leaders}}
		})
	}
}
