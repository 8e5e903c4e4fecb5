package presence

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// A flank says what a read shows of the L-mer beside a marker.
type flank uint8

const (
	flankUnread  flank = iota // The read ends too soon.
	flankBroken               // The marker's hit ends too soon.
	flankMatched              // The marker's hit holds it too.
)

func flankOf(inRead, inHit bool) flank {
	switch {
	case inHit:
		return flankMatched
	case inRead:
		return flankBroken
	}
	return flankUnread
}

// A sighting is one occurrence of a marker in a read.
type sighting struct {
	lmer    uint64 // It is the lesser of the two strands.
	holders uint32 // It is a number in numberedSets, or 0 if they are yet to be found.
	// from and to bound those genomes in their surveyor, until they get that number.
	from, to uint32
	sole     uint32 // It is 1 more than the only genome with a score for the read, or 0.
	offset   uint16 // It is the low bits of the marker's place in the read.
	strand   uint8  // It is 1 if the read has the greater of the two.
	flanks   [2]flank
}

// A flankCount counts the sightings that show a flank, and those in which it matches. Both may wrap.
type flankCount struct{ read, matched uint16 }

// A markerCount sums up the sightings of a marker. An empty slot has seen == 0.
type markerCount struct {
	lmer    uint64
	seen    uint32
	holders uint32
	// sole is that of all sightings, or 0 if they differ. No read has shown a relative
	// of such a genome, so it is taken for the only holder, which saves a search.
	sole   uint32
	flanks [2][2]flankCount // These are by side and strand.
	offset uint16           // It is that of some sighting.
	// repeated says that the sightings have different offsets, and so are not all
	// copies of one molecule.
	repeated bool
}

// tableFactor is not hashFactor, whose products are low for all markers.
const tableFactor = 0xd6e8feb86659fd93

// A markerTable is a hash table of markers, with linear probing.
type markerTable struct {
	slots      []markerCount
	used       int
	prefetches mem.PrefetchBatch
}

func (t *markerTable) home(lmer uint64) uint64 {
	place, _ := bits.Mul64(lmer*tableFactor, uint64(len(t.slots)))
	return place
}

// slot returns the slot that has lmer, or the empty one where it belongs.
func (t *markerTable) slot(lmer uint64) *markerCount {
	for i := t.home(lmer); ; i++ {
		slot := &t.slots[i&uint64(len(t.slots)-1)]
		if slot.seen == 0 || slot.lmer == lmer {
			return slot
		}
	}
}

func (t *markerTable) add(sightings []sighting, holders *numberedSets) {
	for len(sightings) > 0 {
		some := sightings[:min(len(sightings), mem.PrefetchBatchSize)]
		sightings = sightings[len(some):]
		if 4*(t.used+len(some)) > 3*len(t.slots) {
			t.grow()
		}
		for i := range some {
			mem.Add(&t.prefetches, &t.slots[t.home(some[i].lmer)])
		}
		t.prefetches.Flush()
		for i := range some {
			t.addOne(&some[i], holders)
		}
	}
}

func (t *markerTable) addOne(s *sighting, holders *numberedSets) {
	slot := t.slot(s.lmer)
	if slot.seen == 0 {
		*slot = markerCount{lmer: s.lmer, holders: s.holders, sole: s.sole, offset: s.offset}
		t.used++
	}
	if slot.holders != s.holders {
		// Reads of a marker may have been searched in different parts of a database.
		slot.holders = holders.union(slot.holders, s.holders)
	}
	slot.seen = max(slot.seen+1, slot.seen) // It stops at its greatest value.
	if slot.sole != s.sole {
		slot.sole = 0
	}
	slot.repeated = slot.repeated || slot.offset != s.offset
	for side, flank := range s.flanks {
		if flank != flankUnread {
			slot.flanks[side][s.strand].read++
		}
		if flank == flankMatched {
			slot.flanks[side][s.strand].matched++
		}
	}
}

func (t *markerTable) grow() {
	old := t.slots
	// A small table grows fourfold, since moving it costs more than the room does.
	const firstSlots, smallSlots = 8 * mem.PrefetchBatchSize, 1 << 18
	t.slots = mem.Make[markerCount](max(2*len(old), min(4*len(old), smallSlots), firstSlots))
	for i := range old {
		if old[i].seen != 0 {
			*t.slot(old[i].lmer) = old[i]
		}
	}
}

// numberedSets numbers, from 1, distinct sets of genomes or groups.
type numberedSets struct {
	numbers map[string]uint32 // Its keys are the bytes of the sets.
	sets    [][]uint32
}

// number returns the number of a set, which is in order, and keeps a copy if it is new.
func (h *numberedSets) number(genomes []uint32) uint32 {
	number, known := h.numbers[string(mem.Bytes(genomes))]
	if known {
		return number
	}
	if h.numbers == nil {
		h.numbers = map[string]uint32{}
	}
	kept := slices.Clone(genomes)
	h.sets = append(h.sets, kept)
	number = uint32(len(h.sets))
	// A set never changes, so its key can share its memory.
	bytes := mem.Bytes(kept)
	h.numbers[unsafe.String(unsafe.SliceData(bytes), len(bytes))] = number
	return number
}

// union returns the number of the genomes that are in either set. An unknown set,
// 0, adds none.
func (h *numberedSets) union(a, b uint32) uint32 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return h.number(distinct(slices.Concat(h.sets[a-1], h.sets[b-1])))
}

// distinct sorts genomes, and drops the repeats.
func distinct(genomes []uint32) []uint32 {
	slices.Sort(genomes)
	return slices.Compact(genomes)
}
