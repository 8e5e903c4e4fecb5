package succinct

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/mem"
)

const (
	// lineSize is the bytes in a cache line, of which the first 8 hold a count.
	lineSize = 64
	lineBits = 8 * (lineSize - 8)
)

// Bits is a set of integers with constant-time rank. Each 64-byte line holds
// the number of members before it, then 448 bits, so a query reads one line.
type Bits []byte

// NewBits returns an empty set for members in [0, n). Add them, then Seal it.
func NewBits(n int) Bits { return make(Bits, (n/lineBits+1)*lineSize) }

// locateBit returns the byte offset of the line that holds i, and the bit of i there.
func locateBit(i int) (line, bit uint) { return uint(i) / lineBits * lineSize, uint(i) % lineBits }

// Add makes i a member.
func (b Bits) Add(i int) {
	line, bit := locateBit(i)
	b[line+8+bit/8] |= 1 << (bit % 8)
}

// Seal prepares Rank, and returns the number of members.
func (b Bits) Seal() int {
	members := 0
	for line := 0; line < len(b); line += lineSize {
		le.PutUint64(b[line:], uint64(members))
		for word := line + 8; word < line+lineSize; word += 8 {
			members += bits.OnesCount64(le.Uint64(b[word:]))
		}
	}
	return members
}

// Has reports whether i is a member.
func (b Bits) Has(i int) bool {
	line, bit := locateBit(i)
	return b[line+8+bit/8]>>(bit%8)&1 != 0
}

// Rank returns the number of members below i, for i in [0, n].
func (b Bits) Rank(i int) int {
	line, bit := locateBit(i)
	rank := int(le.Uint64(b[line:]))
	last := line + 8 + bit/64*8
	for word := line + 8; word < last; word += 8 {
		rank += bits.OnesCount64(le.Uint64(b[word:]))
	}
	// The mask keeps the bits of the last word that are below i.
	return rank + bits.OnesCount64(le.Uint64(b[last:])&(1<<(bit%64)-1))
}

// Prefetch gives mem.Stream the line that Add, Has and Rank touch for i.
func (b Bits) Prefetch(prefetches *mem.PrefetchBatch, i int) {
	line, _ := locateBit(i)
	mem.Stream(prefetches, &b[line])
}
