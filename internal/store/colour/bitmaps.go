package colour

import (
	"math/bits"
	"slices"
	"unsafe"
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

// groupWords is how many words the vector code takes at once.
const groupWords = 4

// wholeGroups rounds a number of words up to whole groups.
func wholeGroups(words int) int { return (words + groupWords - 1) &^ (groupWords - 1) }

// addUpPortable adds, for each genome, its bits in an odd number of bitmaps of width words, of
// which there must be three or more. The low bit goes to sum, and each two addends after the first
// give a bitmap of carries. Those are written end to end, and like sum they are padded with zeros to
// whole groups. A result may overwrite an addend that comes no later than its own two.
func addUpPortable(sum, carries []uint64, addends []*uint64, width int) {
	soFar := unsafe.Slice(addends[0], width)
	for rest := addends[1:]; len(rest) > 0; rest, carries = rest[2:], carries[len(sum):] {
		a, b := unsafe.Slice(rest[0], width), unsafe.Slice(rest[1], width)
		for w, x := range soFar {
			y, z := a[w], b[w]
			sum[w], carries[w] = x^y^z, x&y|(x^y)&z
		}
		soFar = sum[:width]
		clear(carries[width:len(sum)])
	}
	clear(sum[width:])
}

// xorRowsPortable makes sum the exclusive or of the rows of a table that have a bit in chosen.
func xorRowsPortable(sum *tableRow, table []tableRow, chosen []uint64) {
	*sum = tableRow{}
	for number, word := range chosen {
		for ; word != 0; word &= word - 1 {
			for w, genomes := range &table[64*number+bits.TrailingZeros64(word)] {
				sum[w] ^= genomes
			}
		}
	}
}
