package dictionary

import (
	"errors"
	"iter"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// IsCrowded is the place that PutTable takes for a crowded minimizer.
const IsCrowded = 1<<PositionBits - 1

const (
	// entriesPerLine leaves about 1 entry in 250 without a fingerprint.
	entriesPerLine = 41
	// Close relatives give a minimizer several places, so their lines fill less
	// evenly. Up to roomyEntries, half as many entries share a line: the table is
	// small even so. Beyond that, the spare lines dwindle.
	roomyEntries = 1 << 21
)

// PutTable stores n entries, which come as keys and places in order of key. All
// places but IsCrowded are below end.
func (d *Dictionary) PutTable(n, end int, entries iter.Seq2[uint64, int]) error {
	if n > math.MaxUint32 {
		return errors.New("the genomes have more than 2^32 minimizers: split them into shards")
	}
	d.Entries = n
	d.PlaceBits = bits.Len(uint(end + 1))
	lines := (n+min(n, roomyEntries*roomyEntries/max(n, 1)))/entriesPerLine + 1
	// Lines that are 6 times as full as their average do not arise by chance.
	for range 4 {
		d.Lines = mem.Make[byte](lines * lineBytes)
		d.Places = mem.Make[byte](placeBytes(n, d.PlaceBits))
		if d.fill(entries) {
			return nil
		}
		lines *= 2
	}
	return errors.New("too many minimizers have the same key")
}

// fill reports false if a line would have more entries than a byte can count.
func (d *Dictionary) fill(entries iter.Seq2[uint64, int]) bool {
	const everyByte = 0x0101010101010101
	entry := 0
	for key, place := range entries {
		slot := d.Slot(key)
		line := d.line(slot)
		count := int(line[firstEntryAt-1])
		if count == math.MaxUint8 {
			return false
		}
		if count == 0 {
			le.PutUint32(line[firstEntryAt:], uint32(entry))
		}
		if count < lineFingerprints {
			line[count] = byte(slot)
		}
		// The entry moves the end of its bucket, and of each later one, on by 1.
		shift := 8 * (slot >> fingerprintBits % (1 << bucketBits))
		le.PutUint64(line[bucketEndsAt:], le.Uint64(line[bucketEndsAt:])+everyByte<<shift)
		d.putPlace(entry, min(place, d.Crowded()))
		entry++
	}
	return true
}

// Relocate follows the spectrum into a shorter text, which ends at end. moved
// gives the new position of each of its bases, and must keep their order.
func (d *Dictionary) Relocate(end int, moved func(position int) int) {
	d.mapPlaces(end, moved)
	number := 0
	d.PutUnitigs(d.Unitigs, func() Unitig {
		u := d.Unitig(number)
		number++
		start := moved(u.Start)
		return Unitig{start, start + u.End - u.Start}
	})
}
