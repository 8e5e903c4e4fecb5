// Package taxonomy holds the tree of taxa that an index stores.
package taxonomy

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// These are the taxid of the root, and the rank of a taxon that has none.
const (
	RootID = 1
	NoRank = "no rank"
)

// A Taxon is one step of a lineage. ID 0 means that it has no public id: it is
// then told apart by its name, its rank and its ancestors, since names repeat.
type Taxon struct {
	ID         uint32
	Name, Rank string
}

// A Lineage lists taxa from just below the root downwards.
type Lineage []Taxon

// OwnLineage returns the lineage of a genome that was given none: a taxon of its own.
func OwnLineage(genome string) Lineage { return Lineage{{Name: genome, Rank: "genome"}} }

// A Node is a taxon in a Tree. Its ID is never 0.
type Node struct {
	Taxon
	Parent int32 // the root is its own parent
	End    int32 // the clade of node i is the nodes [i, End)
	Local  bool  // the ID is dawgma's own, and no public database knows it
}

// A Tree holds its nodes in preorder, with the root at 0.
type Tree struct {
	Nodes []Node
}

// Lineage returns the path from below the root to node. Local ids are set back
// to 0, so that New over the lineages of several trees merges them.
func (t *Tree) Lineage(node int32) Lineage {
	var lineage Lineage
	for ; node != 0; node = t.Nodes[node].Parent {
		lineage = append(lineage, t.Nodes[node].portable())
	}
	slices.Reverse(lineage)
	return lineage
}

// portable returns the taxon as it was given to New.
func (n *Node) portable() Taxon {
	if n.Local {
		return Taxon{Name: n.Name, Rank: n.Rank}
	}
	return n.Taxon
}

// LCA returns the lowest common ancestor of two nodes.
func (t *Tree) LCA(a, b int32) int32 {
	a, b = min(a, b), max(a, b)
	for b >= t.Nodes[a].End {
		a = t.Nodes[a].Parent
	}
	return a
}

// None stands for the taxon of no genomes, and is no node.
const None = -1

// Join is LCA for nodes of which either may be None.
func (t *Tree) Join(a, b int) int {
	if a == None || b == None || a == b {
		return max(a, b)
	}
	return int(t.LCA(int32(a), int32(b)))
}

// Find returns the node with a taxid or, failing that, with a name. Case
// matters only between names that differ in nothing else.
func (t *Tree) Find(idOrName string) (int32, error) {
	query := strings.TrimSpace(idOrName)
	seen := Tidy(AsSeen(query))
	id, _ := strconv.ParseUint(query, 10, 64) // 0, which no node has, for a name
	for _, matches := range []func(*Node) bool{
		func(n *Node) bool { return uint64(n.ID) == id },
		func(n *Node) bool { return n.Name == query },
		func(n *Node) bool { return strings.EqualFold(n.Name, seen) },
	} {
		var found []int32
		for i := range t.Nodes {
			if matches(&t.Nodes[i]) {
				found = append(found, int32(i))
			}
		}
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, t.ambiguityError(query, found)
		}
	}
	return 0, fmt.Errorf("no taxon in the index has the taxid or name %q", query)
}

func (t *Tree) ambiguityError(name string, nodes []int32) error {
	const mostListed = 10
	var choices []string
	for _, i := range nodes[:min(len(nodes), mostListed)] {
		n := &t.Nodes[i]
		choices = append(choices, fmt.Sprintf("%d (%s, in %s)", n.ID, n.Rank, t.Nodes[n.Parent].Name))
	}
	return fmt.Errorf("%d taxa are named %q; give a taxid, such as %s", len(nodes), name, strings.Join(choices, " or "))
}
