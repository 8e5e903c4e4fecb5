package colour

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A Word is some of the genomes from 64 × Number on, as one word of a bitmap.
type Word struct {
	Number  int
	Genomes uint64
}

// Words are a set as those words of its bitmap that are not empty, in order.
type Words []Word

// WordsOf returns the words of a bitmap that are not empty, in the memory of room.
func WordsOf(room Words, bitmap []uint64) Words {
	room = slices.Grow(room[:0], len(bitmap))[:len(bitmap)]
	// Which words are empty is a coin toss, so the loop writes each, and moves on only past the others.
	n := 0
	for number, genomes := range bitmap {
		room[n] = Word{number, genomes}
		n += isNotEmpty(genomes)
	}
	return room[:n]
}

// RoomFor returns room for the Words of a bitmap of n words, and for that bitmap behind them.
func RoomFor(room Words, n int) (_ Words, bitmap []uint64) {
	room = slices.Grow(room[:0], 2*n)[:2*n]
	return room, unsafe.Slice((*uint64)(unsafe.Pointer(&room[n])), n)
}

// isNotEmpty returns 1 or 0 without a branch: a word or its negative has the top bit unless it is 0.
func isNotEmpty(genomes uint64) int { return int((genomes | -genomes) >> 63) }

// with adds the genomes of a word that is not before the last.
func (w Words) with(word Word) Words {
	if last := len(w) - 1; last >= 0 && w[last].Number == word.Number {
		w[last].Genomes |= word.Genomes
		return w
	}
	return append(w, word)
}

// With adds a genome that is greater than all the members.
func (w Words) With(genome int) Words { return w.with(Word{genome / 64, 1 << (genome % 64)}) }

// Keep removes, in place, the members that another set lacks.
func (w Words) Keep(other Words) Words {
	kept := w[:0]
	for _, word := range w {
		for len(other) > 0 && other[0].Number < word.Number {
			other = other[1:]
		}
		if len(other) > 0 && other[0].Number == word.Number && word.Genomes&other[0].Genomes != 0 {
			kept = append(kept, Word{word.Number, word.Genomes & other[0].Genomes})
		}
	}
	return kept
}

// In returns the members that are in a bitmap, in the memory of room.
func (w Words) In(room Words, bitmap []uint64) Words {
	room = slices.Grow(room[:0], len(w))[:len(w)]
	n := 0
	for _, word := range w {
		word.Genomes &= bitmap[word.Number]
		room[n] = word
		n += isNotEmpty(word.Genomes)
	}
	return room[:n]
}

// Has reports whether a genome is a member.
func (w Words) Has(genome int) bool {
	at, found := slices.BinarySearchFunc(w, genome/64, func(word Word, number int) int { return word.Number - number })
	return found && w[at].Genomes>>(genome%64)&1 != 0
}

// Size returns the number of members.
func (w Words) Size() (size int) {
	for _, word := range w {
		size += bits.OnesCount64(word.Genomes)
	}
	return size
}

// Append appends the members in ascending order.
func (w Words) Append(dst []uint32) []uint32 {
	for _, word := range w {
		dst = succinct.Bitmap{word.Genomes}.AppendMembers(dst, 64*word.Number, bits.OnesCount64(word.Genomes))
	}
	return dst
}

// Each yields the members in ascending order.
func (w Words) Each(yield func(genome int) bool) {
	for _, word := range w {
		for genomes := word.Genomes; genomes != 0; genomes &= genomes - 1 {
			if !yield(64*word.Number + bits.TrailingZeros64(genomes)) {
				return
			}
		}
	}
}

// AddTo sets the members' bits in a bitmap of all genomes.
func (w Words) AddTo(bitmap []uint64) {
	for _, word := range w {
		bitmap[word.Number] |= word.Genomes
	}
}

// Union returns the genomes of either set, in the memory of room, which must be that of neither.
func (w Words) Union(room, other Words) Words { return merge(room, w, other, ^uint64(0)) }

// Flip is Union without the genomes that are in both.
func (w Words) Flip(room, other Words) Words { return merge(room, w, other, 0) }

// merge returns the genomes that only one of the sets has, and those of both that are in a mask.
func merge(room, a, b Words, mask uint64) Words {
	room = room[:0]
	for len(a) > 0 && len(b) > 0 {
		if b[0].Number < a[0].Number {
			a, b = b, a
		}
		word := a[0]
		a = a[1:]
		if word.Number == b[0].Number {
			word.Genomes, b = word.Genomes^b[0].Genomes|word.Genomes&mask, b[1:]
		}
		if word.Genomes != 0 {
			room = append(room, word)
		}
	}
	return append(append(room, a...), b...)
}
