// Package colour stores sets of genomes, each distinct set once, and computes with them.
package colour

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

var le = binary.LittleEndian

// Sets is the stored colours of an index. Up to 64 genomes, each set is one word. Beyond that,
// a set is a bitmap or, if it is shorter than that, says how it differs from another:
//
//	| fromNobody    | entries |
//	| fromEverybody | entries |
//	| fromBase      | the number of a set that has no base itself: 4 bytes | entries |
//
// An entry flips consecutive genomes within one word of the bitmap, and entries ascend:
//
//	| first genome | genomes − 1: up to 6 bits, as many as are left |
//
// Among relatives, most sets are nearly everybody, one lineage, or another set and a few more.
// All of those take few entries, provided that relatives have neighbouring numbers.
type Sets struct {
	Offsets succinct.Ints // These are in bytes.
	Words   []byte

	coding *coding
	// earlier says that the sets have the layout which earlier.go reads.
	earlier bool
	lazy    *lazyExpansion
}

const (
	fromNobody = iota
	fromEverybody
	fromBase

	baseBytes = 4
	// entryPadding lets a load of four bytes start at the last entry.
	entryPadding = 2
)

// A Layout tells how Sets are stored. Its JSON form is part of the index file.
type Layout struct {
	// EntryBytes is the size of an entry. It is 0 up to 64 genomes, and in earlier releases.
	EntryBytes int `json:"colour_entry_bytes,omitzero"`
	// Narrow says that those releases stored 16-bit words.
	Narrow bool `json:"narrow_colours,omitzero"`
}

// Suits reports whether a release could have stored sets of so many genomes in this way.
func (l Layout) Suits(genomes int) bool {
	return l.EntryBytes == 0 || l.EntryBytes == newCoding(genomes).entryBytes
}

// Bind makes stored sets readable.
func (s *Sets) Bind(genomes int, layout Layout) {
	s.coding, s.earlier, s.lazy = newCoding(genomes), layout.EntryBytes == 0, new(lazyExpansion)
	if s.earlier {
		s.coding = earlierCoding(genomes, layout.Narrow)
	}
}

// Len returns the number of sets.
func (s *Sets) Len() int { return s.Offsets.Len() - 1 }

// At returns set id.
func (s *Sets) At(id int) (set Set) {
	s.Read(&set, id)
	return set
}

// Word returns set id, out of at most 64 genomes.
func (s *Sets) Word(id int) uint64 { return mem.View[uint64](s.Words)[id] }

// Read is At in place, since a copy of a Set costs as much as finding it.
func (s *Sets) Read(set *Set, id int) {
	if base, hasBase := s.readOwn(set, id); hasBase {
		set.setBase(s.stored(base))
	}
}

// readOwn reads all of a set but its base.
func (s *Sets) readOwn(set *Set, id int) (base int, hasBase bool) {
	switch bitmap := s.expanded(id); {
	case bitmap != nil:
		*set = Set{Bitmap: bitmap}
	case s.coding.genomes <= 64:
		*set = Set{Bitmap: mem.View[uint64](s.Words)[id : id+1]}
	case s.earlier:
		s.readEarlier(set, id)
	default:
		return set.decode(s.coding, s.stored(id))
	}
	return 0, false
}

// stored returns the bytes of a set.
func (s *Sets) stored(id int) []byte {
	from, to := s.Offsets.Span(id)
	if s.earlier {
		return s.Words[from*s.coding.entryBytes : to*s.coding.entryBytes]
	}
	return s.Words[from:to]
}

// decode makes s the set with the given bytes, but for the base whose number it returns.
func (s *Set) decode(c *coding, stored []byte) (base int, hasBase bool) {
	*s = Set{coding: c}
	switch {
	case len(stored) == c.bitmapBytes:
		s.Bitmap = asBitmap(stored)
	case stored[0] == fromBase:
		s.entries[1] = stored[1+baseBytes:]
		return int(le.Uint32(stored[1:])), true
	default:
		s.everybody, s.entries[0] = stored[0] == fromEverybody, stored[1:]
	}
	return 0, false
}

func (s *Set) setBase(stored []byte) {
	if len(stored) == s.coding.bitmapBytes {
		s.Bitmap = asBitmap(stored)
	} else {
		s.everybody, s.entries[0] = stored[0] == fromEverybody, stored[1:]
	}
}

// asBitmap does not need its bytes to be aligned.
func asBitmap(stored []byte) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(stored))), len(stored)/8)
}

// AppendAll appends the sets with the given numbers, and loads them into the cache. It does so
// in stages that each find the addresses of the next: their offsets, their bytes, and then the
// same for their bases.
func (s *Sets) AppendAll(dst []Set, ids []int32, prefetches *mem.PrefetchBatch) []Set {
	first := len(dst)
	dst = slices.Grow(dst, len(ids))[:first+len(ids)]
	sets := dst[first:]
	e, width := s.lazy.made.Load(), len(s.coding.everybody)
	if e != nil && e.rows == nil {
		for i, id := range ids {
			bitmap := e.bitmapOf(int(id), width)
			sets[i] = Set{Bitmap: bitmap}
			prefetchEnds(prefetches, mem.Bytes(bitmap))
		}
		prefetches.Flush()
		return dst
	}
	if s.IsSmall() {
		for i, id := range ids {
			s.Read(&sets[i], int(id))
		}
		return dst
	}
	for _, id := range ids {
		s.Offsets.Prefetch(prefetches, int(id))
		if e != nil {
			mem.Add(prefetches, &e.rows[id])
		}
		prefetches.FlushIfFull()
	}
	prefetches.Flush()
	for _, id := range ids {
		if bitmap := e.bitmapOf(int(id), width); bitmap != nil {
			prefetchEnds(prefetches, mem.Bytes(bitmap))
		} else {
			prefetchEnds(prefetches, s.stored(int(id)))
		}
	}
	prefetches.Flush()
	const chunk = 64
	for from := 0; from < len(ids); from += chunk {
		var bases [chunk]struct{ set, id int }
		n := 0
		for i := from; i < min(from+chunk, len(ids)); i++ {
			if base, hasBase := s.readOwn(&sets[i], int(ids[i])); hasBase {
				bases[n].set, bases[n].id = i, base
				n++
				s.Offsets.Prefetch(prefetches, base)
			} else if s.earlier && sets[i].Bitmap != nil {
				prefetchEnds(prefetches, mem.Bytes(sets[i].Bitmap))
			}
		}
		prefetches.Flush()
		var stored [chunk][]byte
		for i, base := range bases[:n] {
			stored[i] = s.stored(base.id)
			prefetchEnds(prefetches, stored[i])
		}
		prefetches.Flush()
		for i, base := range bases[:n] {
			sets[base.set].setBase(stored[i])
		}
	}
	return dst
}

// IsSmall reports whether the sets stay in the cache by themselves.
func (s *Sets) IsSmall() bool { return len(s.Words) <= 1<<20 || s.coding.genomes <= 64 }

// prefetchEnds adds the first, the middle and the last line of some bytes to a prefetch
// batch. The processor fetches any others once it sees them read in order.
func prefetchEnds(prefetches *mem.PrefetchBatch, stored []byte) {
	mem.Add(prefetches, &stored[0])
	mem.Add(prefetches, &stored[len(stored)/2])
	mem.Add(prefetches, &stored[len(stored)-1])
	prefetches.FlushIfFull()
}
