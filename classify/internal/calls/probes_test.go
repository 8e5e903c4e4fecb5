package calls

import (
	"slices"
	"testing"

	"github.com/dawgma/dawgma/msengine"
)

func TestADifferenceInAHitCostsOneOrTwoProbesOnEitherStrand(t *testing.T) {
	for k := 12; k <= 41; k++ {
		for length := k; length <= 400; length++ {
			r := firstRun([]msengine.Match{{End: length}}, k)
			costs, total := make([]int, length), 0
			for _, p := range r.lay(nil, k) {
				total += p.weight
				for base := range k {
					costs[p.start+base] += p.weight
				}
			}
			mirrored := slices.Clone(costs)
			slices.Reverse(mirrored)
			if slices.Min(costs) < probeWeight || hitWeight+slices.Max(costs) > slack || !slices.Equal(costs, mirrored) || total != r.weight() {
				t.Fatalf("a hit of %d bases with K = %d weighs %d of %d, and its bases cost %v", length, k, total, r.weight(), costs)
			}
		}
	}
}
