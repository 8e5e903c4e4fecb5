// Package colour stores sets of genomes, each distinct set once.
package colour

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Sets is the stored colours of an index. A set is a bitmap of all genomes or,
// if it is shorter than that, a list in ascending order. A list whose first word
// has baseMark adds its genomes to the bitmap at that word's offset: among many
// close relatives, most sets are another and a few more.
//
// Words are of 32 bits or, if Narrow, of 16. A bitmap then takes twice as many, and
// the offset of a base two, of which the higher comes first.
type Sets struct {
	Genomes int
	Narrow  bool
	Offsets succinct.Ints // in words
	Words   []byte
}

const (
	baseMark       = 1 << 31
	narrowBaseMark = baseMark >> 16
)

// A Set is the genomes of a bitmap and of a list in ascending order, which is List or
// Short. Any may be empty, and no genome is in two.
type Set struct {
	Bitmap []uint64
	List   []uint32
	Short  []uint16
}

// A Member is a genome's number in a list of either width.
type Member interface{ uint16 | uint32 }

// bitmapWords returns the size of a bitmap in 32-bit words.
func bitmapWords(genomes int) int { return (genomes + 63) / 64 * 2 }

func asBitmap[M Member](words []M) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*int(unsafe.Sizeof(M(0)))/8)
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
	*set = Set{}
	if s.Genomes <= 64 { // No set is a list.
		set.Bitmap = mem.View[uint64](s.Words)[id : id+1]
		return
	}
	from, to := s.Offsets.Span(id)
	if s.Narrow {
		set.decodeNarrow(mem.View[uint16](s.Words), from, to, 2*bitmapWords(s.Genomes))
	} else {
		set.decode(mem.View[uint32](s.Words), from, to, bitmapWords(s.Genomes))
	}
}

// AppendAll appends the sets with the given numbers, and loads them into the
// cache. It does so in three stages that each find the addresses of the next:
// their offsets, their words, and the bitmaps that they add to.
func (s *Sets) AppendAll(dst []Set, ids []int32, prefetches *mem.PrefetchBatch) []Set {
	first := len(dst)
	dst = slices.Grow(dst, len(ids))[:first+len(ids)]
	sets := dst[first:]
	if s.IsSmall() {
		for i, id := range ids {
			s.Read(&sets[i], int(id))
		}
		return dst
	}
	for _, id := range ids {
		s.Offsets.Prefetch(prefetches, int(id))
		prefetches.FlushIfFull()
	}
	prefetches.Flush()
	wordBytes := 4
	if s.Narrow {
		wordBytes = 2
	}
	for _, id := range ids {
		from, to := s.Offsets.Span(int(id))
		prefetchEnds(prefetches, s.Words[from*wordBytes:to*wordBytes])
	}
	prefetches.Flush()
	for i, id := range ids {
		set := &sets[i]
		s.Read(set, int(id))
		if set.Bitmap != nil && len(set.List)+len(set.Short) > 0 {
			prefetchEnds(prefetches, mem.Bytes(set.Bitmap))
		}
	}
	prefetches.Flush()
	return dst
}

// IsSmall reports whether the sets stay in the cache by themselves.
func (s *Sets) IsSmall() bool { return len(s.Words) <= 1<<20 || s.Genomes <= 64 }

// prefetchEnds adds the first, the middle and the last line of some words to
// prefetch batch. The processor fetches any others once it sees them read in order.
func prefetchEnds(prefetches *mem.PrefetchBatch, words []byte) {
	mem.Add(prefetches, &words[0])
	mem.Add(prefetches, &words[len(words)/2])
	mem.Add(prefetches, &words[len(words)-1])
	prefetches.FlushIfFull()
}

// decode fills an empty set from words[from:to], given the size of a bitmap.
func (s *Set) decode(words []uint32, from, to, size int) {
	switch {
	case to-from == size:
		s.Bitmap = asBitmap(words[from:to])
	case words[from] >= baseMark:
		s.Bitmap = asBitmap(words[words[from]-baseMark:][:size])
		s.List = words[from+1 : to]
	default:
		s.List = words[from:to]
	}
}

// decodeNarrow is decode for words of 16 bits.
func (s *Set) decodeNarrow(words []uint16, from, to, size int) {
	switch {
	case to-from == size:
		s.Bitmap = asBitmap(words[from:to])
	case words[from] >= narrowBaseMark:
		base := int(words[from]-narrowBaseMark)<<16 | int(words[from+1])
		s.Bitmap = asBitmap(words[base:][:size])
		s.Short = words[from+2 : to]
	default:
		s.Short = words[from:to]
	}
}

// Append appends the members in ascending order.
func (s Set) Append(dst []uint32) []uint32 {
	if s.Short != nil {
		return appendMembers(dst, s.Bitmap, s.Short)
	}
	return appendMembers(dst, s.Bitmap, s.List)
}

func appendMembers[M Member](dst []uint32, bitmap []uint64, list []M) []uint32 {
	for i, word := range bitmap {
		for ; len(list) > 0 && int(list[0]/64) == i; list = list[1:] {
			word |= 1 << (list[0] % 64)
		}
		dst = succinct.AppendMembers(dst, i, word)
	}
	from := len(dst)
	dst = slices.Grow(dst, len(list))[:from+len(list)]
	for i, genome := range list {
		dst[from+i] = uint32(genome)
	}
	return dst
}

// AddTo sets the members' bits in a bitmap of all genomes.
func (s Set) AddTo(bitmap []uint64) {
	for i, word := range s.Bitmap {
		bitmap[i] |= word
	}
	AddList(bitmap, s.List)
	AddList(bitmap, s.Short)
}

// Meets reports whether a bitmap of all genomes has one of the members.
func (s Set) Meets(bitmap []uint64) bool {
	for i, word := range s.Bitmap {
		if word&bitmap[i] != 0 {
			return true
		}
	}
	return listMeets(s.List, bitmap) || listMeets(s.Short, bitmap)
}

func listMeets[M Member](list []M, bitmap []uint64) bool {
	return slices.ContainsFunc(list, func(genome M) bool { return bitmap[genome/64]>>(genome%64)&1 != 0 })
}

// AddList sets the bits of a list's members.
func AddList[M Member](bitmap []uint64, list []M) {
	for _, genome := range list {
		bitmap[genome/64] |= 1 << (genome % 64)
	}
}

// Size returns the number of members.
func (s Set) Size() int {
	size := len(s.List) + len(s.Short)
	for _, word := range s.Bitmap {
		size += bits.OnesCount64(word)
	}
	return size
}

// NewBitmap returns an empty bitmap with room for the given number of genomes.
func NewBitmap(genomes int) []uint64 { return make([]uint64, bitmapWords(genomes)/2) }
