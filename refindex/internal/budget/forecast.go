package budget

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

const (
	// sampledWindows is about how many windows of the text are sampled, whatever its size.
	sampledWindows = 1 << 20
	// These are lower bounds on the nodes that a full graph has for each distinct window of either strand.
	// Measured, that ratio is 0.54 in diverse sequence, and falls to 0.44 among relatives, where a variant
	// makes more new windows than new nodes.
	leastNodesIfDiverse, leastNodesOtherwise = 0.51, 0.4
	// A text is diverse if this share of its windows is distinct.
	diverseShare = 0.9
)

// LeastNodes returns a number of nodes that the full graph of the ACGT runs is
// all but sure to reach.
func LeastNodes(text dna.Packed, acgtRuns []dna.Run) int {
	windows := float64(DistinctWindows(text, acgtRuns))
	if windows >= diverseShare*float64(symbolsIn(acgtRuns)) {
		return int(leastNodesIfDiverse * windows)
	}
	return int(leastNodesOtherwise * windows)
}

func symbolsIn(acgtRuns []dna.Run) (symbols int) {
	for _, acgtRun := range acgtRuns {
		symbols += acgtRun.End - acgtRun.Start
	}
	return symbols
}

// DistinctWindows estimates how many different windows the ACGT runs hold, in about
// a nanosecond a base. It counts those whose hashes lie in the lowest part of
// their range, and scales that count up.
func DistinctWindows(text dna.Packed, acgtRuns []dna.Run) int {
	const golden = 0x9e3779b97f4a7c15
	scale := 1 + symbolsIn(acgtRuns)/sampledWindows
	largest := math.MaxUint64 / uint64(scale)
	samples := make([][]uint64, len(acgtRuns))
	parallel.Each(len(acgtRuns), func(p int) {
		var hashes []uint64
		for at := acgtRuns[p].Start; at+dna.WindowBases <= acgtRuns[p].End; at++ {
			// The 1 keeps poly-A out of the sample.
			if hash := (text.Window(at)&dna.Mask(dna.WindowBases) + 1) * golden; hash <= largest {
				hashes = append(hashes, hash)
			}
		}
		samples[p] = hashes
	})
	all := slices.Concat(samples...)
	slices.Sort(all)
	return scale * len(slices.Compact(all))
}
