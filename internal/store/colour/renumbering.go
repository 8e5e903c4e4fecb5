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
	// Row i of before has the bits of the genomes before genome i. It is nil if there are many genomes,
	// since its size grows with their square.
	before []tableRow
}

// tableWords is the most words that a bitmap may have for Renumbering.before to be made. That
// table then takes at most 130 KB, and stays in the cache.
const tableWords = 16

type tableRow [tableWords]uint64

// NewRenumbering takes the new number of each genome.
func NewRenumbering(numbers []uint32) Renumbering {
	r := Renumbering{Numbers: numbers, everybody: make([]uint64, slices.Max(numbers)/64+1), members: Everybody(len(numbers))}
	for _, number := range numbers {
		succinct.Bitmap(r.everybody).Add(int(number))
	}
	if len(r.everybody) <= tableWords {
		r.before = make([]tableRow, len(numbers)+1)
		for i, number := range numbers {
			r.before[i+1] = r.before[i]
			succinct.Bitmap(r.before[i+1][:]).Add(int(number))
		}
	}
	return r
}

// Fill sets the bits of a set of the given size in an empty bitmap. Without the table, it flips
// those of the members or of the others, whichever are fewer.
func (r *Renumbering) Fill(bitmap []uint64, set Words, size int) {
	if r.before != nil {
		r.fillByRuns(bitmap, set)
		return
	}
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

// fillByRuns takes two steps for each run of members, however long it is. The run from genome i up
// to genome j has the bits that are in only one of the rows i and j. Relatives have neighbouring
// numbers, so a set of hundreds has few runs.
func (r *Renumbering) fillByRuns(bitmap []uint64, set Words) {
	var bounds [tableWords + 1]uint64
	for _, word := range set {
		bounds[word.Number] ^= word.Genomes ^ word.Genomes<<1
		bounds[word.Number+1] = word.Genomes >> 63
	}
	var sum tableRow
	xorRows(&sum, r.before, bounds[:len(r.Numbers)/64+1])
	copy(bitmap, sum[:len(r.everybody)])
}

func (r *Renumbering) flip(bitmap []uint64, word Word) {
	numbers := r.Numbers[64*word.Number:]
	for members := word.Genomes; members != 0; members &= members - 1 {
		number := numbers[bits.TrailingZeros64(members)]
		bitmap[number/64] ^= 1 << (number % 64)
	}
}
