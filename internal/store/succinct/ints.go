// Package succinct holds read-only arrays that are used in place in a mapped file.
package succinct

import (
	"encoding/binary"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/mem"
)

var le = binary.LittleEndian

const (
	intsBlock     = 128
	intsEntrySize = 16
)

// Ints is an array of integers in [0, 2^56), packed in blocks of 128, each
// with the fewest bits that span its values:
//
//	count            8 bytes
//	for each block   8 bytes: its least value
//	                 8 bytes: the byte offset of its bits << 8 | bits a value
//	the blocks' bits, then 8 bytes of padding
type Ints []byte

// NewInts packs value(0) to value(n-1), calling each once and in order.
func NewInts(n int, value func(i int) int) Ints {
	blocks := (n + intsBlock - 1) / intsBlock
	out := make(Ints, 8+blocks*intsEntrySize)
	le.PutUint64(out, uint64(n))
	var values [intsBlock]int
	for block := range blocks {
		filled := values[:min(intsBlock, n-block*intsBlock)]
		least, most := 1<<56, 0
		for i := range filled {
			v := value(block*intsBlock + i)
			filled[i] = v
			least = min(least, v)
			most = max(most, v)
		}
		width := bits.Len(uint(most - least))
		le.PutUint64(out[8+block*intsEntrySize:], uint64(least))
		le.PutUint64(out[16+block*intsEntrySize:], uint64(len(out)<<8|width))
		out = appendBits(out, filled, least, width)
	}
	return append(out, make([]byte, 8)...)
}

// appendBits appends each value less least in width bits, the first in the lowest.
// Fewer than 8 bits are pending between values, so one of 56 bits always fits.
func appendBits(out []byte, values []int, least, width int) []byte {
	var pending uint64
	held := 0
	for _, v := range values {
		pending |= uint64(v-least) << held
		held += width
		for ; held >= 8; held -= 8 {
			out = append(out, byte(pending))
			pending >>= 8
		}
	}
	if held > 0 {
		out = append(out, byte(pending))
	}
	return out
}

// IntsOf packs a slice.
func IntsOf[T ~int | ~int32 | ~uint32 | ~uint8](values []T) Ints {
	return NewInts(len(values), func(i int) int { return int(values[i]) })
}

// Len returns the number of values.
func (a Ints) Len() int { return int(le.Uint64(a)) }

// At returns value i.
func (a Ints) At(i int) int {
	entry := a[8+uint(i)/intsBlock*intsEntrySize:][:intsEntrySize]
	place := le.Uint64(entry[8:])
	width := place & 63
	bit := uint64(i) % intsBlock * width
	// A value starts within 7 bits of a byte and has at most 56, so one load holds it.
	return int(le.Uint64(entry) + le.Uint64(a[place>>8+bit/8:])>>(bit%8)&(1<<width-1))
}

// Prefetch adds to prefetches the bits of value i. Its block's entry, in an array that is
// small enough to stay cached, is read at once.
func (a Ints) Prefetch(prefetches *mem.PrefetchBatch, i int) {
	place := le.Uint64(a[16+uint(i)/intsBlock*intsEntrySize:])
	mem.Add(prefetches, &a[place>>8+uint64(i)%intsBlock*(place&63)/8])
}

// Span returns values i and i+1: the bounds of list i in an array of offsets.
func (a Ints) Span(i int) (from, to int) {
	// One load holds both values, if they are in one block and have 56 bits between them.
	const widthOfTwoInAWord = 28
	entry := a[8+uint(i)/intsBlock*intsEntrySize:][:intsEntrySize]
	place := le.Uint64(entry[8:])
	width := place & 63
	if uint(i)%intsBlock == intsBlock-1 || width > widthOfTwoInAWord {
		return a.At(i), a.At(i + 1)
	}
	bit := uint64(i) % intsBlock * width
	both := le.Uint64(a[place>>8+bit/8:]) >> (bit % 8)
	least := le.Uint64(entry)
	mask := uint64(1)<<width - 1
	return int(least + both&mask), int(least + both>>width&mask)
}
