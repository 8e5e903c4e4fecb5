package colour

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestUnionsAreExactAndStoredOnce(t *testing.T) {
	for _, genomes := range []int{1, 64, 65, 200, 600, 100_000} {
		rng, in := oracle.Seeded(genomes), NewInterner(genomes)
		members, numbers := map[uint32][]uint32{}, map[string]uint32{}
		for range 1500 {
			var sets, extra []uint32
			for range min(len(members), rng.IntN(4)) {
				sets = append(sets, uint32(rng.IntN(len(members))))
			}
			for len(extra)+len(sets) == 0 || rng.IntN(3) == 0 {
				extra = append(extra, uint32(rng.IntN(genomes)))
			}
			want := slices.Clone(extra)
			for _, id := range sets {
				want = append(want, members[id]...)
			}
			slices.Sort(want)
			want = slices.Compact(want)
			id := in.Union(sets, extra)
			if earlier, seen := numbers[fmt.Sprint(want)]; seen && earlier != id || !seen && members[id] != nil {
				t.Fatalf("%d genomes: %v got number %d", genomes, want, id)
			}
			members[id], numbers[fmt.Sprint(want)] = want, id
		}
		stored, additions := in.Sets(), 0
		for id, want := range members {
			if got := stored.At(int(id)).Append(nil); !slices.Equal(got, want) {
				t.Fatalf("%d genomes: set %d is %v, want %v", genomes, id, got, want)
			}
			if set := stored.At(int(id)); set.Bitmap != nil && set.List != nil {
				additions++
			}
		}
		if genomes == 600 && additions == 0 {
			t.Error("no set was stored as an addition to another")
		}
	}
}
