// Package colour stores sets of genomes, each distinct set once.
package colour

import (
	"math/bits"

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

func asBitmap(words []uint32) []uint64 { return mem.View[uint64](mem.Bytes(words)) }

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
		// Relatives tend to have consecutive numbers, so members come in runs.
		for word != 0 {
			past := word + word&-word // carries through the lowest run
			for genome, end := 64*i+bits.TrailingZeros64(word), 64*i+bits.TrailingZeros64(past); genome < end; genome++ {
				dst = append(dst, uint32(genome))
			}
			word &= past
		}
	}
	return append(dst, list...)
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
