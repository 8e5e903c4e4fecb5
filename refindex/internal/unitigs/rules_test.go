package unitigs

import (
	"testing"

	"github.com/dawgma/dawgma/internal/store/succinct"
)

func TestAMinimizerWithOver6PlacesIsCrowded(t *testing.T) {
	for places, want := range map[uint64]uint64{6: 0, 7: 0b1111111} {
		entries := new(sortedEntries)
		for place := range places {
			entries.bins[0] = append(entries.bins[0], place) // All have the key 0.
		}
		crowded := make(succinct.Bitmap, 1)
		found := new(Spelling).markCrowded(entries, crowded)
		if crowded[0] != want || found != (want != 0) {
			t.Errorf("of %d places, the crowded ones are %b, and found is %v", places, crowded[0], found)
		}
	}
}
