//go:build !purego

package minimizer

import (
	"golang.org/x/sys/cpu"

	"github.com/dawgma/dawgma/internal/store/dna"
)

const ranksPerVector = 16

// A spreader holds the constants that turn eight packed bytes into 16 lanes of 16 bits. Each lane gets the eight bases
// that start at one position. If that position is s bases into a byte, they lie in that byte and the next two, and must
// be shifted right by 2s bits. AVX2 cannot shift each 16-bit lane by its own amount, so the lanes are multiplied by
// 2^(8-2s) instead. The low half of one product puts the two later bytes in place, and the high half of another the
// first byte.
type spreader struct {
	firstByte, laterBytes [2 * ranksPerVector]uint8
	multipliers           [ranksPerVector]uint16
}

// These are indexed by the position of the first base within its byte. The spreaders of the reverse strand fill the
// lanes from the last to the first.
var (
	forwardSpreaders = newSpreaders(func(lane int) int { return lane })
	reverseSpreaders = newSpreaders(func(lane int) int { return ranksPerVector - 1 - lane })
)

func newSpreaders(positionOf func(lane int) int) (spreaders [4]spreader) {
	const zeroByte = 0x80 // A shuffle writes 0 for this index.
	for skipped := range spreaders {
		s := &spreaders[skipped]
		for lane := range ranksPerVector {
			position := skipped + positionOf(lane)
			first := uint8(position / 4)
			s.firstByte[2*lane], s.firstByte[2*lane+1] = zeroByte, first
			s.laterBytes[2*lane], s.laterBytes[2*lane+1] = first+1, first+2
			s.multipliers[lane] = 1 << (8 - 2*(position%4))
		}
	}
	return spreaders
}

//go:noescape
func rankAVX2(ranks *uint16, forward, reverse *byte, forwardSpreader, reverseSpreader *spreader, mask, vectors int)

//go:noescape
func slideAVX2(ranks *uint16, step, vectors int)

//go:noescape
func remaindersAVX2(offsets *uint8, ranks *uint16, window, reciprocal, pairs int)

//go:noescape
func markLastsAVX2(lasts *uint64, offsets *uint8, halves int)

//go:noescape
func markLeastAVX2(marks *uint64, least, own *uint16, halves int)

// rankByVectors ranks the T-mers of n K-mers, and returns how many vectors the ranks fill. It returns 0 and does
// nothing if the CPU lacks AVX2, or if the vectors would read past the end of the text.
func (s *Sampler) rankByVectors(text dna.Duplex, from, n int) int {
	vectors := (n + s.tmers() + ranksPerVector - 1) / ranksPerVector
	if !cpu.X86.HasAVX2 || from+vectors*ranksPerVector+s.T > text.Mirror {
		return 0
	}
	opposite := text.Opposite(from+ranksPerVector-1, s.T)
	rankAVX2(&s.ranks[0], &text.Bases[from/4], &text.Bases[opposite/4],
		&forwardSpreaders[from%4], &reverseSpreaders[opposite%4], int(s.hashedMask()), vectors)
	return vectors
}

// slideByVectors is slidePortable in AVX2.
func (s *Sampler) slideByVectors(vectors int) {
	for span := 1; span < s.tmers(); {
		step := min(span, s.tmers()-span)
		slideAVX2(&s.ranks[0], step, vectors)
		span += step
	}
}

// mark is markPortable, but may set the bits past the last K-mer.
func (s *Syncmers) mark(marks []uint64, text dna.Duplex, from, n int) {
	sampler := &s.sampler
	vectors := sampler.rankByVectors(text, from, n)
	if vectors == 0 {
		s.markPortable(marks, text, from, n)
		return
	}
	copy(s.middles[:n], sampler.ranks[sampler.tmers()/2:])
	sampler.slideByVectors(vectors)
	markLeastAVX2(&marks[0], &sampler.ranks[0], &s.middles[0], (n+vectorLanes-1)/vectorLanes)
}

// sample is samplePortable, but may write up to vectorLanes bytes past offsets.
func (s *Sampler) sample(offsets []uint8, text dna.Duplex, from int) {
	vectors := s.rankByVectors(text, from, len(offsets))
	if vectors == 0 {
		s.samplePortable(offsets, text, from)
		return
	}
	s.slideByVectors(vectors)
	// For numbers as small as an offset, the high 16 bits of the product with reciprocal are the quotient by the
	// window.
	reciprocal := 1<<16/s.Window() + 1
	remaindersAVX2(&offsets[0], &s.ranks[0], s.Window(), reciprocal, (len(offsets)+vectorLanes-1)/vectorLanes)
}

// MarkLasts sets a bit for each K-mer whose minimizer is not that of the next,
// and clears the others. It needs one more offset than lasts has bits.
func MarkLasts(lasts []uint64, offsets []uint8) {
	if !cpu.X86.HasAVX2 || len(lasts) == 0 {
		markLastsPortable(lasts, offsets)
		return
	}
	_ = offsets[64*len(lasts)] // The assembly checks no bounds.
	markLastsAVX2(&lasts[0], &offsets[0], 2*len(lasts))
}
