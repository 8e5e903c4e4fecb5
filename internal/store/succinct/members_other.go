//go:build !amd64 || purego

package succinct

func writeMembers(members []uint32, first uint32, bitmap Bitmap) {
	writeMembersPortable(members, first, bitmap)
}
