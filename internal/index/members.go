package index

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A NameLimit says how many genomes of a set to name, the first in order of name. The zero value
// names up to 1,000, and 20 of a larger set, whose row would be too long to read.
type NameLimit int

// AllNames is no limit.
const AllNames NameLimit = math.MaxInt

// Of returns how many genomes of a set of the given size to name.
func (l NameLimit) Of(size int) int {
	switch {
	case l > 0:
		return min(size, int(l))
	case size > 1000:
		return 20
	}
	return size
}

// Members are the genomes of a loaded part, by the numbers that its colours give them.
type Members struct {
	place *Place
	// ranks has each one's place in Place.Genomes, and byRank undoes that. Both are nil if the
	// colours number the genomes in order of name.
	ranks, byRank []uint32
	everybody     []uint64
	// taxa has the taxon of each, and wordTaxa the common ancestor of each word of a bitmap.
	taxa, wordTaxa []int32
}

// Members needs a loaded part of a set.
func (s *Part) Members() *Members {
	s.membersOnce.Do(func() {
		m := &s.members
		m.place, m.taxa = &s.Place, s.Taxa
		if s.Graph.HasJoints() {
			m.findRanks(s.Tiling.Ranks)
		}
		for word := range slices.Chunk(m.taxa, 64) {
			m.wordTaxa = append(m.wordTaxa, s.Tree.LCA(slices.Min(word), slices.Max(word)))
		}
	})
	return &s.members
}

func (m *Members) findRanks(stored succinct.Ints) {
	n := len(m.place.Genomes)
	ranks, byRank, taxa := make([]uint32, n), make([]uint32, n), make([]int32, n)
	for member := range ranks {
		rank := stored.At(member)
		ranks[member], byRank[rank], taxa[member] = uint32(rank), uint32(member), m.place.Taxa[rank]
	}
	if !slices.IsSorted(ranks) {
		m.ranks, m.byRank, m.taxa, m.everybody = ranks, byRank, taxa, colour.Everybody(n)
	}
}

// Of returns the members that have the given places in Place.Genomes, which must ascend.
func (m *Members) Of(ranks []uint32) (members colour.Words) {
	numbers := slices.Clone(ranks)
	if m.byRank != nil {
		for i, rank := range ranks {
			numbers[i] = m.byRank[rank]
		}
		slices.Sort(numbers)
	}
	for _, number := range numbers {
		members = members.With(int(number))
	}
	return members
}

// AppendGenomes appends the first genomes of a set, by their numbers in the catalog, and returns how
// many the limit has left out. bitmap must be an empty one for all members, and is so again afterwards.
func (m *Members) AppendGenomes(dst []uint32, set colour.Words, limit NameLimit, bitmap []uint64) (_ []uint32, unlisted int) {
	from, size := len(dst), set.Size()
	named := limit.Of(size)
	switch {
	case m.ranks == nil:
		for i := 0; len(dst)-from < named; i++ {
			dst = succinct.AppendMembers(dst, set[i].Number, set[i].Genomes)
		}
	case named*len(m.ranks) < size*min(size, len(m.ranks)-size+len(bitmap)): // It is quicker to try the genomes in order of name.
		set.AddTo(bitmap)
		for rank := 0; len(dst)-from < named; rank++ {
			if succinct.Bitmap(bitmap).Has(int(m.byRank[rank])) {
				dst = append(dst, uint32(rank))
			}
		}
		clear(bitmap)
	default:
		dst = m.appendRanks(dst, set, size, bitmap)
	}
	dst = dst[:from+named]
	// The part's genomes ascend, so if the last has its number in the catalog, all have.
	if genomes := m.place.Genomes; int(genomes[len(genomes)-1]) != len(genomes)-1 {
		for i, rank := range dst[from:] {
			dst[from+i] = genomes[rank]
		}
	}
	return dst, size - named
}

// appendRanks sorts a few. Of many, it flips in the bitmap the members or the others, whichever are fewer.
func (m *Members) appendRanks(dst []uint32, set colour.Words, size int, bitmap []uint64) []uint32 {
	if from := len(dst); 8*size < len(bitmap) {
		for member := range set.Each {
			dst = append(dst, m.ranks[member])
		}
		slices.Sort(dst[from:])
		return dst
	}
	if 2*size <= len(m.ranks) {
		for _, word := range set {
			m.flipRanks(bitmap, word)
		}
	} else {
		copy(bitmap, m.everybody)
		for number, others := range m.everybody {
			if len(set) > 0 && set[0].Number == number {
				others, set = others&^set[0].Genomes, set[1:]
			}
			m.flipRanks(bitmap, colour.Word{Number: number, Genomes: others})
		}
	}
	for number, word := range bitmap {
		if word != 0 {
			dst, bitmap[number] = succinct.AppendMembers(dst, number, word), 0
		}
	}
	return dst
}

func (m *Members) flipRanks(bitmap []uint64, word colour.Word) {
	ranks := m.ranks[64*word.Number:]
	for members := word.Genomes; members != 0; members &= members - 1 {
		rank := ranks[bits.TrailingZeros64(members)]
		bitmap[rank/64] ^= 1 << (rank % 64)
	}
}

// Ancestor returns the lowest common ancestor of the genomes of a set, as a node of the catalog's
// tree. It is taxonomy.None for the empty set.
func (m *Members) Ancestor(set colour.Words) int {
	// The clade so far is the nodes [first, end) of the tree in preorder.
	first, end, tree := int32(taxonomy.None), int32(taxonomy.None), m.place.Tree
	for _, word := range set {
		// The clade is done with a word once it holds all the genomes that the word could have.
		top := m.wordTaxa[word.Number]
		for genomes := word.Genomes; genomes != 0 && (top < first || top >= end); genomes &= genomes - 1 {
			if taxon := m.taxa[64*word.Number+bits.TrailingZeros64(genomes)]; taxon < first || taxon >= end {
				first = int32(tree.Join(int(first), int(taxon)))
				end = tree.Nodes[first].End
			}
		}
		if first == m.place.Top {
			break
		}
	}
	return int(first)
}
