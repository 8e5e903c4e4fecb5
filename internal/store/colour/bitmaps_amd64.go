//go:build !purego

package colour

import "golang.org/x/sys/cpu"

// addThreeAVX2 adds the given number of groups of four words, of which there must be some.
//
//go:noescape
func addThreeAVX2(sum, carry, a, b, c *uint64, groups int)

// addThree is addThreePortable.
func addThree(sum, carry, a, b, c []uint64) {
	done := 0
	if len(sum) >= 8 && cpu.X86.HasAVX2 {
		done = len(sum) &^ 3
		addThreeAVX2(&sum[0], &carry[:done][0], &a[:done][0], &b[:done][0], &c[:done][0], done/4)
	}
	addThreePortable(sum[done:], carry[done:], a[done:], b[done:], c[done:])
}

// andAVX2 takes groups of four words too.
//
//go:noescape
func andAVX2(dst, a, b *uint64, groups int) bool

// And makes dst the genomes that both a and b have, and reports whether there are any.
func And(dst, a, b []uint64) bool {
	done, some := 0, false
	if len(dst) >= 8 && cpu.X86.HasAVX2 {
		done = len(dst) &^ 3
		some = andAVX2(&dst[0], &a[:done][0], &b[:done][0], done/4)
	}
	return andPortable(dst[done:], a[done:], b[done:]) || some
}

// flipBMI2 needs an entry or more. It reports false at one that lies past the bitmap.
//
//go:noescape
func flipBMI2(bitmap []uint64, list []byte, entryBytes, runBits int) bool

// flip is flipPortable.
func (c *coding) flip(bitmap []uint64, list []byte) {
	if !cpu.X86.HasBMI2 {
		c.flipPortable(bitmap, list)
	} else if !flipBMI2(bitmap, list, c.entryBytes, int(c.runBits)) {
		panic("a set has a genome that its index lacks")
	}
}
