package dagwalk

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Ancestors answers level-ancestor queries on a forest in constant time, with
// the ladders and jump pointers of Bender and Farach-Colton.
//
// The forest is cut into longest paths. A path's ladder lists it from its leaf
// upwards, and then as many ancestors again. A leaf's jumps are its ancestors
// at distances 1, 2, 4, ...; the longest jump that fits lands on a ladder that
// covers the rest.
type Ancestors struct {
	Nodes   succinct.Ints // nodeFields values a node
	Ladders succinct.Ints
	Jumps   succinct.Ints
}

const (
	rungField      = iota // the node's place in Ladders
	leafDepthField        // of the leaf of its path
	jumpsField            // where that leaf's jumps start
	nodeFields
)

// NoParent marks a root.
const NoParent = -1

// depths returns each node's distance from its root, and the nodes in an order
// that has every parent before its children.
func depths(parent []int32) (depth, order []int32) {
	depth, order = mem.Make[int32](len(parent)), mem.Make[int32](len(parent))[:0]
	known := make([]bool, len(parent))
	var path []int32
	for v := range int32(len(parent)) {
		for u := v; u != NoParent && !known[u]; u = parent[u] {
			path = append(path, u)
		}
		for ; len(path) > 0; path = path[:len(path)-1] {
			u := path[len(path)-1]
			if parent[u] != NoParent {
				depth[u] = depth[parent[u]] + 1
			}
			known[u], order = true, append(order, u)
		}
	}
	return depth, order
}

// NewAncestors prepares the forest that parent describes.
func NewAncestors(parent []int32) Ancestors {
	depth, order := depths(parent)
	deepest := make([]int32, len(parent)) // the leaf of each node's path
	for v := range deepest {
		deepest[v] = int32(v)
	}
	for i := len(order) - 1; i >= 0; i-- {
		if v, p := order[i], parent[order[i]]; p != NoParent && depth[deepest[v]] > depth[deepest[p]] {
			deepest[p] = deepest[v]
		}
	}
	nodes := make([]int, nodeFields*len(parent))
	var ladders, jumps []int32
	for leaf := range int32(len(parent)) {
		spare := 0
		for v := leaf; v != NoParent && (deepest[v] == leaf || spare > 0); v = parent[v] {
			if spare--; deepest[v] == leaf {
				spare += 2
				nodes[nodeFields*int(v)+rungField] = len(ladders)
			}
			ladders = append(ladders, v)
		}
	}
	for leaf := range int32(len(parent)) {
		for v := leaf; v != NoParent && deepest[v] == leaf; v = parent[v] {
			node := nodes[nodeFields*int(v):]
			node[leafDepthField], node[jumpsField] = int(depth[leaf]), len(jumps)
		}
		// A node 2^i above a leaf has a ladder that reaches 2^i further.
		for v, distance := parent[leaf], 1; deepest[leaf] == leaf && distance <= int(depth[leaf]); distance *= 2 {
			jumps = append(jumps, v)
			if 2*distance <= int(depth[leaf]) {
				v = ladders[nodes[nodeFields*int(v)+rungField]+distance]
			}
		}
	}
	return Ancestors{succinct.IntsOf(nodes), succinct.IntsOf(ladders), succinct.IntsOf(jumps)}
}

// At returns the ancestor of v at the given depth, which is at most v's own.
func (a *Ancestors) At(v, depth int) int {
	distance := a.Nodes.At(nodeFields*v+leafDepthField) - depth
	if distance == 0 {
		return v
	}
	level := bits.Len(uint(distance)) - 1
	landing := a.Jumps.At(a.Nodes.At(nodeFields*v+jumpsField) + level)
	return a.Ladders.At(a.Nodes.At(nodeFields*landing+rungField) + distance - 1<<level)
}
