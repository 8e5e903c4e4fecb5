package index

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/colour"
)

// A Grouping maps a set of genomes to the groups, such as species, that they belong to. It skips all the genomes of one
// group in a 64-bit word at once, so its time depends on the words and groups of a set, and not on its genomes.
type Grouping struct {
	// IsOne says that all the members are in one group.
	IsOne bool

	// These are indexed by member. fellows has a bit for each member that is in the same group and in the same 64-bit
	// word.
	groups  []int32
	fellows []uint64
}

// Grouping returns the Grouping for sets of these members, given the group of each genome in the catalog.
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

// Append appends the groups of a set's genomes, in no order. A group may come more than once, but not twice in a row.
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
