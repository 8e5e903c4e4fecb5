package succinct

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func leadingMembers(members []bool) int {
	if absent := slices.Index(members, false); absent >= 0 {
		return absent
	}
	return len(members)
}

func TestBitmapAgreesWithASliceOfBools(t *testing.T) {
	const size = 320
	rng := rand.New(rand.NewPCG(1, 0))
	for range 100 {
		bitmap := make(Bitmap, BitmapWords(size)+1)
		want := make([]bool, size+64)
		for range rng.IntN(4) {
			from := rng.IntN(size)
			to := from + 1 + rng.IntN(size-from)
			bitmap.Flip(from, to)
			for i := from; i < to; i++ {
				want[i] = !want[i]
			}
		}
		added := rng.IntN(size)
		bitmap.Add(added)
		want[added] = true
		for i := range size {
			window := 1 + rng.IntN(64)
			up := rng.IntN(size - i + 1)
			below := slices.Clone(want[rng.IntN(i+2) : i+1])
			slices.Reverse(below)
			switch {
			case bitmap.Has(i) != want[i]:
				t.Fatalf("Has(%d) is wrong in %x", i, bitmap)
			case (bitmap.Window(i)>>(window-1)&1 == 1) != want[i+window-1]:
				t.Fatalf("Window(%d) at bit %d is wrong in %x", i, window, bitmap)
			case bitmap.CountFrom(i, up) != leadingMembers(want[i:i+up]):
				t.Fatalf("CountFrom(%d, %d) is wrong in %x", i, up, bitmap)
			case bitmap.CountDown(i, len(below)) != leadingMembers(below):
				t.Fatalf("CountDown(%d, %d) is wrong in %x", i, len(below), bitmap)
			}
		}
	}
}
