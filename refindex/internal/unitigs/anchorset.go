package unitigs

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/minimizer"
)

// An anchorSet is the scanner's growing hash table of places, with linear
// probing. A slot is 0 if it is free, and otherwise
//
//	| fingerprint | whether the anchor is a whole K-mer: 1 bit | place + 1: 40 bits |
type anchorSet struct {
	text   dna.Duplex
	scheme minimizer.Scheme
	slots  []uint64
	used   int
}

const (
	placeMask    = 1<<dictionary.PositionBits - 1
	wholeKmerBit = 1 << dictionary.PositionBits
)

// newAnchorSet returns a set with room for about the given number of anchors.
func newAnchorSet(text dna.Duplex, scheme minimizer.Scheme, anchors int) anchorSet {
	return anchorSet{text: text, scheme: scheme, slots: mem.Make[uint64](64 + anchors*8/5)}
}

// home returns the slot at which the search for an anchor starts, and the bits
// above the place in its own slot.
func (a *anchorSet) home(anchor dictionary.Anchor) (slot int, tag uint64) {
	key := anchor.Key(a.text)
	high, _ := bits.Mul64(key, uint64(len(a.slots)))
	// The key's high bits choose the slot, so its low bits are the fingerprint.
	tag = key << (dictionary.KeyBits - (63 - dictionary.PositionBits))
	if anchor.Length == a.scheme.K {
		tag |= wholeKmerBit
	}
	return int(high), tag
}

func (a *anchorSet) prefetch(prefetches *mem.PrefetchBatch, anchor dictionary.Anchor) {
	slot, _ := a.home(anchor)
	mem.Stream(prefetches, &a.slots[slot])
}

// places yields the places that were added with the bases of anchor, on either strand.
func (a *anchorSet) places(anchor dictionary.Anchor) iter.Seq[int] {
	return func(yield func(int) bool) {
		slot, tag := a.home(anchor)
		for ; a.slots[slot] != 0; slot = a.next(slot) {
			place := int(a.slots[slot]&placeMask) - 1
			if a.slots[slot]&^placeMask == tag && a.isAt(anchor, place) && !yield(place) {
				return
			}
		}
	}
}

func (a *anchorSet) isAt(anchor dictionary.Anchor, place int) bool {
	bases, n := a.text.Bases, anchor.Length
	return dna.CommonPrefix(bases, place, bases, anchor.At, n) == n ||
		dna.CommonPrefix(bases, place, bases, a.text.Opposite(anchor.At, n), n) == n
}

func (a *anchorSet) next(slot int) int {
	if slot+1 == len(a.slots) {
		return 0
	}
	return slot + 1
}

func (a *anchorSet) add(anchor dictionary.Anchor) {
	a.used++
	if 4*a.used > 3*len(a.slots) {
		a.grow()
	}
	a.put(anchor)
}

func (a *anchorSet) put(anchor dictionary.Anchor) {
	slot, tag := a.home(anchor)
	for a.slots[slot] != 0 {
		slot = a.next(slot)
	}
	a.slots[slot] = tag | uint64(anchor.At+1)
}

func (a *anchorSet) anchorIn(slot uint64) dictionary.Anchor {
	anchor := dictionary.Anchor{At: int(slot&placeMask) - 1, Length: a.scheme.M}
	if slot&wholeKmerBit != 0 {
		anchor.Length = a.scheme.K
	}
	return anchor
}

// grow doubles the table. The keys come from the text again, in prefetch batches, and the
// slots fill nearly in order.
func (a *anchorSet) grow() {
	old := a.slots
	defer mem.Release(&old)
	a.slots = mem.Make[uint64](2 * len(old))
	var prefetches mem.PrefetchBatch
	for slots := range slices.Chunk(old, mem.PrefetchBatchSize/2) {
		for _, slot := range slots {
			mem.Add(&prefetches, &a.text.Bases[slot&placeMask/4])
		}
		prefetches.Flush()
		for _, slot := range slots {
			if slot != 0 {
				a.put(a.anchorIn(slot))
			}
		}
	}
}
