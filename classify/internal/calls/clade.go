package calls

import (
	"math/bits"

	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/colour"
)

// Unclassified is the taxon of no genomes.
const Unclassified = -1

// Join returns the lowest common ancestor of two taxa, either of which may be Unclassified.
func Join(tree *taxonomy.Tree, a, b int) int {
	if a == Unclassified || b == Unclassified || a == b {
		return max(a, b)
	}
	return int(tree.LCA(int32(a), int32(b)))
}

// clades finds the lowest common ancestors of sets of one shard's genomes.
type clades struct {
	tree    *taxonomy.Tree
	colours *colour.Sets
	taxa    []int32 // by genome
	top     int     // It is the ancestor of all the shard's genomes.
	// recent remembers the taxa of colours, each by the low bits of its number.
	recent [1 << 12]colourTaxon
}

// A colourTaxon is the common ancestor of the genomes of a colour.
type colourTaxon struct{ colourPlusOne, taxon int32 }

func (c *clades) turnTo(set *shards.Set, shard *shards.Shard) {
	c.tree = set.Tree
	c.colours = &shard.Graph.Colours
	c.taxa = c.taxa[:0]
	all := noClade
	for i, genome := range shard.Genomes {
		c.taxa = append(c.taxa, set.Genomes[genome].Taxon)
		c.widen(&all, i)
	}
	c.top = all.first
	clear(c.recent[:])
}

// A clade is the taxa [first, end), which are in preorder, so first is its root.
type clade struct{ first, end int }

var noClade = clade{Unclassified, Unclassified}

// widen makes a clade hold a genome.
func (c *clades) widen(common *clade, genome int) {
	if taxon := int(c.taxa[genome]); taxon < common.first || taxon >= common.end {
		common.first = Join(c.tree, common.first, taxon)
		common.end = int(c.tree.Nodes[common.first].End)
	}
}

// widenByWord makes a clade hold the genomes of a word of a bitmap.
func (c *clades) widenByWord(common *clade, word int, genomes uint64) {
	for ; genomes != 0 && common.first != c.top; genomes &= genomes - 1 {
		c.widen(common, 64*word+bits.TrailingZeros64(genomes))
	}
}

func (c *clades) ofMembers(words []members) int {
	common := noClade
	for _, m := range words {
		c.widenByWord(&common, m.word, m.genomes)
	}
	return common.first
}

func (c *clades) ofColour(id int32) int {
	recent := &c.recent[uint(id)%uint(len(c.recent))]
	if recent.colourPlusOne != id+1 {
		*recent = colourTaxon{id + 1, int32(c.ofSet(c.colours.At(int(id))))}
	}
	return int(recent.taxon)
}

func (c *clades) ofSet(genomes colour.Set) int {
	common := noClade
	for word, members := range genomes.Bitmap {
		c.widenByWord(&common, word, members)
	}
	widenByList(c, &common, genomes.List)
	widenByList(c, &common, genomes.Short)
	return common.first
}

func widenByList[M colour.Member](c *clades, common *clade, genomes []M) {
	for i := 0; i < len(genomes) && common.first != c.top; i++ {
		c.widen(common, int(genomes[i]))
	}
}
