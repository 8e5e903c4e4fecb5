//go:build !amd64 || purego

package colour

func addThree(sum, carry, a, b, c []uint64) { addThreePortable(sum, carry, a, b, c) }

// And makes dst the genomes that both a and b have, and reports whether there are any.
func And(dst, a, b []uint64) bool { return andPortable(dst, a, b) }

func (c *coding) flip(bitmap []uint64, list []byte) { c.flipPortable(bitmap, list) }
