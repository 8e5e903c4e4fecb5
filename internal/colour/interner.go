package colour

import (
	"hash/maphash"
	"slices"

	"github.com/dawgma/dawgma/internal/mem"
	"github.com/dawgma/dawgma/internal/succinct"
)

// An Interner numbers distinct sets in the order in which it meets them.
type Interner struct {
	genomes int
	offsets []int
	words   []uint32
	// byHash finds a set by its hash; one that collides takes the next free key.
	byHash map[uint64]uint32
	seed   maphash.Seed

	bitmap Set
	list   []uint32
}

// NewInterner returns an Interner for sets of the given number of genomes.
func NewInterner(genomes int) *Interner {
	return &Interner{genomes: genomes, offsets: []int{0}, byHash: map[uint64]uint32{}, seed: maphash.MakeSeed(), bitmap: Bitmap(genomes)}
}

func (in *Interner) at(id uint32) Set {
	words := in.words[in.offsets[id]:in.offsets[id+1]]
	return Set{words, len(words) == len(in.bitmap.Words)}
}

// Union returns the number of the set that holds the given sets and genomes.
func (in *Interner) Union(sets, genomes []uint32) uint32 {
	if sets = slices.Compact(sets); len(sets) == 1 && len(genomes) == 0 {
		return sets[0]
	}
	words := len(genomes)
	for _, id := range sets {
		words += len(in.at(id).Words)
	}
	if words < len(in.bitmap.Words) {
		in.list = append(in.list[:0], genomes...)
		for _, id := range sets {
			in.list = in.at(id).Append(in.list)
		}
		slices.Sort(in.list)
		return in.intern(slices.Compact(in.list))
	}
	clear(in.bitmap.Words)
	Set{Words: genomes}.AddTo(in.bitmap.Words)
	for _, id := range sets {
		in.at(id).AddTo(in.bitmap.Words)
	}
	if in.bitmap.Size() >= len(in.bitmap.Words) {
		return in.intern(in.bitmap.Words)
	}
	in.list = in.bitmap.Append(in.list[:0])
	return in.intern(in.list)
}

func (in *Interner) intern(words []uint32) uint32 {
	for key := maphash.Bytes(in.seed, mem.Bytes(words)); ; key++ {
		id, taken := in.byHash[key]
		if !taken {
			id = uint32(len(in.offsets) - 1)
			in.byHash[key] = id
			in.words = append(in.words, words...)
			in.offsets = append(in.offsets, len(in.words))
			return id
		}
		if slices.Equal(in.at(id).Words, words) {
			return id
		}
	}
}

// Sets returns the sets met so far.
func (in *Interner) Sets() Sets {
	return Sets{in.genomes, succinct.IntsOf(in.offsets), mem.Bytes(in.words)}
}
