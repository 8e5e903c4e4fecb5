package colour

import (
	"hash/maphash"
	"slices"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// An Interner numbers distinct sets in the order in which it meets them.
type Interner struct {
	genomes int
	offsets []int
	words   []uint32
	// byHash finds a set by its hash; one that collides takes the next free key.
	byHash map[uint64]uint32
	seed   maphash.Seed

	// The set being made is in list if it has up to longestList genomes, else in bitmap.
	list, bitmap []uint32
	other        []uint32 // a bitmap to compare it with
	longestList  int
}

// NewInterner returns an Interner for sets of the given number of genomes.
func NewInterner(genomes int) *Interner {
	return &Interner{
		genomes: genomes, offsets: []int{0}, byHash: map[uint64]uint32{}, seed: maphash.MakeSeed(),
		bitmap: make([]uint32, bitmapWords(genomes)), other: make([]uint32, bitmapWords(genomes)),
		longestList: bitmapWords(genomes) - 2,
	}
}

func (in *Interner) at(id uint32) Set {
	return decode(in.words, in.offsets[id], in.offsets[id+1], len(in.bitmap))
}

// Union returns the number of the set that holds the given sets and genomes.
func (in *Interner) Union(sets, genomes []uint32) uint32 {
	if sets = slices.Compact(sets); len(sets) == 1 && len(genomes) == 0 {
		return sets[0]
	}
	made := in.unite(sets, genomes)
	for key := maphash.Bytes(in.seed, mem.Bytes(made)); ; key++ {
		id, taken := in.byHash[key]
		if !taken {
			id = uint32(len(in.offsets) - 1)
			in.byHash[key] = id
			in.words = append(in.words, in.shorten(made, sets)...)
			in.offsets = append(in.offsets, len(in.words))
			return id
		}
		if slices.Equal(in.plain(in.at(id)), made) {
			return id
		}
	}
}

// unite returns the union as a plain bitmap or, if that is shorter, a plain list.
func (in *Interner) unite(sets, genomes []uint32) []uint32 {
	words := len(genomes)
	for _, id := range sets {
		words += 2*len(in.at(id).Bitmap) + len(in.at(id).List)
	}
	if words <= in.longestList {
		in.list = append(in.list[:0], genomes...)
		for _, id := range sets {
			in.list = in.at(id).Append(in.list)
		}
		slices.Sort(in.list)
		return slices.Compact(in.list)
	}
	clear(in.bitmap)
	Set{List: genomes}.AddTo(asBitmap(in.bitmap))
	for _, id := range sets {
		in.at(id).AddTo(asBitmap(in.bitmap))
	}
	if union := (Set{Bitmap: asBitmap(in.bitmap)}); union.Size() <= in.longestList {
		in.list = union.Append(in.list[:0])
		return in.list
	}
	return in.bitmap
}

// plain returns a stored set as unite would.
func (in *Interner) plain(s Set) []uint32 {
	if s.Bitmap == nil {
		return s.List
	}
	clear(in.other)
	s.AddTo(asBitmap(in.other))
	return in.other
}

// shorten returns a bitmap as an addition to that of one of its parts, if that
// takes at most half the room.
func (in *Interner) shorten(made, parts []uint32) []uint32 {
	if len(made) < len(in.bitmap) {
		return made
	}
	size := Set{Bitmap: asBitmap(made)}.Size()
	for _, id := range parts {
		base, offset := in.at(id).Bitmap, in.offsets[id]
		if base == nil || offset >= baseMark || 2*(1+size-Set{Bitmap: base}.Size()) > len(made) {
			continue
		}
		if in.at(id).List != nil {
			offset = int(in.words[offset] - baseMark)
		}
		for i, word := range asBitmap(made) {
			asBitmap(in.other)[i] = word &^ base[i]
		}
		in.list = Set{Bitmap: asBitmap(in.other)}.Append(append(in.list[:0], baseMark+uint32(offset)))
		return in.list
	}
	return made
}

// Sets returns the sets met so far.
func (in *Interner) Sets() Sets {
	return Sets{in.genomes, succinct.IntsOf(in.offsets), mem.Bytes(in.words)}
}
