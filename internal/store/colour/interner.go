package colour

import (
	"hash/maphash"
	"slices"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// An Interner numbers distinct sets in the order in which it meets them.
type Interner struct {
	*coding
	// The sets are stored as in Sets: set i is stored[offsets[i]:offsets[i+1]].
	offsets []int
	stored  []byte
	// byHash finds a set by its hash; one that collides takes the next free key.
	byHash map[uint64]uint32
	seed   maphash.Seed

	all Words // It has every genome.
	// These are buffers.
	union, part, spare Words
	best, trial        []byte
}

// NewInterner returns an Interner for sets of the given number of genomes.
func NewInterner(genomes int) *Interner {
	c := newCoding(genomes)
	return &Interner{coding: c, offsets: []int{0}, byHash: map[uint64]uint32{}, seed: maphash.MakeSeed(), all: WordsOf(nil, c.everybody)}
}

// Bytes returns about how much memory the interner holds.
func (in *Interner) Bytes() int { return cap(in.stored) + 32*len(in.offsets) }

func (in *Interner) bytesOf(id int) []byte { return in.stored[in.offsets[id]:in.offsets[id+1]] }

// wordsOf returns a set in the memory of in.part.
func (in *Interner) wordsOf(id int) Words {
	var set Set
	if base, hasBase := set.decode(in.coding, in.bytesOf(id)); hasBase {
		set.setBase(in.bytesOf(base))
	}
	in.part = set.Words(in.part)
	return in.part
}

// Union returns the number of the set that holds the given sets and genomes. It may
// overwrite both.
func (in *Interner) Union(sets, genomes []uint32) uint32 {
	sets = slices.Compact(sets)
	if len(sets) == 1 && len(genomes) == 0 {
		return sets[0]
	}
	slices.Sort(genomes)
	in.union = in.union[:0]
	for _, genome := range genomes {
		in.union = in.union.With(int(genome))
	}
	// The largest part is the likeliest to differ little from the union.
	similar, most := -1, 0
	for _, id := range sets {
		part := in.wordsOf(int(id))
		in.union, in.spare = in.union.Union(in.spare, part), in.union
		if size := part.Size(); size > most {
			similar, most = int(id), size
		}
	}
	return in.intern(in.union, similar)
}

// Intern returns the number of a set, which must not be empty.
func (in *Interner) Intern(set Words) uint32 { return in.intern(set, -1) }

// intern may store a new set as a change to the similar one, or to that one's base.
func (in *Interner) intern(set Words, similar int) uint32 {
	for key := maphash.Bytes(in.seed, mem.Bytes(set)); ; key++ {
		id, taken := in.byHash[key]
		if !taken {
			id = uint32(len(in.offsets) - 1)
			in.byHash[key] = id
			in.stored = append(in.stored, in.encode(set, similar)...)
			in.offsets = append(in.offsets, len(in.stored))
			in.stored = slices.Grow(in.stored, entryPadding)
			return id
		}
		if slices.Equal(in.wordsOf(int(id)), set) {
			return id
		}
	}
}

// encode returns the bytes of a set. It has a base only if that saves half of them: a set
// that has drifted further from the base is better stored whole, as a base for later ones.
func (in *Interner) encode(set Words, similar int) []byte {
	in.best = in.best[:0]
	shortest := in.bitmapBytes
	try := func(start []byte, from Words, most int) {
		in.spare = set.Flip(in.spare, from)
		in.trial = append(in.trial[:0], start...)
		for i := 0; i < len(in.spare) && len(in.trial) < most; i++ {
			in.trial = in.appendEntries(in.trial, in.spare[i])
		}
		if len(in.trial) < most {
			in.best, in.trial, shortest = in.trial, in.best, len(in.trial)
		}
	}
	if in.genomes > 64 {
		try([]byte{fromNobody}, nil, shortest)
		if 2*len(set) > len(in.all) {
			try([]byte{fromEverybody}, in.all, shortest)
		}
		// A set with a base is read as a bitmap, which would slow a short list among many genomes.
		if similar >= 0 && shortest > len(in.all)/2 {
			if base, hasBase := new(Set).decode(in.coding, in.bytesOf(similar)); hasBase {
				similar = base
			}
			try(le.AppendUint32([]byte{fromBase}, uint32(similar)), in.wordsOf(similar), shortest/2)
		}
	}
	if len(in.best) == 0 {
		in.best = append(in.best, make([]byte, in.bitmapBytes)...)
		set.AddTo(asBitmap(in.best))
	}
	return in.best
}

// Sets returns the sets met so far, and their layout.
func (in *Interner) Sets() (sets Sets, layout Layout) {
	if in.genomes > 64 {
		layout.EntryBytes = in.entryBytes
		sets = Sets{Offsets: succinct.IntsOf(in.offsets), Words: append(in.stored, make([]byte, entryPadding)...)}
	} else {
		// As in every release, these offsets count 32-bit words.
		sets = Sets{Offsets: succinct.NewInts(len(in.offsets), func(i int) int { return 2 * i }), Words: in.stored}
	}
	sets.Bind(in.genomes, layout)
	return sets, layout
}
