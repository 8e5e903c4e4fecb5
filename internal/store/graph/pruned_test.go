package graph_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// eachPrunedGraph checks every tuning of the hard and random cases, with odd and
// even lengths on both sides of the dictionary's longest K.
func eachPrunedGraph(t *testing.T, size, mostGenomes int, check func(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph)) {
	t.Helper()
	for name, genomes := range oracle.Cases(size, 6) {
		t.Run(name, func(t *testing.T) {
			genomes = genomes[:min(len(genomes), mostGenomes)]
			graphs := map[string]*graph.Graph{}
			for _, k := range []int{3, 6, 11, 31, 36} {
				for name, tuning := range fixture.PrunedTunings {
					graphs[fmt.Sprint(name, " at ", k)] = fixture.PrunedGraph(genomes, tuning, k)
				}
			}
			check(t, oracle.NewText(genomes), graphs)
		})
	}
}

func TestPrunedCountColoursLocateAndExtract(t *testing.T) {
	eachPrunedGraph(t, 150, 70, func(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph) {
		checkPatterns(t, text, graphs)
		checkRegions(t, text, graphs)
	})
}

// The nodes of fewer than MinMatch bases that remain are those that the
// dictionary's shorter K-mers lead to, and the sinks of shorter ACGT runs.
func TestPrunedNodesAreTheLongNodesOfTheFullGraph(t *testing.T) {
	eachPrunedGraph(t, 80, 5, func(t *testing.T, text oracle.Text, graphs map[string]*graph.Graph) {
		all := text.Nodes()
		for name, g := range graphs {
			labels := g.NewLabels()
			want := slices.DeleteFunc(slices.Clone(all), func(node string) bool { return len(node) < g.MinMatch })
			for _, node := range want {
				at, ok := labels.Find(fixture.Pack(node), 0, len(node))
				if !ok || at.Rest != 0 || g.Length(at.Node) != len(node) {
					t.Fatalf("%s: %s is not the longest string of a node", name, node)
				}
			}
			long := 0
			for number := range g.Lengths.Len() {
				if g.Lengths.At(number) >= g.MinMatch {
					long++
				}
			}
			if long != len(want) {
				t.Fatalf("%s: %d long nodes, want %d", name, long, len(want))
			}
			if most := mostNodes(text, all, g.Dictionary.K); g.Nodes > most {
				t.Fatalf("%s: %d nodes, want at most %d", name, g.Nodes, most)
			}
		}
	})
}

// mostNodes counts the root, the nodes of at least k bases, and the shorter ACGT runs.
func mostNodes(text oracle.Text, nodes []string, k int) int {
	count := 1
	for _, node := range nodes {
		if len(node) >= k {
			count++
		}
	}
	for _, acgtRun := range text {
		if len(acgtRun.Bases) < k {
			count++
		}
	}
	return count
}
