package sample

import (
	"math/bits"
	"slices"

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
	// lmer is the marker's lesser strand. For a read of the second platform, the bit secondPlatform is set too.
	lmer uint64
	// If the groups that hold the marker are known, groups is the number of their set. Otherwise parts has a bit for
	// each part in which to look it up, as in calls.Traces.
	groups, parts uint32
	offset        uint16 // It is the low bits of the marker's place in the read.
	strand        uint8  // It is 1 if the read has the marker's greater strand.
	eighth        uint8  // It is the eighth of the read that has the marker, counted along the lesser strand.
	flanks        [2]flank
}

const secondPlatform = 1 << 63

// A flankCount counts the sightings that show a flank, and those in which it matches. Both may wrap.
type flankCount struct{ read, matched uint16 }

// A markerCount sums up the sightings of a marker. An empty slot has seen == 0.
type markerCount struct {
	lmer          uint64
	seen          uint32
	groups, parts uint32
	flanks        [2][2]flankCount // These are by side and strand.
	eighths       [8]uint16
	offset        uint16 // It is the offset of the first sighting.
	// repeated says that the sightings have different offsets, and so are not all
	// copies of one molecule.
	repeated bool
}

// tableFactor must differ from hashFactor. Markers are chosen for having a low hash, so with that factor they would
// crowd one end of the table.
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

func (t *markerTable) add(sightings []sighting, sets *numberedSets) {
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
			t.addOne(&some[i], sets)
		}
	}
}

func (t *markerTable) addOne(s *sighting, sets *numberedSets) {
	slot := t.slot(s.lmer)
	if slot.seen == 0 {
		*slot = markerCount{lmer: s.lmer, offset: s.offset}
		t.used++
	}
	slot.groups, slot.parts = sets.union(slot.groups, s.groups), slot.parts|s.parts
	slot.seen = max(slot.seen+1, slot.seen) // These stop at their greatest values.
	slot.eighths[s.eighth] = max(slot.eighths[s.eighth]+1, slot.eighths[s.eighth])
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

// numberedSets interns lists of groups or assemblies: each distinct list gets a number, from 1 up. The empty list has
// the number 0.
type numberedSets struct {
	numbers map[string]uint32 // Its keys are the bytes of the lists.
	sets    [][]int32
}

// number returns the number of a list, and keeps a copy of the list if it is new.
func (n *numberedSets) number(set []int32) uint32 {
	number, isKnown := n.numbers[string(mem.Bytes(set))]
	if isKnown || len(set) == 0 {
		return number
	}
	if n.numbers == nil {
		n.numbers, n.sets = map[string]uint32{}, [][]int32{nil}
	}
	n.numbers[string(mem.Bytes(set))], n.sets = uint32(len(n.sets)), append(n.sets, slices.Clone(set))
	return uint32(len(n.sets) - 1)
}

// union returns the number of the union of the lists with the numbers a and b.
func (n *numberedSets) union(a, b uint32) uint32 {
	if a == 0 || b == 0 || a == b {
		return max(a, b)
	}
	return n.number(distinct(slices.Concat(n.sets[a], n.sets[b])))
}

// distinct sorts a list, and drops the repeats.
func distinct(list []int32) []int32 {
	if len(list) > 1 {
		slices.Sort(list)
	}
	return slices.Compact(list)
}
