package graph

import (
	"encoding/binary"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Filter is a Bloom filter of the text's q-grams, its strings of HeadedLength
// bases, in blocks of 64 bits. A q-gram that it lacks does not occur, which one read
// of a small array tells sooner than a descent.
type Filter []byte

// NewFilter returns an empty filter for a graph with the given number of arcs.
// A q-gram and its reverse complement bring about three arcs, and get 12 bits.
func NewFilter(arcs int) Filter { return make(Filter, 8*(1+arcs/16)) }

// Place returns the offset of a q-gram's block, and its four bits there. The windows
// start with the q-gram and with its reverse complement, in either order.
func (f Filter) Place(window, opposite uint64, length int) (offset, mask uint64) {
	// The lesser strand stands for both, and an odd multiplier hashes it. The high half
	// of the hash times the number of blocks is a block, found without a division.
	block, hash := bits.Mul64(min(window&dna.Mask(length), opposite&dna.Mask(length))*0x9e3779b97f4a7c15, uint64(len(f)/8))
	// The low half is mixed again, and its top four groups of six bits each name a bit.
	hash *= 0xd6e8feb86659fd93
	return 8 * block, 1<<(hash>>58) | 1<<(hash>>52&63) | 1<<(hash>>46&63) | 1<<(hash>>40&63)
}

// Add adds the q-gram with the given Place.
func (f Filter) Add(offset, mask uint64) {
	binary.LittleEndian.PutUint64(f[offset:], binary.LittleEndian.Uint64(f[offset:])|mask)
}

// MayHold reports false only if the q-gram with the given Place was not added.
func (f Filter) MayHold(offset, mask uint64) bool {
	return mask&^binary.LittleEndian.Uint64(f[offset:offset+8]) == 0
}
