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
	narrow  bool // Sets will narrow the words.
	// The sets are stored as in Sets: set i is words[offsets[i]:offsets[i+1]].
	offsets []int
	words   []uint32
	// byHash finds a set by its hash; one that collides takes the next free key.
	byHash map[uint64]uint32
	seed   maphash.Seed

	// The set being made is in list if it has up to longestList genomes, else in bitmap.
	list, bitmap []uint32
	longestList  int
	// scratch is a bitmap that plain and shorten each use until they are next called.
	scratch []uint32
}

// NewInterner returns an Interner for sets of the given number of genomes. If compact,
// their words are narrow where the numbers fit.
func NewInterner(genomes int, compact bool) *Interner {
	return &Interner{
		genomes:     genomes,
		narrow:      compact && genomes > 64 && genomes <= narrowBaseMark,
		offsets:     []int{0},
		byHash:      map[uint64]uint32{},
		seed:        maphash.MakeSeed(),
		bitmap:      make([]uint32, bitmapWords(genomes)),
		scratch:     make([]uint32, bitmapWords(genomes)),
		longestList: bitmapWords(genomes) - 2,
	}
}

func (in *Interner) at(id uint32) Set {
	var set Set
	set.decode(in.words, in.offsets[id], in.offsets[id+1], len(in.bitmap))
	return set
}

// Union returns the number of the set that holds the given sets and genomes. It may
// overwrite sets.
//
// The union is made in a plain form, which is the same for equal sets, and is looked
// up by the hash of that form. A new set is stored, in a shorter form if it has one.
func (in *Interner) Union(sets, genomes []uint32) uint32 {
	sets = slices.Compact(sets)
	if len(sets) == 1 && len(genomes) == 0 {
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
	// If the parts are short lists, then so is their union, and no bitmap is needed.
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

// plain returns a stored set in the form that unite would give it.
func (in *Interner) plain(s Set) []uint32 {
	if s.Bitmap == nil {
		return s.List
	}
	clear(in.scratch)
	s.AddTo(asBitmap(in.scratch))
	return in.scratch
}

// shorten returns a bitmap as an addition to that of one of its parts, if that
// takes at most half the room, and otherwise returns made. An addition is the offset
// of its base bitmap, plus baseMark, and then the genomes that the base lacks.
func (in *Interner) shorten(made, parts []uint32) []uint32 {
	if len(made) < len(in.bitmap) {
		return made
	}
	size := Set{Bitmap: asBitmap(made)}.Size()
	mostAdded := len(made)/2 - 1
	if in.narrow {
		mostAdded = len(made) - 2
	}
	for _, id := range parts {
		base := in.at(id).Bitmap
		offset := in.offsets[id]
		if base == nil || offset >= baseMark || size-(Set{Bitmap: base}).Size() > mostAdded {
			continue
		}
		if in.at(id).List != nil {
			// The part is an addition itself, so the new set shares its base.
			offset = int(in.words[offset] - baseMark)
		}
		for i, word := range asBitmap(made) {
			asBitmap(in.scratch)[i] = word &^ base[i]
		}
		in.list = Set{Bitmap: asBitmap(in.scratch)}.Append(append(in.list[:0], baseMark+uint32(offset)))
		return in.list
	}
	return made
}

// Sets returns the sets met so far.
func (in *Interner) Sets() Sets {
	// An offset in narrow words must leave its top bit to the mark.
	if !in.narrow || 2*len(in.words) >= baseMark {
		return Sets{Genomes: in.genomes, Offsets: succinct.IntsOf(in.offsets), Words: mem.Bytes(in.words)}
	}
	// The first pass finds where each set goes, since a later one names its base by that.
	offsets := make([]int, 1, len(in.offsets))
	for id := range len(in.offsets) - 1 {
		set := in.at(uint32(id))
		size := len(set.List)
		if set.Bitmap != nil && size == 0 {
			size = 2 * len(in.bitmap)
		} else if set.Bitmap != nil {
			size += 2
		}
		offsets = append(offsets, offsets[id]+size)
	}
	words := make([]uint16, 0, offsets[len(offsets)-1])
	for id := range len(in.offsets) - 1 {
		set := in.at(uint32(id))
		if set.Bitmap != nil && len(set.List) == 0 {
			words = append(words, mem.View[uint16](mem.Bytes(set.Bitmap))...)
		} else if set.Bitmap != nil {
			base, _ := slices.BinarySearch(in.offsets, int(in.words[in.offsets[id]]-baseMark))
			words = append(words, uint16(offsets[base]>>16+narrowBaseMark), uint16(offsets[base]))
		}
		for _, genome := range set.List {
			words = append(words, uint16(genome))
		}
	}
	return Sets{Genomes: in.genomes, Narrow: true, Offsets: succinct.IntsOf(offsets), Words: mem.Bytes(words)}
}
