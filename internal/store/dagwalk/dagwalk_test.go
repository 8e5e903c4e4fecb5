package dagwalk

import (
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestLevelAncestors(t *testing.T) {
	for seed := range 40 {
		rng := oracle.Seeded(seed)
		names := rng.Perm(1 + rng.IntN(400))
		parent := make([]int32, len(names))
		for i, v := range names {
			// A small seed gives deep, narrow trees.
			if parent[v] = NoParent; i > 0 && rng.IntN(100) > 0 {
				parent[v] = int32(names[max(i-1-rng.IntN(1+seed), 0)])
			}
		}
		a := NewAncestors(parent)
		for v := range parent {
			var path []int
			for u := int32(v); u != NoParent; u = parent[u] {
				path = slices.Insert(path, 0, int(u))
			}
			for depth, want := range path {
				if got := a.At(v, depth); got != want {
					t.Fatalf("seed %d: the ancestor of %d at depth %d is %d, want %d", seed, v, depth, got, want)
				}
			}
		}
	}
}

type listDAG [][]Edge

func (d listDAG) Edge(v Vertex, i int) Edge {
	edge := d[v][i]
	edge.Last = i == len(d[v])-1
	return edge
}

func (listDAG) Number(v Vertex) (int, bool) { return int(v), true }

// firstPaths lists up to limit paths by plain recursion.
func (d listDAG) firstPaths(paths [][2]int, v Vertex, weight, limit int) [][2]int {
	for _, edge := range d[v] {
		if len(paths) == limit {
			break
		}
		if edge.Leaf {
			paths = append(paths, [2]int{int(edge.To), weight + edge.Weight})
		} else {
			paths = d.firstPaths(paths, edge.To, weight+edge.Weight, limit)
		}
	}
	return paths
}

func TestPathsInPreorderAndInConstantStepsEach(t *testing.T) {
	for seed := range 30 {
		rng := oracle.Seeded(seed)
		dag := make(listDAG, 3000)
		for v := range dag {
			for i := range 2 + rng.IntN(2) {
				edge := Edge{To: Vertex(rng.IntN(1000)), Weight: rng.IntN(9), Leaf: true}
				if v > 0 && (i == 0 && rng.IntN(2000) > 0 || rng.IntN(30) < seed) {
					edge.To, edge.Leaf = Vertex(max(v-1-rng.IntN(3), 0)), false
				}
				dag[v] = append(dag[v], edge)
			}
		}
		spines := NewSpines(dag, len(dag), func(number int) Vertex { return Vertex(number) })
		var w Walker
		for range 10 {
			v := Vertex(rng.IntN(len(dag)))
			const limit = 2000
			want := dag.firstPaths(nil, v, 0, limit)
			w.Start(dag, &spines, v)
			for i, path := range want {
				before := w.Steps
				if leaf, weight, ok := w.Next(); !ok || [2]int{int(leaf), weight} != path {
					t.Fatalf("seed %d: path %d is %d %d %v, want %v", seed, i, leaf, weight, ok, path)
				}
				if steps := w.Steps - before; steps > 3*stride+3 {
					t.Fatalf("seed %d: path %d took %d steps", seed, i, steps)
				}
			}
			if _, _, ok := w.Next(); ok && len(want) < limit {
				t.Fatalf("seed %d: a path too many", seed)
			}
		}
	}
}
