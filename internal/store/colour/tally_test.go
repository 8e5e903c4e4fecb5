package colour

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// checkLeaders takes every level from next, and compares it with the plain counts.
func checkLeaders(t *testing.T, counts []int, next func() (int, Words)) {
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
		got, want := words.Append(nil), []uint32(nil)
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
		stored, members := randomSets(t, rng, genomes, 1+rng.IntN(1<<rng.IntN(6)))
		for i := range sets {
			id := rng.IntN(len(members))
			sets[i], weights = stored.At(id), append(weights, 1+rng.Int32N(1<<rng.IntN(9)))
			for _, genome := range members[id] {
				counts[genome] += int(weights[i])
			}
		}
		tally.Count(genomes, sets, weights)
		checkLeaders(t, counts, func() (int, Words) { return tally.Next(), tally.Leaders() })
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
		checkLeaders(t, counts, func() (int, Words) {
			count, leaders := tally.Leaders()
			return count, Words{{0, leaders}}
		})
	}
}
