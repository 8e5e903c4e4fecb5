// Package dna packs bases two bits each, and compares them a machine word at
// a time.
//
// A, C, G and T are 0 to 3, so a base's complement is its bitwise inverse.
//
// Base i is in byte i>>2, from bit i&3*2 on. A shift count that is masked with 63
// spares the compiler's check for an oversized shift, and -2*n&63 is 64-2n.
package dna

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

var le = binary.LittleEndian

// Letters maps a base to its letter.
const Letters = "ACGT"

const (
	// WindowBases is how many bases of a Window are valid. It is a whole
	// number of bytes, so that stepping by it keeps the alignment.
	WindowBases = 28
	// LineBases is about how many bases a cache line holds.
	LineBases = 8 * WindowBases
	// Padding is how many bytes follow the last base of a Packed, so that a
	// window can start anywhere up to 32 bases past the end.
	Padding = 16
)

// Packed is a string of bases, the first in the lowest bits of the first byte.
type Packed []byte

// NewPacked returns room for n bases.
func NewPacked(n int) Packed { return make(Packed, (n+3)/4+Padding) }

// Base returns the base at position i.
func (p Packed) Base(i int) int { return int(p[i>>2]>>(i&3*2)) & 3 }

// Window returns the bases from position i on, the first in the lowest bits.
func (p Packed) Window(i int) uint64 { return le.Uint64(p[i>>2:i>>2+8]) >> (i & 3 * 2) }

// Kmer returns the k bases from position i on, for k below 32.
func (p Packed) Kmer(i, k int) uint64 {
	const half = 16
	return (p.Window(i)&Mask(half) | p.Window(i+half)<<(2*half)) & Mask(k)
}

// Put writes the first n bases of window, at most WindowBases, at position i.
func (p Packed) Put(i int, window uint64, n int) {
	at := p[i>>2:]
	shift := i & 3 * 2
	field := Mask(n) << shift
	le.PutUint64(at, le.Uint64(at)&^field|window<<shift&field)
}

// Mask selects the first n bases of a window, for n below 32.
func Mask(n int) uint64 { return 1<<(2*n&63) - 1 }

// ReverseComplement returns the other strand of the 32 bases of w.
func ReverseComplement(w uint64) uint64 {
	// Inverting complements the bases. They are reversed by reversing the bytes, then
	// the halves of each byte, and then the two bases of each half.
	w = bits.ReverseBytes64(^w)
	w = w&0x0f0f0f0f0f0f0f0f<<4 | w>>4&0x0f0f0f0f0f0f0f0f
	return w&0x3333333333333333<<2 | w>>2&0x3333333333333333
}

// Copy copies n bases from src at position j to dst at position i.
func Copy(dst Packed, i int, src Packed, j, n int) {
	for done := 0; done < n; done += WindowBases {
		dst.Put(i+done, src.Window(j+done), min(n-done, WindowBases))
	}
}

// CommonPrefix returns how many of the n bases from a at i and from b at j
// agree before the first that differs.
func CommonPrefix(a Packed, i int, b Packed, j, n int) int {
	// A window is a whole number of bytes, so only the byte offsets x and y move.
	x, y := i>>2, j>>2
	xShift, yShift := i&3*2, j&3*2
	for done := 0; done < n; done += WindowBases {
		// The lowest set bit of the XOR is in the first base that differs.
		if diff := (le.Uint64(a[x:x+8])>>xShift ^ le.Uint64(b[y:y+8])>>yShift) & Mask(WindowBases); diff != 0 {
			return min(n, done+bits.TrailingZeros64(diff)/2)
		}
		x += WindowBases / 4
		y += WindowBases / 4
	}
	return n
}

// CommonSuffix returns how many of the n bases before position i of a and
// before position j of b agree, counted leftwards.
func CommonSuffix(a Packed, i int, b Packed, j, n int) int {
	for done := 0; done < n; done += WindowBases {
		step := min(n-done, WindowBases)
		// The shift puts the last of these bases on top, and drops those after it.
		diff := (a.Window(i-done-step) ^ b.Window(j-done-step)) << (-2 * step & 63)
		if diff != 0 {
			return done + bits.LeadingZeros64(diff)/2
		}
	}
	return n
}

// fourLetters spells a byte of packed bases.
var fourLetters = func() (letters [256]uint32) {
	for packed := range letters {
		for i := range 4 {
			letters[packed] |= uint32(Letters[packed>>(2*i)&3]) << (8 * i)
		}
	}
	return letters
}()

// AppendLetters appends the n bases from position i as upper-case letters.
func (p Packed) AppendLetters(dst []byte, i, n int) []byte {
	dst = slices.Grow(dst, n)
	end := i + n
	for ; i < end && i%4 != 0; i++ {
		dst = append(dst, Letters[p.Base(i)])
	}
	for ; i+4 <= end; i += 4 {
		dst = le.AppendUint32(dst, fourLetters[p[i/4]])
	}
	for ; i < end; i++ {
		dst = append(dst, Letters[p.Base(i)])
	}
	return dst
}
