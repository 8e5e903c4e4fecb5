package succinct

import "math/bits"

// A Bitmap is a plain set of integers, for work in memory. Member i is bit i%64
// of word i/64.
type Bitmap []uint64

// BitmapWords returns the length of a Bitmap with room for members in [0, n].
func BitmapWords(n int) int { return n/64 + 1 }

// Has reports whether i is a member.
func (b Bitmap) Has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }

// Add makes i a member.
func (b Bitmap) Add(i int) { b[i>>6] |= 1 << (i & 63) }

// Flip toggles the integers in [from, to), of which there must be some.
func (b Bitmap) Flip(from, to int) {
	// Flipping all from each bound to the end of its word, and the whole words
	// between, leaves just the range flipped.
	b[from>>6] ^= ^uint64(0) << (from & 63)
	for w := from>>6 + 1; w <= to>>6; w++ {
		b[w] = ^b[w]
	}
	b[to>>6] ^= ^uint64(0) << (to & 63)
}

// Window returns a bit for each of the 64 integers from i upwards. A word must
// follow that of i.
func (b Bitmap) Window(i int) uint64 {
	// The second word is shifted twice, since a shift by 64 would need a branch.
	return b[i>>6]>>(i&63) | b[i>>6+1]<<1<<(63-i&63)
}

// CountFrom returns how many of the n integers from i upwards are members
// before the first that is not.
func (b Bitmap) CountFrom(i, n int) int {
	for done := 0; done < n; {
		at := i + done
		// The lowest set bit of absent is the first integer from at on that is no member.
		absent := ^b[at>>6] >> (at & 63)
		if absent != 0 {
			return min(done+bits.TrailingZeros64(absent), n)
		}
		done += 64 - at&63
	}
	return n
}

// CountDown is CountFrom for the integers from i downwards.
func (b Bitmap) CountDown(i, n int) int {
	for done := 0; done < n; {
		at := i - done
		absent := ^b[at>>6] << (63 - at&63)
		if absent != 0 {
			return min(done+bits.LeadingZeros64(absent), n)
		}
		done += 1 + at&63
	}
	return n
}

// Bit returns 1 for true and 0 for false. It compiles to no branch, so a hot loop can count with it.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
