package refindex_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func TestPrunedCountLocateAndExtract(t *testing.T) {
	for name, genomes := range oracle.Cases(200, 6) {
		for _, k := range []int{3, 8, 21, 40} {
			t.Run(fmt.Sprint(name, " at ", k), func(t *testing.T) {
				for _, store := range stores {
					checkIndex(t, fixture.PrunedIndex(genomes, store, k), genomes)
				}
				checkIndex(t, fixture.PrunedShards(t, genomes, 3, k), genomes)
			})
		}
	}
}

func labelsOf(t *testing.T, index *refindex.Index, path string) (labels []string) {
	t.Helper()
	for _, arc := range fixture.Must(index.Arcs([]byte(path))) {
		backward := slices.Collect(arc.Backward())
		slices.Reverse(backward)
		if !bytes.Equal(arc.Label(), backward) || len(backward) != arc.Len() {
			t.Fatalf("the arc from %s reads %s and %s", path, arc.Label(), backward)
		}
		labels = append(labels, string(backward))
	}
	return labels
}

func TestPrunedArcsAreThoseOfTheFullIndex(t *testing.T) {
	for name, genomes := range oracle.Cases(80, 4) {
		genomes = genomes[:min(len(genomes), 5)] // The oracle is slow to list nodes.
		full := fixture.Index(genomes, refindex.PackedLabels)
		nodes := oracle.NewText(genomes).Nodes()
		for _, k := range []int{3, 8, 33} {
			for _, store := range stores {
				pruned := fixture.PrunedIndex(genomes, store, k)
				for _, node := range append(nodes, "") {
					if len(node) < k {
						if _, err := pruned.Arcs([]byte(node)); !errors.Is(err, refindex.ErrPruned) {
							t.Fatalf("%s at %d: the short path %q gave %v", name, k, node, err)
						}
					} else if got, want := labelsOf(t, pruned, node), labelsOf(t, full, node); !slices.Equal(got, want) {
						t.Fatalf("%s at %d, %s: the arcs from %s are %v, want %v", name, k, store, node, got, want)
					}
				}
			}
		}
	}
}

func TestPrunedProgressRisesToItsTotal(t *testing.T) {
	var b refindex.Builder
	for _, genome := range oracle.Family(oracle.Seeded(1), 3, 200_000, 100) {
		fixture.Must(0, errors.Join(b.AddGenome(genome.Name, nil), b.AddSequence("s", []byte(genome.Contigs[0]))))
	}
	var steps []int
	end := 0
	fixture.Must(b.Build(refindex.BuildOptions{MinMatch: 21, Progress: func(done, total, _ int) error {
		steps = append(steps, done)
		end = total
		return nil
	}}))
	if len(steps) < 3 || !slices.IsSorted(steps) || steps[len(steps)-1] != end {
		t.Errorf("the progress was %v of %d", steps, end)
	}
}
