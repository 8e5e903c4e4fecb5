package dictionary

import (
	"iter"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// The table maps the key of each minimizer in the spectrum to its places. Its
// entries are in order of key, and places.go says where in the text each is.
// A line of Lines describes about 40 consecutive entries, in 8 buckets:
//
//	| fingerprints: 52 bytes | where each bucket ends: 8 bytes | first entry: 4 bytes |
//
// A key gives a line, a bucket and a fingerprint. So a minimizer that does not
// occur costs one cache miss, in an array of under 2 bytes an entry. The few
// entries of a line past its 52nd have no fingerprint, and match any key.
//
// A minimizer with many places is crowded. It has one entry, whose place is
// Crowded, and each of its K-mers has an entry under a key of its own. So no
// look-up meets more than a few places, however repetitive the text is.
const (
	// KeyBits is how many bits of a key tell it from others.
	KeyBits       = 36
	keyMultiplier = 0x9e3779b97f4a7c15
	keyMixer      = 0xd6e8feb86659fd93

	lineBytes        = 64
	lineFingerprints = 52
	bucketEndsAt     = 52
	firstEntryAt     = 60
	bucketBits       = 3
	fingerprintBits  = 8
	lineShift        = bucketBits + fingerprintBits
	// overflowBit is set in a Match if its bucket has entries without fingerprints.
	overflowBit = 63
)

// An Anchor is the bases that are looked up: a minimizer, or a whole K-mer.
type Anchor struct{ At, Length int }

// Key returns the key of the anchor's bases, which both strands share.
func (a Anchor) Key(text dna.Duplex) uint64 {
	length := min(a.Length, dna.WindowBases)
	// The last bases give the other strand's first without a second cache miss.
	opposite := dna.ReverseComplement(text.Bases.Window(a.At+a.Length-length)) >> (-2 * length & 63)
	return Key(text.Bases.Window(a.At)&dna.Mask(length), opposite)
}

// Hash hashes the first window of some bases and that of their reverse
// complement, in either order. Its high bits are the best mixed.
func Hash(window, opposite uint64) uint64 {
	return (min(window, opposite)*keyMultiplier + max(window, opposite)) * keyMixer
}

// Key is the top KeyBits of Hash.
func Key(window, opposite uint64) uint64 { return Hash(window, opposite) &^ (1<<(64-KeyBits) - 1) }

// A Slot is a line << 11 | a bucket << 8 | a fingerprint. Slots are in the
// order of their keys.
type Slot uint64

// Slot returns the slot of a key.
func (d *Dictionary) Slot(key uint64) Slot {
	slot, _ := bits.Mul64(key, d.slotCount())
	return Slot(slot)
}

func (d *Dictionary) slotCount() uint64 { return uint64(len(d.Lines)) / lineBytes << lineShift }

func (d *Dictionary) line(slot Slot) *[lineBytes]byte {
	return (*[lineBytes]byte)(d.Lines[slot>>lineShift*lineBytes:])
}

func (d *Dictionary) prefetchSlotsPortable(slots []Slot, text dna.Duplex, anchors []int32, length int) {
	var prefetches mem.PrefetchBatch
	for i, at := range anchors {
		slots[i] = d.Slot(Anchor{int(at), length}.Key(text))
		mem.Stream(&prefetches, d.line(slots[i]))
	}
	prefetches.Flush()
}

// bucket returns the bounds of a slot's bucket among the entries of its line.
func bucket(line *[lineBytes]byte, slot Slot) (from, to int) {
	ends := le.Uint64(line[bucketEndsAt:])
	shift := 8 * (slot >> fingerprintBits % (1 << bucketBits))
	// Moving the ends up by a byte turns them into starts, of which the first is 0.
	return int(uint8(ends << 8 >> shift)), int(uint8(ends >> shift))
}

// Candidates yields the entries that may have the key of a slot.
func (d *Dictionary) Candidates(slot Slot) iter.Seq[int] {
	return func(yield func(int) bool) {
		line := d.line(slot)
		from, to := bucket(line, slot)
		for i := from; i < to; i++ {
			if i < lineFingerprints && line[i] != byte(slot) {
				continue
			}
			if !yield(int(le.Uint32(line[firstEntryAt:])) + i) {
				return
			}
		}
	}
}

// A Candidate is an entry that may have the key of one of several slots.
type Candidate struct{ Slot, Entry uint32 }

func (d *Dictionary) appendCandidatesOf(dst []Candidate, slots []Slot, i int) []Candidate {
	for entry := range d.Candidates(slots[i]) {
		dst = append(dst, Candidate{uint32(i), uint32(entry)})
	}
	return dst
}

func (d *Dictionary) appendCandidatesPortable(dst []Candidate, slots []Slot) []Candidate {
	for i := range slots {
		dst = d.appendCandidatesOf(dst, slots, i)
	}
	return dst
}
