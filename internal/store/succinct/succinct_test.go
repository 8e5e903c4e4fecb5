package succinct

import (
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestIntsOfEveryWidth(t *testing.T) {
	rng := oracle.Seeded(1)
	for width := range 56 {
		values, least := make([]int, rng.IntN(4*intsBlock)), rng.IntN(1<<55)
		for i := range values {
			values[i] = least + rng.IntN(1<<width)
		}
		packed := IntsOf(values)
		if packed.Len() != len(values) {
			t.Fatalf("length %d, want %d", packed.Len(), len(values))
		}
		for i, want := range values {
			if got := packed.At(i); got != want {
				t.Fatalf("width %d: value %d is %d, want %d", width, i, got, want)
			}
		}
	}
}

func TestBitsRank(t *testing.T) {
	rng := oracle.Seeded(2)
	for _, n := range []int{0, 1, lineBits - 1, lineBits, 5 * lineBits, 3000} {
		set, members := NewBits(n), make([]bool, n+1)
		for range n {
			i := rng.IntN(n)
			set.Add(i)
			members[i] = true
		}
		size, rank := set.Seal(), 0
		for i, member := range members {
			if set.Has(i) != member || set.Rank(i) != rank {
				t.Fatalf("at %d of %d: has %v with rank %d, want %v and %d", i, n, set.Has(i), set.Rank(i), member, rank)
			}
			if member {
				rank++
			}
		}
		if size != rank {
			t.Fatalf("size %d, want %d", size, rank)
		}
	}
}
