package graph

import (
	"encoding/binary"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Filter is a Bloom filter of the text's strings of HeadedLength bases, in
// blocks of 64 bits. A string that it lacks does not occur, which one read of a
// small array tells sooner than a descent.
type Filter []byte

// NewFilter returns an empty filter for a graph with the given number of arcs.
// A string and its reverse complement bring about three arcs, and get 12 bits.
func NewFilter(arcs int) Filter { return make(Filter, 8*(1+arcs/16)) }

// Place returns the offset of a string's block, and its bits there. The windows
// start with the string and with its reverse complement, in either order.
func (f Filter) Place(window, opposite uint64, length int) (offset, mask uint64) {
	block, hash := bits.Mul64(min(window&dna.Mask(length), opposite&dna.Mask(length))*0x9e3779b97f4a7c15, uint64(len(f)/8))
	hash *= 0xd6e8feb86659fd93
	return 8 * block, 1<<(hash>>58) | 1<<(hash>>52&63) | 1<<(hash>>46&63) | 1<<(hash>>40&63)
}

// Add adds the string with the given Place.
func (f Filter) Add(offset, mask uint64) {
	binary.LittleEndian.PutUint64(f[offset:], binary.LittleEndian.Uint64(f[offset:])|mask)
}

// MayHold reports false only if the string with the given Place was not added.
func (f Filter) MayHold(offset, mask uint64) bool {
	return mask&^binary.LittleEndian.Uint64(f[offset:offset+8]) == 0
}
