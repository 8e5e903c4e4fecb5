package colour

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// randomSets interns unions of earlier sets, of single genomes, of ranges and of nearly all, and
// returns the members of each.
func randomSets(t *testing.T, rng *rand.Rand, genomes, count int) (Sets, [][]uint32) {
	t.Helper()
	in, numbers := NewInterner(genomes), map[string]uint32{}
	var members [][]uint32
	for range count {
		var sets, extra []uint32
		for range min(len(members), rng.IntN(3)) {
			sets = append(sets, uint32(rng.IntN(len(members))))
		}
		for len(extra)+len(sets) == 0 || rng.IntN(3) == 0 {
			first, length, holes := rng.IntN(genomes), 1+rng.IntN(1<<rng.IntN(8)), 2+48*rng.IntN(2)
			if genomes < 30_000 && rng.IntN(40) == 0 {
				first, length = 0, genomes
			}
			for genome := first; genome < min(first+length, genomes); genome++ {
				if genome == first || rng.IntN(holes) > 0 {
					extra = append(extra, uint32(genome))
				}
			}
		}
		want := slices.Clone(extra)
		for _, id := range sets {
			want = append(want, members[id]...)
		}
		slices.Sort(want)
		want = slices.Compact(want)
		id, key := in.Union(sets, extra), string(mem.Bytes(want))
		if earlier, seen := numbers[key]; seen && earlier != id || !seen && int(id) != len(members) {
			t.Fatalf("%d genomes: %v got number %d", genomes, want, id)
		} else if !seen {
			members, numbers[key] = append(members, want), id
		}
	}
	sets, _ := in.Sets()
	return sets, members
}

func TestUnionsAreExactAndStoredOnce(t *testing.T) {
	forms := map[string]int{}
	for _, genomes := range []int{1, 64, 65, 200, 600, 1024, 8192, 8193, 100_000, 2_100_000} {
		rng := oracle.Seeded(genomes)
		stored, members := randomSets(t, rng, genomes, 300)
		room := make([]uint64, BitmapWords(genomes))
		for id, want := range members {
			set := stored.At(id)
			forms[fmt.Sprint(set.Bitmap != nil, set.everybody, set.entries[1] != nil)]++
			if got := set.Words(nil).Append(nil); !slices.Equal(got, want) || !slices.Equal(WordsOf(nil, set.AsBitmap(room)).Append(nil), want) {
				t.Fatalf("%d genomes: set %d is %v, want %v", genomes, id, got, want)
			}
			other := members[rng.IntN(len(members))]
			var words Words
			var both []uint32
			for _, genome := range other {
				words = words.With(int(genome))
				_, isMember := slices.BinarySearch(want, genome)
				if set.Has(int(genome)) != isMember {
					t.Fatalf("%d genomes: set %d has %d: %v", genomes, id, genome, !isMember)
				}
				if isMember {
					both = append(both, genome)
				}
			}
			bitmap := make([]uint64, len(room))
			words.AddTo(bitmap)
			meets := set.Intersect(room, bitmap)
			if !slices.Equal(set.Among(nil, words).Append(nil), both) || !slices.Equal(WordsOf(nil, room).Append(nil), both) || meets != (both != nil) {
				t.Fatalf("%d genomes: set %d does not share %v with %v", genomes, id, both, other)
			}
		}
	}
	// A bitmap, a list, and a list of those left out, each alone and as a base.
	if len(forms) != 6 {
		t.Errorf("the sets took only the forms %v", forms)
	}
}

func TestAppendAllGivesWhatAtDoes(t *testing.T) {
	const genomes = 4000
	stored, members := randomSets(t, oracle.Seeded(1), genomes, 40_000)
	if stored.IsSmall() {
		t.Fatalf("the sets take only %d bytes", len(stored.Words))
	}
	ids := make([]int32, len(members))
	for id := range ids {
		ids[id] = int32(id)
	}
	// The expansion has room for no set, for a few, for all the costly ones, and for all.
	whole, expanded := len(ids)*8*BitmapWords(genomes), []int{}
	for _, room := range []int{0, whole / 50, whole - 1, whole} {
		stored.lazy = new(lazyExpansion)
		if stored.ExpandIfBusy(len(ids)-1, room); stored.lazy.made.Load() != nil {
			t.Fatal("the sets were expanded before as many had been read as there are")
		}
		stored.ExpandIfBusy(1, room)
		count := 0
		for id, set := range stored.AppendAll(nil, ids, new(mem.PrefetchBatch)) {
			alone := stored.At(id)
			if got := set.Words(nil).Append(nil); !slices.Equal(got, members[id]) || !slices.Equal(alone.Words(nil), set.Words(nil)) {
				t.Fatalf("with room for %d bytes, set %d is %v, want %v", room, id, got, members[id])
			}
			count += min(len(stored.expanded(id)), 1)
		}
		if count*8*BitmapWords(genomes) > room {
			t.Errorf("%d bitmaps were made in %d bytes", count, room)
		}
		expanded = append(expanded, count)
	}
	if !slices.IsSorted(expanded) || len(slices.Compact(slices.Clone(expanded))) != 4 || expanded[3] != len(ids) {
		t.Errorf("%v of the %d sets were expanded", expanded, len(ids))
	}
}

func TestARenumberingMovesEachMember(t *testing.T) {
	rng := oracle.Seeded(3)
	for _, genomes := range []int{1, 63, 64, 65, 586, 960, 1023, 1024, 1025, 3000} {
		for _, spread := range []int{genomes, genomes + 40} {
			var numbers []uint32
			for _, number := range rng.Perm(spread)[:genomes] {
				numbers = append(numbers, uint32(number))
			}
			r := NewRenumbering(numbers)
			stored, members := randomSets(t, rng, genomes, 100)
			for id := range members {
				var want []uint32
				for _, genome := range members[id] {
					want = append(want, numbers[genome])
				}
				slices.Sort(want)
				set, bitmap := stored.At(id), make(succinct.Bitmap, BitmapWords(spread))
				r.Fill(bitmap, set.Words(nil), len(want))
				if got := bitmap.AppendMembers(nil, 0, Size(bitmap)); !slices.Equal(got, want) {
					t.Fatalf("%d genomes: set %d became %v, want %v", genomes, id, got, want)
				}
			}
		}
	}
}

// Each holds a list, a bitmap of 128 genomes, and an addition to that.
func TestEarlierLayouts(t *testing.T) {
	const want = "[[3 70] [0 127] [0 5 127]]"
	for narrow, sets := range map[bool]Sets{
		false: {Offsets: succinct.IntsOf([]int{0, 2, 6, 8}), Words: mem.Bytes([]uint32{3, 70, 1, 0, 0, 1 << 31, 1<<31 + 2, 5})},
		true:  {Offsets: succinct.IntsOf([]int{0, 2, 10, 13}), Words: mem.Bytes([]uint16{3, 70, 1, 0, 0, 0, 0, 0, 0, 1 << 15, 1 << 15, 2, 5, 0})},
	} {
		sets.Bind(128, Layout{Narrow: narrow})
		var got [][]uint32
		for id := range sets.Len() {
			set := sets.At(id)
			got = append(got, set.Words(nil).Append(nil))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("narrow %v: got %v, want %s", narrow, got, want)
		}
	}
}
