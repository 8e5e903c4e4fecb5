package succinct

import (
	"math/bits"
	"slices"
)

// AppendMembers appends the members of word i of a bitmap, in ascending order.
func AppendMembers(dst []uint32, i int, word uint64) []uint32 {
	from, n := len(dst), bits.OnesCount64(word)
	dst = slices.Grow(dst, n+spareMembers)[:from+n]
	writeMembers(dst[from:], uint32(64*i), word)
	return dst
}

// spareMembers is the room that writeMembers may overwrite past the members.
const spareMembers = 8

// writeMembersPortable fills members with first plus the place of each bit of word.
func writeMembersPortable(members []uint32, first uint32, word uint64) {
	for k := range members {
		members[k] = first + uint32(bits.TrailingZeros64(word))
		word &= word - 1
	}
}
