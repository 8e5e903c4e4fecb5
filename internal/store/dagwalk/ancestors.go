package dagwalk

import (
	"math/bits"
	"slices"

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
	Nodes   succinct.Ints // Each node has nodeFields values here.
	Ladders succinct.Ints
	Jumps   succinct.Ints
}

const (
	ladderField    = iota // This is the node's place in Ladders, on its own path's ladder.
	leafDepthField        // This is the depth of the leaf of its path.
	jumpsField            // This is where that leaf's jumps start in Jumps.
	nodeFields
)

// NoParent marks a root.
const NoParent = -1

// depths returns each node's distance from its root, and the nodes in an order
// that has every parent before its children.
func depths(parent []int32) (depth, order []int32) {
	depth = mem.Make[int32](len(parent))
	order = mem.Make[int32](len(parent))[:0]
	known := make([]bool, len(parent))
	var path []int32
	for v := range int32(len(parent)) {
		// Climb to a node whose depth is known, and number the path on the way back.
		for u := v; u != NoParent && !known[u]; u = parent[u] {
			path = append(path, u)
		}
		for ; len(path) > 0; path = path[:len(path)-1] {
			u := path[len(path)-1]
			if parent[u] != NoParent {
				depth[u] = depth[parent[u]] + 1
			}
			known[u] = true
			order = append(order, u)
		}
	}
	return depth, order
}

// NewAncestors prepares the forest that parent describes. It cuts the forest into
// paths, writes each path's ladder, and then climbs the ladders to find the jumps.
func NewAncestors(parent []int32) Ancestors {
	depth, order := depths(parent)
	leafOf := longestPaths(parent, depth, order)
	nodes := make([]int, nodeFields*len(parent))
	fieldsOf := func(v int32) []int { return nodes[nodeFields*int(v):] }
	var ladders, jumps []int32
	for leaf := range int32(len(parent)) {
		pathLength := 0
		v := leaf
		for ; v != NoParent && leafOf[v] == leaf; v = parent[v] {
			fieldsOf(v)[ladderField] = len(ladders)
			ladders = append(ladders, v)
			pathLength++
		}
		for above := 0; above < pathLength && v != NoParent; above++ {
			ladders = append(ladders, v)
			v = parent[v]
		}
	}
	for leaf := range int32(len(parent)) {
		if leafOf[leaf] != leaf {
			continue
		}
		for v := leaf; v != NoParent && leafOf[v] == leaf; v = parent[v] {
			fieldsOf(v)[leafDepthField] = int(depth[leaf])
			fieldsOf(v)[jumpsField] = len(jumps)
		}
		// A node 2^i above a leaf has a ladder that reaches 2^i further.
		v := parent[leaf]
		for distance := 1; distance <= int(depth[leaf]); distance *= 2 {
			jumps = append(jumps, v)
			if 2*distance <= int(depth[leaf]) {
				v = ladders[fieldsOf(v)[ladderField]+distance]
			}
		}
	}
	return Ancestors{succinct.IntsOf(nodes), succinct.IntsOf(ladders), succinct.IntsOf(jumps)}
}

// longestPaths returns the deepest leaf below each node. The nodes that share a leaf
// form one path.
func longestPaths(parent, depth, parentsFirst []int32) (leafOf []int32) {
	leafOf = make([]int32, len(parent))
	for v := range leafOf {
		leafOf[v] = int32(v)
	}
	for _, v := range slices.Backward(parentsFirst) {
		if p := parent[v]; p != NoParent && depth[leafOf[v]] > depth[leafOf[p]] {
			leafOf[p] = leafOf[v]
		}
	}
	return leafOf
}

// At returns the ancestor of v at the given depth, which is at most v's own.
func (a *Ancestors) At(v, depth int) int {
	distance := a.Nodes.At(nodeFields*v+leafDepthField) - depth
	if distance == 0 {
		return v
	}
	// The longest jump from the path's leaf that fits is 2^level, the top bit of distance.
	level := bits.Len(uint(distance)) - 1
	landing := a.Jumps.At(a.Nodes.At(nodeFields*v+jumpsField) + level)
	return a.Ladders.At(a.Nodes.At(nodeFields*landing+ladderField) + distance - 1<<level)
}
