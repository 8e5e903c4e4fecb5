package sample

import "github.com/dawgma/dawgma/internal/store/dna"

// An L-mer is a marker if its hash is below a threshold. The hash is the same on both strands, and its leading bits are
// parities of a few bases, which word operations find for many L-mers at once. A hash can be low only if those bits are
// 0, so few L-mers of a read are ever hashed in full.
//
// Parity i is the XOR of one bit from each of four bases: those at offsets i and i+4 from both ends of the L-mer. For
// an even i that bit tells purines from pyrimidines, and for an odd i it tells A and C from G and T. Either split
// halves the bases of a genome, whatever its GC content.
const (
	mostParities = 6
	parityGap    = 4
	// endBases is how many bases at either end of an L-mer the parities draw on.
	endBases = mostParities + parityGap
	// An L-mer needs shortestWithParities bases for them to be independent.
	shortestWithParities = 16
	// blockLmers is how many consecutive L-mers one call of anyParity tests.
	blockLmers = dna.WindowBases - endBases + 1

	lowBitOfBases = 0x5555555555555555
	// hashFactor is odd, so multiplying by it spreads L-mers evenly over the high bits.
	hashFactor = 0x9e3779b97f4a7c15
)

// leadingParities[n] has the masks with which anyParity tests only the first n parities.
var leadingParities = func() (masks [mostParities + 1][mostParities]uint64) {
	for n := range masks {
		for i := range n {
			masks[n][i] = lowBitOfBases
		}
	}
	return masks
}()

// parity returns parity i of consecutive L-mers, in the low bit of each base. The
// arguments hold the first and the last bases of the L-mers, after withGap.
func parity(heads, tails uint64, i int) uint64 {
	return (heads>>(2*i) ^ tails>>(2*(mostParities-1-i))) >> (i % 2)
}

// withGap combines each base with the one parityGap after it.
func withGap(window uint64) uint64 { return window ^ window>>(2*parityGap) }

// anyParity sets the low bit of base j if any selected parity of L-mer j is 1. The
// windows start at the first L-mer, and at its last endBases.
func anyParity(heads, tails uint64, selected *[mostParities]uint64) uint64 {
	heads = withGap(heads)
	tails = withGap(tails)
	return parity(heads, tails, 0)&selected[0] | parity(heads, tails, 1)&selected[1] |
		parity(heads, tails, 2)&selected[2] | parity(heads, tails, 3)&selected[3] |
		parity(heads, tails, 4)&selected[4] | parity(heads, tails, 5)&selected[5]
}

func (s *sampler) hash(lmer uint64) uint64 {
	mixed := (lmer + s.opposite(lmer)) * hashFactor
	if s.parities == 0 {
		return mixed
	}
	heads := withGap(lmer)
	tails := withGap(lmer >> (2 * s.tailStart))
	leading := parity(heads, tails, 0)&1<<5 | parity(heads, tails, 1)&1<<4 | parity(heads, tails, 2)&1<<3 |
		parity(heads, tails, 3)&1<<2 | parity(heads, tails, 4)&1<<1 | parity(heads, tails, 5)&1
	return leading<<(64-mostParities) | mixed>>mostParities
}
