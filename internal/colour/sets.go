// Package colour stores sets of genomes, each distinct set once.
package colour

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/mem"
	"github.com/dawgma/dawgma/internal/succinct"
)

// Sets is the stored colours of an index. A set is a bitmap of all genomes or,
// if that is shorter, a list in ascending order; its length tells which.
type Sets struct {
	Genomes int
	Offsets succinct.Ints // in 32-bit words of Words
	Words   []byte
}

// A Set is a set of genomes, in one of two forms.
type Set struct {
	Words []uint32
	Dense bool
}

func bitmapWords(genomes int) int { return (genomes + 31) / 32 }

// Len returns the number of sets.
func (s *Sets) Len() int { return s.Offsets.Len() - 1 }

// At returns set id.
func (s *Sets) At(id int) Set {
	from, to := id, id+1
	if s.Genomes > 32 { // otherwise every set is one word
		from, to = s.Offsets.Span(id)
	}
	return Set{mem.View[uint32](s.Words)[from:to], to-from == bitmapWords(s.Genomes)}
}

// Append appends the members in ascending order.
func (s Set) Append(dst []uint32) []uint32 {
	if !s.Dense {
		return append(dst, s.Words...)
	}
	for i, word := range s.Words {
		for ; word != 0; word &= word - 1 {
			dst = append(dst, uint32(32*i+bits.TrailingZeros32(word)))
		}
	}
	return dst
}

// AddTo sets the members' bits in a bitmap of all genomes.
func (s Set) AddTo(bitmap []uint32) {
	if !s.Dense {
		for _, genome := range s.Words {
			bitmap[genome/32] |= 1 << (genome % 32)
		}
		return
	}
	for i, word := range s.Words {
		bitmap[i] |= word
	}
}

// Bitmap returns an empty set with room for every genome.
func Bitmap(genomes int) Set { return Set{make([]uint32, bitmapWords(genomes)), true} }

// Size returns the number of members.
func (s Set) Size() int {
	if !s.Dense {
		return len(s.Words)
	}
	size := 0
	for _, word := range s.Words {
		size += bits.OnesCount32(word)
	}
	return size
}

// Within returns the part of a bitmap that has room for fewer genomes.
func (s Set) Within(genomes int) Set { return Set{s.Words[:bitmapWords(genomes)], true} }
