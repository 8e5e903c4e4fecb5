package dictionary

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// Places has a number of PlaceBits for each entry. It is where the entry's anchor
// starts in the text or, if the dictionary is Coarse, only in which text block: 32 bytes of
// the text. That saves 7 bits an entry, and the text must be read anyway.
//
// An anchor belongs to the text block of the first byte that it fills wholly. That byte and
// the next hold eight of its bases, after skipping up to three. So a text block is searched
// for four 16-bit numbers on each strand.
const (
	textBlockBytes = 32
	textBlockShift = 7
	// shortestCoarseAnchor fills two bytes wherever it starts.
	shortestCoarseAnchor = 11
)

func placeBytes(entries, placeBits int) int { return (entries*placeBits+7)/8 + 8 }

// Crowded returns the place of a crowded minimizer. It is past all positions.
func (d *Dictionary) Crowded() int { return 1<<(d.PlaceBits&63) - 1 }

// Place returns the position or the text block of an entry's anchor, or Crowded.
func (d *Dictionary) Place(entry int) int {
	bit := entry * d.PlaceBits
	return int(le.Uint64(d.Places[bit>>3:])>>(bit&7)) & d.Crowded()
}

// PrefetchPlace adds to prefetches what Place reads.
func (d *Dictionary) PrefetchPlace(prefetches *mem.PrefetchBatch, entry int) {
	mem.Add(prefetches, &d.Places[entry*d.PlaceBits>>3])
}

// putPlace sets the place of an entry, whose bits must be clear.
func (d *Dictionary) putPlace(entry, place int) {
	bit := entry * d.PlaceBits
	le.PutUint64(d.Places[bit>>3:], le.Uint64(d.Places[bit>>3:])|uint64(place)<<(bit&7))
}

// mapPlaces replaces each place but Crowded by a number below end.
func (d *Dictionary) mapPlaces(end int, mapped func(place int) int) {
	old := *d
	d.PlaceBits = bits.Len(uint(end + 1))
	d.Places = mem.Make[byte](placeBytes(d.Entries, d.PlaceBits))
	for entry := range d.Entries {
		if place := old.Place(entry); place == old.Crowded() {
			d.putPlace(entry, d.Crowded())
		} else {
			d.putPlace(entry, mapped(place))
		}
	}
}

// Coarsen replaces positions by text blocks, if the minimizers are long enough for that. The
// text ends at end.
func (d *Dictionary) Coarsen(end int) {
	if d.M < shortestCoarseAnchor {
		return
	}
	textBlockOf := func(position int) int { return (position + 3) >> textBlockShift }
	d.mapPlaces(textBlockOf(end)+1, textBlockOf)
	d.Coarse = true
}

// A Seed is a place that may hold the anchor with some number.
type Seed struct{ Anchor, Place int }

// PrefetchText adds to prefetches the text at a place, as far as a K-mer that holds its anchor reaches.
func (d *Dictionary) PrefetchText(prefetches *mem.PrefetchBatch, text dna.Packed, place int) {
	if !d.Coarse {
		mem.Add(prefetches, &text[max(place+d.M-d.K, 0)>>2])
		mem.Add(prefetches, &text[min((place+d.M)>>2, len(text)-1)])
		return
	}
	// A prefetch covers the seven bytes after its address too, and so the text block's next.
	mem.Add(prefetches, &text[min(place*textBlockBytes+textBlockBytes-1, len(text)-1)])
}

// textBlockMatches has, by the number of bases skipped, a bit for each byte of a text block at
// which two bytes equal the next eight bases of an anchor, on either strand.
type textBlockMatches [4]uint32

// AppendPositions appends, for each seed of a text block, a seed of each position there at
// which its anchor may start. Anchors of the given length start at those positions of query.
func AppendPositions(dst, textBlocks []Seed, text dna.Packed, query dna.Duplex, anchors []int32, length int) []Seed {
	for _, seed := range textBlocks {
		at, first := int(anchors[seed.Anchor]), seed.Place*textBlockBytes
		var m textBlockMatches
		matchTextBlock(&m, text[first:], uint32(query.Bases.Window(at)), uint32(query.Bases.Window(query.Opposite(at, length))))
		// The masks are joined, since which of them has the match is a coin toss.
		for bytes := m[0] | m[1] | m[2] | m[3]; bytes != 0; bytes &= bytes - 1 {
			b := bits.TrailingZeros32(bytes) & 31
			for skips := m[0]>>b&1 | m[1]>>b&1<<1 | m[2]>>b&1<<2 | m[3]>>b&1<<3; skips != 0; skips &= skips - 1 {
				position := 4*(first+b) - bits.TrailingZeros32(skips)
				if position >= 0 && position < 4*(len(text)-dna.Padding) {
					dst = append(dst, Seed{seed.Anchor, position})
				}
			}
		}
	}
	return dst
}

// matchTextBlockPortable compares the eight bytes of a word at once. The text block may be cut
// short by the end of the text, whose padding holds no anchor.
func matchTextBlockPortable(m *textBlockMatches, textBlock []byte, forward, reverse uint32) {
	const (
		everyByte = 0x0101010101010101
		lowBits   = 0x7f * everyByte
		// gather moves the top bit of each byte into the highest byte of a product.
		gather = 0x0002040810204081
	)
	*m = textBlockMatches{}
	for from := 0; from < textBlockBytes && from+9 <= len(textBlock); from += 8 {
		firsts, seconds := le.Uint64(textBlock[from:]), le.Uint64(textBlock[from+1:])
		equal := func(bases uint32) uint64 {
			differences := firsts ^ uint64(byte(bases))*everyByte | (seconds ^ uint64(byte(bases>>8))*everyByte)
			// The sum carries into the top bit of each byte that has a lower bit set.
			return ^(differences&lowBits + lowBits | differences | lowBits)
		}
		for skipped := range m {
			m[skipped] |= uint32((equal(forward>>(2*skipped))|equal(reverse>>(2*skipped)))*gather>>56) << from
		}
	}
}
