package colour

import (
	"math/bits"
	"slices"
)

// BitmapWords returns the length of a bitmap of the given number of genomes.
func BitmapWords(genomes int) int { return (genomes + 63) / 64 }

// Everybody returns the bitmap of all genomes.
func Everybody(genomes int) []uint64 {
	bitmap := slices.Repeat([]uint64{^uint64(0)}, BitmapWords(genomes))
	bitmap[len(bitmap)-1] >>= -genomes & 63
	return bitmap
}

// The functions below take bitmaps of one length. dst may be either of the others.

// andPortable is And.
func andPortable(dst, a, b []uint64) bool {
	a, b = a[:len(dst)], b[:len(dst)]
	var some uint64
	for w := range dst {
		dst[w] = a[w] & b[w]
		some |= dst[w]
	}
	return some != 0
}

// AndNot makes dst the genomes of a that b lacks, and reports whether there are any.
func AndNot(dst, a, b []uint64) bool {
	a, b = a[:len(dst)], b[:len(dst)]
	var some uint64
	for w := range dst {
		dst[w] = a[w] &^ b[w]
		some |= dst[w]
	}
	return some != 0
}

// Or adds the genomes of b to dst.
func Or(dst, b []uint64) {
	for w, genomes := range b[:len(dst)] {
		dst[w] |= genomes
	}
}

// Size returns the number of genomes in a bitmap.
func Size(bitmap []uint64) (size int) {
	for _, genomes := range bitmap {
		size += bits.OnesCount64(genomes)
	}
	return size
}

// addThreePortable is a full adder for each genome. sum may be a.
func addThreePortable(sum, carry, a, b, c []uint64) {
	carry, a, b, c = carry[:len(sum)], a[:len(sum)], b[:len(sum)], c[:len(sum)]
	for w := range sum {
		x, y, z := a[w], b[w], c[w]
		sum[w] = x ^ y ^ z
		carry[w] = x&y | (x^y)&z
	}
}
