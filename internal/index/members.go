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
	// ranks numbers them by their places in Place.Genomes, and byRank undoes that. Both are empty
	// if the colours number the genomes in order of name.
	ranks  colour.Renumbering
	byRank []uint32
	// inCatalog numbers them as the catalog does, but leaves out the words of its bitmap that have
	// none of them. catalogWords has the others. Both serve only a part with spanning genomes.
	inCatalog    colour.Renumbering
	catalogWords []int
	// taxa has the taxon of each member, and wordTaxa the common ancestor of each word of a bitmap.
	taxa, wordTaxa []int32
}

// Members needs a loaded part of a set.
func (s *Part) Members() *Members {
	s.membersOnce.Do(func() {
		var ranks []uint32
		for member := range s.Genomes {
			if ranks = append(ranks, uint32(member)); s.Graph.HasJoints() {
				ranks[member] = uint32(s.Tiling.Ranks.At(member))
			}
		}
		s.members = newMembers(&s.Place, ranks)
	})
	return s.members
}

// Members returns all the genomes, by their own numbers.
func (c *Catalog) Members() *Members {
	place := &Place{Tree: c.Tree}
	for number, genome := range c.Genomes {
		place.Genomes, place.Taxa = append(place.Genomes, uint32(number)), append(place.Taxa, genome.Taxon)
	}
	place.Top = c.Tree.LCA(slices.Min(place.Taxa), slices.Max(place.Taxa))
	return newMembers(place, place.Genomes)
}

func newMembers(place *Place, ranks []uint32) *Members {
	m := &Members{place: place}
	for _, rank := range ranks {
		m.taxa = append(m.taxa, place.Taxa[rank])
	}
	for word := range slices.Chunk(m.taxa, 64) {
		m.wordTaxa = append(m.wordTaxa, place.Tree.LCA(slices.Min(word), slices.Max(word)))
	}
	if !slices.IsSorted(ranks) {
		m.ranks, m.byRank = colour.NewRenumbering(ranks), make([]uint32, len(ranks))
		for member, rank := range ranks {
			m.byRank[rank] = uint32(member)
		}
	}
	if len(place.Spanning) > 0 {
		for _, genome := range place.Genomes {
			m.catalogWords = append(m.catalogWords, int(genome/64))
		}
		m.catalogWords = slices.Compact(m.catalogWords)
		numbers := make([]uint32, len(ranks))
		for member, rank := range ranks {
			word, _ := slices.BinarySearch(m.catalogWords, int(place.Genomes[rank]/64))
			numbers[member] = 64*uint32(word) + place.Genomes[rank]%64
		}
		m.inCatalog = colour.NewRenumbering(numbers)
	}
	return m
}

// InCatalog returns a set by the catalog's numbers, in the memory of room. The part must have
// spanning genomes.
func (m *Members) InCatalog(room, set colour.Words) colour.Words {
	room, bitmap := colour.RoomFor(room, len(m.catalogWords))
	clear(bitmap)
	m.inCatalog.Fill(bitmap, set, set.Size())
	room = colour.WordsOf(room, bitmap)
	for i := range room {
		room[i].Number = m.catalogWords[room[i].Number]
	}
	return room
}

// Genome returns the catalog's number of a member.
func (m *Members) Genome(member int) uint32 {
	if m.byRank == nil {
		return m.place.Genomes[member]
	}
	return m.place.Genomes[m.ranks.Numbers[member]]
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
	case m.byRank == nil:
		for i := 0; len(dst)-from < named; i++ {
			dst = set[i : i+1].Append(dst)
		}
	case named*len(m.byRank) < size*min(size, len(m.byRank)-size+len(bitmap)): // It is quicker to try the genomes in order of name.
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

// appendRanks sorts a few. Many pass through the bitmap.
func (m *Members) appendRanks(dst []uint32, set colour.Words, size int, bitmap []uint64) []uint32 {
	if from := len(dst); 8*size < len(bitmap) {
		for member := range set.Each {
			dst = append(dst, m.ranks.Numbers[member])
		}
		slices.Sort(dst[from:])
		return dst
	}
	m.ranks.Fill(bitmap, set, size)
	dst = succinct.Bitmap(bitmap).AppendMembers(dst, 0, size)
	clear(bitmap)
	return dst
}

// Ancestor returns the lowest common ancestor of the genomes of a set, as a node of the catalog's
// tree. It is taxonomy.None for the empty set.
func (m *Members) Ancestor(set colour.Words) int {
	if len(set) == 0 {
		return taxonomy.None
	}
	// The clade so far is the nodes [first, end) of the tree in preorder. It starts from the last
	// genome, since that and the first are the least related, and so often give the answer at once.
	last, tree := set[len(set)-1], m.place.Tree
	first := m.taxa[64*last.Number+bits.Len64(last.Genomes)-1]
	end := tree.Nodes[first].End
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
