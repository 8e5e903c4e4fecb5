package taxonomy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// New returns the tree that the lineages span, and the node at which each ends.
//
// The tree depends only on the set of lineages, not on their order or
// repetition, so the trees of index shards merge into that of the whole index.
// Taxa without a public id get a local one, which follows from their lineage.
func New(lineages []Lineage) (t *Tree, leaves []int32, err error) {
	// Sorted lineages visit the nodes in preorder.
	order := make([]int, len(lineages))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return slices.CompareFunc(lineages[a], lineages[b], compareTaxa)
	})

	b := newBuilder()
	leaves = make([]int32, len(lineages))
	var previous Lineage
	for _, i := range order {
		lineage := lineages[i]
		shared := 0
		for shared < min(len(lineage), len(previous)) && lineage[shared] == previous[shared] {
			shared++
		}
		for depth := shared; depth < len(lineage); depth++ {
			if err := b.add(depth, lineage[depth]); err != nil {
				return nil, nil, err
			}
		}
		leaves[i] = b.path[len(lineage)]
		previous = lineage
	}
	t = b.finish()
	t.assignLocalIDs(map[uint32]bool{})
	return t, leaves, nil
}

// compareTaxa is the order of siblings.
func compareTaxa(a, b Taxon) int {
	if a.ID != b.ID {
		return cmp.Compare(a.ID, b.ID)
	}
	return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Rank, b.Rank))
}

// A builder takes nodes in preorder and enforces every invariant of a Tree.
type builder struct {
	nodes  []Node
	path   []int32 // from the root to the node added last
	public map[uint32]int32
}

func newBuilder() *builder {
	return &builder{
		nodes:  []Node{{Taxon: Taxon{ID: RootID, Name: "root", Rank: NoRank}}},
		path:   []int32{0},
		public: map[uint32]int32{RootID: 0},
	}
}

// add appends a child to path[depth].
func (b *builder) add(depth int, taxon Taxon) error {
	node := Node{Taxon: taxon, Parent: b.path[depth], Local: taxon.ID == 0}
	if taxon.Name == "" || strings.ContainsFunc(taxon.Name, unicode.IsControl) || strings.ContainsFunc(taxon.Rank, unicode.IsControl) {
		return fmt.Errorf("the taxon %s has an empty name, or a tab or control character", b.describe(node))
	}
	if depth+1 < len(b.path) && compareTaxa(b.nodes[b.path[depth+1]].Taxon, taxon) >= 0 {
		return fmt.Errorf("the taxon %s is out of order", b.describe(node))
	}
	index := int32(len(b.nodes))
	if !node.Local {
		if first, seen := b.public[taxon.ID]; seen {
			return fmt.Errorf("taxid %d is both %s and %s: use one version of the taxonomy throughout",
				taxon.ID, b.describe(b.nodes[first]), b.describe(node))
		}
		b.public[taxon.ID] = index
	}
	b.nodes = append(b.nodes, node)
	b.path = append(b.path[:depth+1], index)
	return nil
}

func (b *builder) describe(n Node) string {
	parent := b.nodes[n.Parent]
	if parent.Local {
		return fmt.Sprintf("%q (%s, in %q)", n.Name, n.Rank, parent.Name)
	}
	return fmt.Sprintf("%q (%s, in %q, taxid %d)", n.Name, n.Rank, parent.Name, parent.ID)
}

// finish sets the ends of the clades. Local nodes still lack their ids.
func (b *builder) finish() *Tree {
	nodes := b.nodes
	for i := len(nodes) - 1; i >= 0; i-- {
		nodes[i].End = max(nodes[i].End, int32(i+1))
		parent := &nodes[nodes[i].Parent]
		parent.End = max(parent.End, nodes[i].End)
	}
	return &Tree{Nodes: nodes}
}
