package dictionary

import "testing"

func TestTheCrowdedPlaceIsPastAllPositions(t *testing.T) {
	for end := 1; end <= 130; end++ {
		var d Dictionary
		err := d.PutTable(2, end, func(yield func(uint64, int) bool) {
			if yield(0, end-1) {
				yield(1<<63, IsCrowded)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		if d.Place(0) != end-1 || d.Place(1) != d.Crowded() || d.Crowded() < end {
			t.Errorf("among %d positions, the last reads as %d and a crowded one as %d", end, d.Place(0), d.Place(1))
		}
	}
}
