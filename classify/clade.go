package classify

import "github.com/dawgma/dawgma/internal/taxonomy"

// join returns the lowest common ancestor of two taxa, either of which may be Unclassified.
func join(tree *taxonomy.Tree, a, b int) int {
	if a == Unclassified || b == Unclassified || a == b {
		return max(a, b)
	}
	return int(tree.LCA(int32(a), int32(b)))
}

// A clade finds the lowest common ancestor of many taxa. In preorder it is that
// of the first and the last. The zero value has none.
type clade struct{ first, end int32 }

func (c *clade) add(taxon int32) {
	if c.end == 0 {
		c.first = taxon
	}
	c.first, c.end = min(c.first, taxon), max(c.end, taxon+1)
}

func (c *clade) top(tree *taxonomy.Tree) int {
	if c.end == 0 {
		return Unclassified
	}
	return join(tree, int(c.first), int(c.end-1))
}
