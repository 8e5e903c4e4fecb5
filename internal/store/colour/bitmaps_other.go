//go:build !amd64 || purego

package colour

func addUp(sum, carries []uint64, addends []*uint64, width int) {
	addUpPortable(sum, carries, addends, width)
}

func xorRows(sum *tableRow, table []tableRow, chosen []uint64) { xorRowsPortable(sum, table, chosen) }

// And makes dst the genomes that both a and b have, and reports whether there are any.
func And(dst, a, b []uint64) bool { return andPortable(dst, a, b) }

func (c *coding) flip(bitmap []uint64, list []byte) { c.flipPortable(bitmap, list) }
