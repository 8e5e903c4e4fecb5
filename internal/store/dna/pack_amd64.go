//go:build !purego

package dna

import "golang.org/x/sys/cpu"

// packAVX2 is packPortable for a positive number of whole blocks.
//
//go:noescape
func packAVX2(dst *byte, ambiguous *uint32, seq *byte, blocks int)

// packSequence is packPortable, by vector instructions where the CPU has them.
func packSequence(dst []byte, ambiguous []uint32, seq []byte) {
	if !cpu.X86.HasAVX2 || len(seq) < blockBases {
		packPortable(dst, ambiguous, seq)
		return
	}
	whole, rest := len(seq)/blockBases, len(seq)%blockBases
	if rest > 0 {
		// Pack the last 32 bases, and shift out those that the block before holds.
		last := dst[8*whole:]
		packAVX2(&last[0], &ambiguous[whole], &seq[len(seq)-blockBases], 1)
		le.PutUint64(last, le.Uint64(last)>>(2*(blockBases-rest)))
		ambiguous[whole] >>= blockBases - rest
	}
	packAVX2(&dst[0], &ambiguous[0], &seq[0], whole)
}
