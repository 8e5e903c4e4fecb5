//go:build !purego

package colour

import "golang.org/x/sys/cpu"

// addUpAVX2 reads no word of an addend past width.
//
//go:noescape
func addUpAVX2(sum, carries *uint64, addends []*uint64, width int)

// addUp is addUpPortable.
func addUp(sum, carries []uint64, addends []*uint64, width int) {
	if !cpu.X86.HasAVX2 {
		addUpPortable(sum, carries, addends, width)
		return
	}
	addUpAVX2(&sum[0], &carries[0], addends, width)
}

// xorRowsAVX2 needs a word or more in chosen.
//
//go:noescape
func xorRowsAVX2(sum, table *tableRow, chosen []uint64)

// xorRows is xorRowsPortable.
func xorRows(sum *tableRow, table []tableRow, chosen []uint64) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 {
		xorRowsPortable(sum, table, chosen)
		return
	}
	xorRowsAVX2(sum, &table[0], chosen)
}

// andAVX2 needs a group of words or more.
//
//go:noescape
func andAVX2(dst, a, b *uint64, width int) bool

// And makes dst the genomes that both a and b have, and reports whether there are any.
func And(dst, a, b []uint64) bool {
	if len(dst) < groupWords || !cpu.X86.HasAVX2 {
		return andPortable(dst, a, b)
	}
	return andAVX2(&dst[0], &a[:len(dst)][0], &b[:len(dst)][0], len(dst))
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
