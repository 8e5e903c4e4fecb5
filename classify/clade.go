package classify

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// join returns the lowest common ancestor of two taxa, either of which may be Unclassified.
func join(tree *taxonomy.Tree, a, b int) int {
	if a == Unclassified || b == Unclassified || a == b {
		return max(a, b)
	}
	return int(tree.LCA(int32(a), int32(b)))
}

// clades finds the lowest common ancestors of sets of one shard's genomes.
type clades struct {
	tree *taxonomy.Tree
	taxa []int32 // by genome
	top  int     // of all the shard's genomes
}

func newClades(set *shards.Set, shard *shards.Shard) clades {
	c := clades{tree: set.Tree, top: Unclassified}
	for _, genome := range shard.Genomes {
		taxon := set.Genomes[genome].Taxon
		c.taxa, c.top = append(c.taxa, taxon), join(c.tree, c.top, int(taxon))
	}
	return c
}

func (c *clades) of(genomes colour.Set) int {
	common, end := Unclassified, Unclassified // the clade so far is the taxa [common, end)
	widen := func(genome int) {
		if taxon := int(c.taxa[genome]); taxon < common || taxon >= end {
			common = join(c.tree, common, taxon)
			end = int(c.tree.Nodes[common].End)
		}
	}
	for _, genome := range genomes.List {
		widen(int(genome))
	}
	for i, word := range genomes.Bitmap {
		for ; word != 0 && common != c.top; word &= word - 1 {
			widen(64*i + bits.TrailingZeros64(word))
		}
	}
	return common
}
