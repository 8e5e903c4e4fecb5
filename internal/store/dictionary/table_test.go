package dictionary

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// tableOf stores sorted keys, each with its number as its place.
func tableOf(keys []uint64) (*Dictionary, error) {
	d := &Dictionary{}
	return d, d.PutTable(len(keys), len(keys), func(yield func(uint64, int) bool) {
		for place, key := range keys {
			if !yield(key, place) {
				return
			}
		}
	})
}

func TestCandidatesHoldEveryEntryOfAKey(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	// Many copies of a key make its line overflow.
	for _, mostCopies := range []int{1, 8, 70} {
		var keys []uint64
		for range 300 {
			keys = append(keys, slices.Repeat([]uint64{Key(rng.Uint64(), rng.Uint64())}, 1+rng.IntN(mostCopies))...)
		}
		slices.Sort(keys)
		d, err := tableOf(keys)
		if err != nil {
			t.Fatal(err)
		}
		var slots []Slot
		overflows := false
		for entry, key := range keys {
			slot := d.Slot(key)
			if !slices.Contains(slices.Collect(d.Candidates(slot)), entry) || d.Place(entry) != entry {
				t.Fatalf("entry %d of %d is lost", entry, len(keys))
			}
			_, end := bucket(d.line(slot), slot)
			overflows = overflows || end > lineFingerprints
			slots = append(slots, slot, slot^1, d.Slot(rng.Uint64()))
		}
		if mostCopies > lineFingerprints && !overflows {
			t.Fatal("no line overflows")
		}
		for _, n := range []int{0, 1, 63, 64, 65, len(slots)} {
			if !slices.Equal(d.AppendCandidates(nil, slots[:n]), d.appendCandidatesPortable(nil, slots[:n])) {
				t.Fatalf("with up to %d copies, the candidates of %d slots differ from the portable code's", mostCopies, n)
			}
		}
	}
}

func TestTableRefusesWhatItCannotCount(t *testing.T) {
	if _, err := tableOf(make([]uint64, 255)); err != nil {
		t.Errorf("a full line gave %v", err)
	}
	if _, err := tableOf(make([]uint64, 256)); err == nil {
		t.Error("a line took more entries than a byte counts")
	}
	if err := new(Dictionary).PutTable(1<<32, 0, nil); err == nil {
		t.Error("the table took 2^32 entries")
	}
}
