package router

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A Holder says that a part may hold a seed. Key is the seed's index among the keys that were looked up.
type Holder struct{ Key, Part uint32 }

// A Finder looks up keys, in stages that each prefetch what the next one reads. It is
// not for concurrent use.
type Finder struct {
	*Router
	probes     [probesAtOnce]probe
	prefetches mem.PrefetchBatch
}

// probesAtOnce is how many keys are looked up together. It is enough for their cache misses to overlap, and leaves room
// in a prefetch batch for both ends of each bucket.
const probesAtOnce = mem.PrefetchBatchSize / 2

// A probe is the state of one look-up. The first stage sets its slice and slot. The second sets [from, to), the bits of
// the slice that hold the entries of its bucket.
type probe struct {
	slice, slot uint32
	from, to    uint32
}

// AppendHolders appends the holders of each key, in order of key and then of part.
func (f *Finder) AppendHolders(dst []Holder, keys []Key) []Holder {
	for first := 0; first < len(keys); first += probesAtOnce {
		probes := f.probes[:min(probesAtOnce, len(keys)-first)]
		f.prefetchStarts(probes, keys[first:])
		f.prefetchEntries(probes)
		f.narrow(probes)
		dst = f.appendMatching(dst, probes, first)
	}
	return dst
}

// fingerprint returns the width of a fingerprint in bits, and a mask of that width.
func (f *Finder) fingerprint() (bits, mask uint32) {
	bits = uint32(f.FingerprintBits) & 31
	return bits, 1<<bits - 1
}

func (f *Finder) prefetchStarts(probes []probe, keys []Key) {
	shape := f.Shape
	fingerprintBits, _ := f.fingerprint()
	for i := range probes {
		slice, slot := shape.Slot(keys[i])
		probes[i] = probe{slice: uint32(slice), slot: slot}
		mem.Add(&f.prefetches, &f.slices[slice][slot>>fingerprintBits*startBytes])
	}
	f.prefetches.Flush()
}

func (f *Finder) prefetchEntries(probes []probe) {
	shape := f.Shape
	width := uint32(shape.entryBits())
	fingerprintBits, _ := f.fingerprint()
	for i := range probes {
		p := &probes[i]
		slice := f.slices[p.slice]
		first := uint32(8 * shape.startsBytes(int(p.slice)))
		starts := bitsAt(slice, p.slot>>fingerprintBits*8*startBytes)
		p.from = first + uint32(starts&startMask)*width
		p.to = first + uint32(starts>>(8*startBytes)&startMask)*width
		mem.Add(&f.prefetches, &slice[p.from/8])
		mem.Add(&f.prefetches, &slice[p.to/8])
	}
	f.prefetches.Flush()
}

// bitsAt returns at least 57 bits of a slice, from the given one on.
func bitsAt(slice []byte, bit uint32) uint64 { return le.Uint64(slice[bit/8:bit/8+8]) >> (bit % 8) }

// narrow moves the start of each probe past up to 15 entries whose fingerprints are lower than its own. It is a binary
// search without branches, since the outcome of each comparison cannot be predicted. Each step is taken for all probes
// before the next, so that their loads overlap.
func (f *Finder) narrow(probes []probe) {
	width := uint32(f.entryBits())
	fingerprintBits, fingerprintMask := f.fingerprint()
	for step := 8 * width; step >= width; step /= 2 {
		for i := range probes {
			p := &probes[i]
			end := min(p.from+step, p.to)
			// An entry's fingerprint is its last bits.
			fingerprint := uint32(bitsAt(f.slices[p.slice], end-fingerprintBits)) & fingerprintMask
			isLower := uint32(int32(fingerprint-p.slot&fingerprintMask) >> 31)
			p.from += (end - p.from) & isLower
		}
	}
}

// appendMatching appends the holders of the probes, whose keys are numbered from first.
func (f *Finder) appendMatching(dst []Holder, probes []probe, first int) []Holder {
	width, partBits := uint32(f.entryBits()), uint32(f.partBits())&63
	_, fingerprintMask := f.fingerprint()
	partMask := uint64(1)<<partBits - 1
	n := len(dst)
	dst = slices.Grow(dst, len(probes))[:n+len(probes)]
	for i := range probes {
		p := &probes[i]
		slice, wanted := f.slices[p.slice], p.slot&fingerprintMask
		for bit := p.from; ; bit += width {
			// To avoid a branch, each entry is written to dst, and n moves past it only if it matches.
			entry := bitsAt(slice, bit)
			dst[n] = Holder{uint32(first + i), uint32(entry & partMask)}
			n += succinct.Bit(uint32(entry>>partBits)&fingerprintMask == wanted) & succinct.Bit(bit < p.to)
			next := uint32(bitsAt(slice, bit+width+partBits)) & fingerprintMask
			if succinct.Bit(next <= wanted)&succinct.Bit(bit+width < p.to) == 0 {
				break
			}
			dst = append(dst, Holder{})
		}
	}
	return dst[:n]
}
