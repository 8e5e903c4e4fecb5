package taxonomy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// MaxDepth is the most taxa in the lineage of a genome that is indexed. A Kraken report
// indents each level, so its size grows with the square of the depth.
const MaxDepth = 1000

// Unnamed returns the taxon of a taxid that comes with no name and no rank.
func Unnamed(taxid uint32) Taxon {
	return Taxon{ID: taxid, Name: fmt.Sprint("taxid ", taxid), Rank: NoRank}
}

// Grafter returns a function that fits a new lineage into t. If the lineage and the tree both have a taxon of some
// name, the result uses the tree's taxon, and the tree's path to it.
//
// A lineage that was given as text has other levels than one from a taxdump, so names are matched at any depth. The
// function fails if that leaves doubt: if the tree has a name twice, or if the two put it under different taxa of the
// same rank. A shared species whose name starts with its genus settles the second kind of doubt.
func (t *Tree) Grafter() func(Lineage) (Lineage, error) {
	named := map[string][]int32{}
	for i, node := range t.Nodes {
		named[node.Name] = append(named[node.Name], int32(i))
	}
	return func(lineage Lineage) (Lineage, error) {
		hasIDs := lineage[0].ID != 0 && len(lineage) > 1
		node, depth, doubt := int32(0), -1, error(nil)
		for level, taxon := range lineage {
			found := slices.DeleteFunc(slices.Clone(named[taxon.Name]), func(i int32) bool {
				other := t.Nodes[i]
				return i <= node || i >= t.Nodes[node].End || other.Local != hasIDs || !areAlike(other.Rank, taxon.Rank)
			})
			if len(found) == 0 {
				continue
			}
			if len(found) > 1 {
				return nil, fmt.Errorf("the database has several taxa named %q, with the taxids %d and %d: give the genome's taxid, or more of its lineage",
					taxon.Name, t.Nodes[found[0]].ID, t.Nodes[found[1]].ID)
			}
			doubt = cmp.Or(doubt, t.disagreement(node, found[0], lineage[depth+1:level]))
			if level > 0 && taxon.Rank == "species" && strings.HasPrefix(taxon.Name, lineage[level-1].Name+" ") {
				doubt = nil
			}
			node, depth = found[0], level
		}
		if doubt != nil {
			return nil, doubt
		}
		return t.graft(slices.Concat(t.Lineage(node), lineage[depth+1:]), lineage[len(lineage)-1].ID, hasIDs), nil
	}
}

// areAlike reports whether two ranks may be those of one taxon. They may if they are equal, if either is "no rank", or
// if both are among the names that NCBI has used for its top rank.
func areAlike(rank, other string) bool {
	tops := []string{"domain", "superkingdom", "acellular root"}
	return rank == other || rank == NoRank || other == NoRank || slices.Contains(tops, rank) && slices.Contains(tops, other)
}

// disagreement returns an error if a taxon between top and node has the same rank as one of others, but another name.
func (t *Tree) disagreement(top, node int32, others Lineage) error {
	for i := t.Nodes[node].Parent; i != top; i = t.Nodes[i].Parent {
		for _, other := range others {
			if other.Rank == t.Nodes[i].Rank && other.Rank != NoRank && other.Name != t.Nodes[i].Name {
				return fmt.Errorf("the database has %q in the %s %q, but the new genome has it in %q: make the two lineages agree, or build a new database",
					t.Nodes[node].Name, other.Rank, t.Nodes[i].Name, other.Name)
			}
		}
	}
	return nil
}

// graft gives a lineage of text the ids that t already has for its taxa. lastID is the taxid that was given for its
// last taxon, or 0. If t has that taxon under another id, lastID goes to a new taxon below it. A lineage from a
// taxdump, for which hasIDs is set, is returned as it is.
func (t *Tree) graft(lineage Lineage, lastID uint32, hasIDs bool) Lineage {
	if hasIDs {
		return lineage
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
	if lastID != 0 && lastID != grafted[len(grafted)-1].ID {
		return append(grafted, Unnamed(lastID))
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
