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
type Sets struct {
	Genomes int
	Offsets succinct.Ints // in 32-bit words of Words
	Words   []byte
}

const baseMark = 1 << 31

// A Set is the genomes of a bitmap and of a list in ascending order. Either may
// be empty, and none is in both.
type Set struct {
	Bitmap []uint64
	List   []uint32
}

// bitmapWords returns the size of a bitmap in 32-bit words.
func bitmapWords(genomes int) int { return (genomes + 63) / 64 * 2 }

func asBitmap(words []uint32) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(words))), len(words)/2)
}

// Len returns the number of sets.
func (s *Sets) Len() int { return s.Offsets.Len() - 1 }

// At returns set id.
func (s *Sets) At(id int) Set {
	if s.Genomes <= 64 { // no set is a list
		return Set{Bitmap: mem.View[uint64](s.Words)[id : id+1]}
	}
	from, to := s.Offsets.Span(id)
	return decode(mem.View[uint32](s.Words), from, to, bitmapWords(s.Genomes))
}

// AppendAll appends the sets with the given numbers, and loads them into the
// cache. It does so in three stages that each find the addresses of the next:
// their offsets, their words, and the bitmaps that they add to.
func (s *Sets) AppendAll(dst []Set, ids []int32, burst *mem.Burst) []Set {
	first := len(dst)
	dst = slices.Grow(dst, len(ids))[:first+len(ids)]
	sets := dst[first:]
	if len(s.Words) <= cachedBytes || s.Genomes <= 64 {
		for i, id := range ids {
			sets[i] = s.At(int(id))
		}
		return dst
	}
	for _, id := range ids {
		s.Offsets.Prefetch(burst, int(id))
		burst.FlushIfFull()
	}
	burst.Flush()
	words, size := mem.View[uint32](s.Words), bitmapWords(s.Genomes)
	for i, id := range ids {
		from, to := s.Offsets.Span(int(id))
		sets[i] = Set{List: words[from:to]}
		prefetchEnds(burst, sets[i].List)
	}
	burst.Flush()
	for i := range sets {
		switch stored := sets[i].List; {
		case len(stored) == size:
			sets[i] = Set{Bitmap: asBitmap(stored)}
		case stored[0] >= baseMark:
			base := words[stored[0]-baseMark:][:size]
			prefetchEnds(burst, base)
			sets[i] = Set{asBitmap(base), stored[1:]}
		}
	}
	burst.Flush()
	return dst
}

// cachedBytes is the size up to which the sets stay in the cache by themselves.
const cachedBytes = 1 << 20

// prefetchEnds adds the first, the middle and the last line of some words to
// burst. The processor fetches any others once it sees them read in order.
func prefetchEnds(burst *mem.Burst, words []uint32) {
	mem.Add(burst, &words[0])
	mem.Add(burst, &words[len(words)/2])
	mem.Add(burst, &words[len(words)-1])
	burst.FlushIfFull()
}

// decode returns the set in words[from:to], given the size of a bitmap.
func decode(words []uint32, from, to, size int) Set {
	switch {
	case to-from == size:
		return Set{Bitmap: asBitmap(words[from:to])}
	case words[from] >= baseMark:
		return Set{asBitmap(words[words[from]-baseMark:][:size]), words[from+1 : to]}
	}
	return Set{List: words[from:to]}
}

// Append appends the members in ascending order.
func (s Set) Append(dst []uint32) []uint32 {
	list := s.List
	for i, word := range s.Bitmap {
		for ; len(list) > 0 && int(list[0]/64) == i; list = list[1:] {
			word |= 1 << (list[0] % 64)
		}
		dst = AppendWord(dst, i, word)
	}
	return append(dst, list...)
}

// AppendWord appends the members of word i of a bitmap, in ascending order.
func AppendWord(dst []uint32, i int, word uint64) []uint32 {
	from, n := len(dst), bits.OnesCount64(word)
	dst = slices.Grow(dst, n+spareMembers)[:from+n]
	writeMembers(dst[from:], uint32(64*i), word)
	return dst
}

// spareMembers is the room that writeMembers may overwrite past the members.
const spareMembers = 8

// writeMembersPortable fills members with first plus the place of each bit of word.
func writeMembersPortable(members []uint32, first uint32, word uint64) {
	for k := range members {
		members[k] = first + uint32(bits.TrailingZeros64(word))
		word &= word - 1
	}
}

// AddTo sets the members' bits in a bitmap of all genomes.
func (s Set) AddTo(bitmap []uint64) {
	for i, word := range s.Bitmap {
		bitmap[i] |= word
	}
	for _, genome := range s.List {
		bitmap[genome/64] |= 1 << (genome % 64)
	}
}

// PutList writes the words of a bitmap that hold the members of an ascending
// list, and leaves the others alone. Unlike AddTo it never reads the bitmap, so no
// member waits for the store of the one before.
func PutList(bitmap []uint64, list []uint32) {
	var word uint64
	var last uint32
	for _, genome := range list {
		if genome/64 != last {
			word = 0
		}
		last = genome / 64
		word |= 1 << (genome % 64)
		bitmap[last] = word
	}
}

// Size returns the number of members.
func (s Set) Size() int {
	size := len(s.List)
	for _, word := range s.Bitmap {
		size += bits.OnesCount64(word)
	}
	return size
}

// NewBitmap returns an empty bitmap with room for the given number of genomes.
func NewBitmap(genomes int) []uint64 { return make([]uint64, bitmapWords(genomes)/2) }
