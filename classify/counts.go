package classify

import (
	"slices"

	"github.com/dawgma/dawgma/refindex"
)

// Counts say how many reads of a sample were called to each taxon.
type Counts struct {
	catalog *refindex.Catalog
	direct  []int // These are by taxon + 1, so that Unclassified comes first.
}

// NewCounts returns counts that are all 0.
func NewCounts(catalog *refindex.Catalog) *Counts {
	return &Counts{catalog, make([]int, 1+len(catalog.Tree.Nodes))}
}

// Add counts calls.
func (c *Counts) Add(calls []Call) {
	for i := range calls {
		c.direct[1+calls[i].Node]++
	}
}

// Merge adds other counts of the same catalog.
func (c *Counts) Merge(other *Counts) {
	for taxon, reads := range other.direct {
		c.direct[taxon] += reads
	}
}

// Unclassified returns the number of reads without a call.
func (c *Counts) Unclassified() int { return c.direct[0] }

// Reads returns, by place in the catalog's tree, the reads called to each taxon itself and to its whole
// clade; and those without a call. The first must not be changed.
func (c *Counts) Reads() (direct, clade []int, unclassified int) {
	clade = slices.Clone(c.direct[1:])
	for taxon := len(clade) - 1; taxon > 0; taxon-- {
		if clade[taxon] > 0 {
			clade[c.catalog.Tree.Nodes[taxon].Parent] += clade[taxon]
		}
	}
	return c.direct[1:], clade, c.direct[0]
}
