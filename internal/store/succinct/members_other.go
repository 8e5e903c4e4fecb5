//go:build !amd64 || purego

package succinct

func writeMembers(members []uint32, first uint32, word uint64) {
	writeMembersPortable(members, first, word)
}
