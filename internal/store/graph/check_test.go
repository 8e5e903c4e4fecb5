package graph_test

import (
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestEveryBuiltGraphKeepsItsInvariants(t *testing.T) {
	for name, genomes := range oracle.Cases(7, 12) {
		for minMatch, tunings := range map[int]map[string]graph.Tuning{0: fixture.Tunings, 5: fixture.PrunedTunings, 16: fixture.PrunedTunings} {
			for tuned, tuning := range tunings {
				if err := fixture.PrunedGraph(genomes, tuning, minMatch).Check(); err != nil {
					t.Fatalf("%s, %s, pruned to %d: %v", name, tuned, minMatch, err)
				}
			}
		}
	}
}

func TestCheckFindsAnArrayOfAnotherGraph(t *testing.T) {
	build := func(seed, minMatch int) *graph.Graph {
		return fixture.PrunedGraph(oracle.Family(oracle.Seeded(seed), 5, 2000, 20), graph.Tuning{Store: graph.Packed}, minMatch)
	}
	checked := []string{"arcs.words", "nodes.starts", "nodes.counts", "nodes.lengths", "locate.end_nodes", "minimizers.lines", "minimizers.places", "unitigs.records"}
	for _, minMatch := range []int{0, 15} {
		others := map[string][]byte{}
		build(2, minMatch).Arrays(func(name string, array *[]byte) { others[name] = *array })
		g := build(1, minMatch)
		g.Arrays(func(name string, array *[]byte) {
			if !slices.Contains(checked, name) {
				return
			}
			own := *array
			*array = others[name]
			if g.Check() == nil {
				t.Errorf("pruned to %d: the wrong %s were not noticed", minMatch, name)
			}
			*array = own
		})
	}
}
