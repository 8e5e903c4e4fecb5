package colour

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestUnionsAreExactAndStoredOnce(t *testing.T) {
	for i, genomes := range []int{1, 1, 64, 64, 65, 65, 200, 200, 600, 600, 32_768, 32_768, 100_000, 100_000} {
		compact := i%2 == 1
		rng, in := oracle.Seeded(genomes), NewInterner(genomes, compact)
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
		if stored.Narrow != (compact && genomes > 64 && genomes <= 32_768) {
			t.Errorf("%d genomes: narrow words: %v", genomes, stored.Narrow)
		}
		for id, want := range members {
			bitmap := NewBitmap(genomes)
			stored.At(int(id)).AddTo(bitmap)
			if got := (Set{Bitmap: bitmap}).Append(nil); !slices.Equal(got, want) || stored.At(int(id)).Size() != len(want) {
				t.Fatalf("%d genomes: set %d adds %v, want %v", genomes, id, got, want)
			}
			if got := stored.At(int(id)).Append(nil); !slices.Equal(got, want) {
				t.Fatalf("%d genomes: set %d is %v, want %v", genomes, id, got, want)
			}
			if set := stored.At(int(id)); set.Bitmap != nil && len(set.List)+len(set.Short) > 0 {
				additions++
			}
		}
		if genomes == 600 && additions == 0 {
			t.Error("no set was stored as an addition to another")
		}
	}
}

// The sets are too many for the cache, and their offsets for 16 bits.
func TestAppendAllGivesWhatAtDoes(t *testing.T) {
	for _, compact := range []bool{false, true} {
		rng, in := oracle.Seeded(1), NewInterner(600, compact)
		ids, want := []int32{int32(in.Union(nil, []uint32{0}))}, [][]uint32{{0}}
		for len(ids) < 40_000 {
			earlier := len(ids) - 1 - rng.IntN(min(len(ids), 1000))
			extra := []uint32{uint32(rng.IntN(600)), uint32(rng.IntN(600))}
			ids = append(ids, int32(in.Union([]uint32{uint32(ids[earlier])}, extra)))
			want = append(want, slices.Compact(slices.Sorted(slices.Values(append(extra, want[earlier]...)))))
		}
		stored := in.Sets()
		if stored.IsSmall() {
			t.Fatalf("the sets take only %d bytes", len(stored.Words))
		}
		for i, set := range stored.AppendAll(nil, ids, new(mem.PrefetchBatch)) {
			if got := set.Append(nil); !slices.Equal(got, want[i]) {
				t.Fatalf("compact %v: set %d is %v, want %v", compact, i, got, want[i])
			}
		}
	}
}
