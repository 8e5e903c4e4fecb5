package taxonomy

import (
	"fmt"
	"slices"
)

// MaxDepth is the most taxa in the lineage of a genome that is indexed. A Kraken report
// indents each level, so its size grows with the square of the depth.
const MaxDepth = 1000

// Unnamed returns the taxon of a taxid that comes with no name and no rank.
func Unnamed(taxid uint32) Taxon {
	return Taxon{ID: taxid, Name: fmt.Sprint("taxid ", taxid), Rank: NoRank}
}

// Graft returns a lineage that was given as text, perhaps with a taxid for its last taxon, as it
// fits into t. A taxon that t has by name keeps the id that it has there, and a taxid that
// differs from that goes to a taxon below it.
func (t *Tree) Graft(lineage Lineage) Lineage {
	last := lineage[len(lineage)-1]
	if slices.ContainsFunc(lineage[:len(lineage)-1], func(taxon Taxon) bool { return taxon.ID != 0 }) {
		return lineage // It is from a taxonomy, where taxa are known by their ids.
	}
	grafted := slices.Clone(lineage)
	parent := int32(0)
	for depth, taxon := range lineage {
		child, found := t.childNamed(parent, taxon)
		if !found {
			return grafted
		}
		grafted[depth] = t.Nodes[child].portable()
		parent = child
	}
	if last.ID != 0 && last.ID != grafted[len(grafted)-1].ID {
		return append(grafted, Unnamed(last.ID))
	}
	return grafted
}

// childNamed returns the child with a taxon's name and rank, and with its id if there is a choice.
func (t *Tree) childNamed(parent int32, taxon Taxon) (child int32, found bool) {
	for i := parent + 1; i < t.Nodes[parent].End; i = t.Nodes[i].End {
		if node := t.Nodes[i].portable(); node.Name == taxon.Name && node.Rank == taxon.Rank && (!found || node.ID == taxon.ID) {
			child, found = i, true
		}
	}
	return child, found
}
