package succinct

import (
	"math/bits"
	"slices"
)

// AppendMembers appends the members of a bitmap in ascending order, with first added to each.
// size must be their number.
func (b Bitmap) AppendMembers(dst []uint32, first, size int) []uint32 {
	from := len(dst)
	dst = slices.Grow(dst, size+spareMembers)[:from+size]
	writeMembers(dst[from:], uint32(first), b)
	return dst
}

// spareMembers is the room that writeMembers may overwrite past the members.
const spareMembers = 8

// writeMembersPortable fills members with first plus each member of a bitmap.
func writeMembersPortable(members []uint32, first uint32, bitmap Bitmap) {
	k := 0
	for _, word := range bitmap {
		for ; word != 0; word &= word - 1 {
			members[k] = first + uint32(bits.TrailingZeros64(word))
			k++
		}
		first += 64
	}
}
