package colour

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A Renumbering gives each genome a bit in another bitmap.
type Renumbering struct {
	Numbers   []uint32
	everybody []uint64 // It has the bits of all.
	members   []uint64 // It has them all by their own numbers.
}

// NewRenumbering takes the new number of each genome.
func NewRenumbering(numbers []uint32) Renumbering {
	r := Renumbering{numbers, make([]uint64, slices.Max(numbers)/64+1), Everybody(len(numbers))}
	for _, number := range numbers {
		succinct.Bitmap(r.everybody).Add(int(number))
	}
	return r
}

// Fill sets the bits of a set of the given size in an empty bitmap. It flips those of the members
// or of the others, whichever are fewer.
func (r *Renumbering) Fill(bitmap []uint64, set Words, size int) {
	if 2*size <= len(r.Numbers) {
		for _, word := range set {
			r.flip(bitmap, word)
		}
		return
	}
	copy(bitmap, r.everybody)
	for number, others := range r.members {
		if len(set) > 0 && set[0].Number == number {
			others, set = others&^set[0].Genomes, set[1:]
		}
		r.flip(bitmap, Word{Number: number, Genomes: others})
	}
}

func (r *Renumbering) flip(bitmap []uint64, word Word) {
	numbers := r.Numbers[64*word.Number:]
	for members := word.Genomes; members != 0; members &= members - 1 {
		number := numbers[bits.TrailingZeros64(members)]
		bitmap[number/64] ^= 1 << (number % 64)
	}
}
