//go:build !amd64 || purego

package colour

func addThree(sum, carry, a, b, c []uint64) { addThreePortable(sum, carry, a, b, c) }
