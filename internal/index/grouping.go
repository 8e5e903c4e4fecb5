package index

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/colour"
)

// A Grouping names the groups, such as species, that the genomes of a set belong to. Its time
// follows the words of the set and their groups, and not their genomes.
type Grouping struct {
	// IsOne says that all the members are in one group.
	IsOne bool

	// These are by member. fellows has those members of its word that are in its group.
	groups  []int32
	fellows []uint64
}

// Grouping returns that of the members, given the group of each genome in the catalog.
func (m *Members) Grouping(groupOf []int32) *Grouping {
	g := &Grouping{IsOne: true, groups: make([]int32, len(m.taxa)), fellows: make([]uint64, len(m.taxa))}
	for member := range g.groups {
		g.groups[member] = groupOf[m.Genome(member)]
		g.IsOne = g.IsOne && g.groups[member] == g.groups[0]
		for other := member &^ 63; other <= member; other++ {
			if g.groups[other] == g.groups[member] {
				g.fellows[member] |= 1 << (other % 64)
				g.fellows[other] |= 1 << (member % 64)
			}
		}
	}
	return g
}

// Append appends the groups of a set, in no order. One may come again, but not twice in a row.
func (g *Grouping) Append(dst []int32, set colour.Words) []int32 {
	last := int32(-1)
	for _, word := range set {
		for genomes := word.Genomes; genomes != 0; {
			member := 64*word.Number + bits.TrailingZeros64(genomes)
			if genomes &^= g.fellows[member]; g.groups[member] != last {
				last = g.groups[member]
				dst = append(dst, last)
			}
		}
	}
	return dst
}
