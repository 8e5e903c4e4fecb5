// Package dagwalk lists the paths from a vertex of an ordered, weighted DAG to
// its leaves, in preorder and in constant time a path, however deep the DAG is
// (Lemma 1 and Corollaries 1 and 2 of Belazzougui and Cunial). On a grammar
// that reads a prefix or a suffix of a rule; on the CDAWG it lists the first
// occurrences of a pattern.
//
// A plain depth-first search would pay for the whole chain of first edges, the
// spine, before it reached the first leaf. A Walker jumps to the leaf's end of the
// spine by a level-ancestor query, and visits the other vertices only as it comes
// back up to them.
package dagwalk

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A Vertex is a DAG's own name for a vertex or a leaf.
type Vertex uint64

// An Edge leads to a vertex or to a leaf.
type Edge struct {
	To     Vertex
	Weight int
	Leaf   bool
	Last   bool // This is set if no later edge leaves the same vertex.
}

// A DAG has ordered edges. The time bounds hold if each vertex has two or
// more, or only one to a leaf.
type DAG interface {
	// Edge returns edge i of v, counting from 0.
	Edge(v Vertex, i int) Edge
	// Number returns v's index among the vertices given to NewSpines, or false if v was not among them. No path may
	// hold more than a few dozen vertices without a number.
	Number(v Vertex) (int, bool)
}

// MaxVertices is the most that NewSpines takes, since it numbers them in an int32.
// The offsets into ladders and jumps, which may be larger, are full integers.
const MaxVertices = math.MaxInt32

// stride is the distance between two samples on a spine.
const stride = 16

// Spines indexes the forest of first edges. A vertex's spine is its path in
// that forest, and a walk needs it from the leaf backwards. Only every 16th
// level has level ancestors; the walk fills in the levels between.
type Spines struct {
	// Sampled has the numbers of the vertices on those levels, which are called samples. The other fields are indexed
	// by a sample's rank in this set.
	Sampled  succinct.Bits
	Vertices succinct.Ints
	// Weights has the total weight of each sample's spine.
	Weights succinct.Ints
	// Ancestors is over the forest in which a sample's parent is the next on its spine.
	Ancestors Ancestors
}

// NewSpines indexes the vertices vertex(0) to vertex(n-1) of dag, which include
// every vertex that they lead to. It makes these passes:
//
//  1. It builds the forest in which a vertex's parent is the target of its first edge.
//  2. It sums the weights along each spine, and counts the vertices by level.
//  3. It samples every 16th level.
//  4. It links each sample to the next on its spine, and indexes that smaller forest.
func NewSpines(dag DAG, n int, vertex func(number int) Vertex) Spines {
	parent := mem.Make[int32](n)
	weight := mem.Make[int](n)
	defer mem.Release(&parent)
	defer mem.Release(&weight)
	for v := range n {
		parent[v] = NoParent
		if first := dag.Edge(vertex(v), 0); !first.Leaf {
			number, _ := dag.Number(first.To)
			parent[v] = int32(number)
			weight[v] = first.Weight
		}
	}
	depth, order := depths(parent)
	defer mem.Release(&depth)
	defer mem.Release(&order)
	// There are 16 ways to take every 16th level. The one with the fewest vertices is chosen, and it has at most n/16.
	sizes := make([]int, stride)
	for _, v := range order {
		sizes[depth[v]%stride]++
		if parent[v] != NoParent {
			weight[v] += weight[parent[v]]
		}
	}
	level := int32(slices.Index(sizes, slices.Min(sizes)))
	sampled := succinct.NewBits(n)
	var samples []int32
	for v := range int32(n) {
		if depth[v]%stride == level {
			sampled.Add(int(v))
			samples = append(samples, v)
		}
	}
	sampled.Seal()
	above := make([]int32, len(samples))
	for i, v := range samples {
		above[i] = NoParent
		if depth[v] >= stride {
			for range stride {
				v = parent[v]
			}
			above[i] = int32(sampled.Rank(int(v)))
		}
	}
	return Spines{
		Sampled:   sampled,
		Vertices:  succinct.NewInts(len(samples), func(i int) int { return int(vertex(int(samples[i]))) }),
		Weights:   succinct.NewInts(len(samples), func(i int) int { return weight[samples[i]] }),
		Ancestors: NewAncestors(above),
	}
}

// Arrays calls visit with each stored array.
func (s *Spines) Arrays(prefix string, visit func(name string, array *[]byte)) {
	visit(prefix+".sampled", (*[]byte)(&s.Sampled))
	visit(prefix+".vertices", (*[]byte)(&s.Vertices))
	visit(prefix+".weights", (*[]byte)(&s.Weights))
	visit(prefix+".levels", (*[]byte)(&s.Ancestors.Nodes))
	visit(prefix+".ladders", (*[]byte)(&s.Ancestors.Ladders))
	visit(prefix+".jumps", (*[]byte)(&s.Ancestors.Jumps))
}
