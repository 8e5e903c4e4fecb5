//go:build !purego

package succinct

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// bitPlaces lists the places of the set bits of each byte, a byte each.
var bitPlaces = func() (places [256][8]uint8) {
	for b := range places {
		for k, rest := 0, uint8(b); rest != 0; k, rest = k+1, rest&(rest-1) {
			places[b][k] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return places
}()

// writeMembersAVX2 writes eight members for each byte of a word that is not empty, and moves on by
// as many as that byte really has.
//
//go:noescape
func writeMembersAVX2(members *uint32, bitmap Bitmap, places *[256][8]uint8, first uint32)

// writeMembers is writeMembersPortable, but needs spareMembers of capacity more.
func writeMembers(members []uint32, first uint32, bitmap Bitmap) {
	const fewMembers = 2
	if len(members) <= fewMembers || !cpu.X86.HasAVX2 {
		writeMembersPortable(members, first, bitmap)
		return
	}
	writeMembersAVX2(&members[0], bitmap, &bitPlaces, first)
}
