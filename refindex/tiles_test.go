package refindex_test

import (
	"bytes"
	"fmt"
	"maps"
	"runtime"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func TestTilesCountLocateAndExtract(t *testing.T) {
	cases := maps.Collect(oracle.Relatives(200, 8))
	maps.Insert(cases, oracle.Cases(200, 2))
	for name, genomes := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for tuning, options := range fixture.TiledTunings {
				for _, k := range []int{5, 12, 33} {
					index := fixture.TunedIndex(genomes, options, k)
					if _, err := index.Parts().Describe(); err != nil {
						t.Fatalf("%s at %d: %v", tuning, k, err)
					}
					checkIndex(t, index, genomes)
				}
			}
		})
	}
}

// A run of thousands of tiles has marks between its ends.
func TestLongRunsOfTiles(t *testing.T) {
	genomes := oracle.Assemblies(oracle.Seeded(1), 6, 12_000, 20)
	index := fixture.TunedIndex(genomes, graph.Tuning{SeedSpacing: 3}, 15)
	if tiling := index.Parts()[0].Tiling; tiling.MarkTiles.Len() < 8*tiling.FirstMarks.Len()/2 || tiling.Check() != nil {
		t.Fatalf("%d runs have %d marks: %v", tiling.FirstMarks.Len()-1, tiling.MarkTiles.Len(), tiling.Check())
	}
	checkIndex(t, index, genomes)
}

// outbreak returns genomes that each differ from a recent one in two bases or so.
func outbreak(count int) []oracle.Genome { return oracle.Family(oracle.Seeded(1), count, 3000, 2) }

func graphOf(genomes []oracle.Genome) *graph.Graph {
	return fixture.PrunedGraph(genomes, graph.Tuning{}, 21)
}

func TestNodesGrowWithTheVariantsAndNotWithTheirPairs(t *testing.T) {
	few, many := graphOf(outbreak(200)), graphOf(outbreak(800))
	whole := fixture.PrunedGraph(outbreak(800), graph.Tuning{SeedSpacing: -1}, 21)
	if many.Nodes > 5*few.Nodes || 4*many.Nodes > whole.Nodes {
		t.Errorf("200 relatives make %d nodes, and 800 make %d, or %d without tiles", few.Nodes, many.Nodes, whole.Nodes)
	}
}

func TestAGenomeGivenTwiceLeavesTheOthersTheirTiles(t *testing.T) {
	genomes := outbreak(400)
	once := graphOf(genomes)
	genomes[7].Contigs = append(genomes[7].Contigs, genomes[7].Contigs[0])
	if twice := graphOf(genomes); 10*twice.Joints < 9*once.Joints || 10*twice.Nodes > 11*once.Nodes {
		t.Errorf("%d joints and %d nodes became %d and %d", once.Joints, once.Nodes, twice.Joints, twice.Nodes)
	}
}

func TestUnrelatedGenomesHaveNoJoints(t *testing.T) {
	rng := oracle.Seeded(1)
	var sequences []string
	for range 100 {
		sequences = append(sequences, oracle.Random(rng, "ACGT", 2000))
	}
	if g := graphOf(oracle.Named(sequences...)); g.HasJoints() {
		t.Errorf("there are %d", g.Joints)
	}
}

func TestTilesDoNotDependOnTheCPUs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	genomes := oracle.Assemblies(oracle.Seeded(1), 2500, 600, 1)
	var files [][]byte
	for _, cpus := range []int{1, 3} {
		runtime.GOMAXPROCS(cpus)
		index := fixture.TunedIndex(genomes, graph.Tuning{}, 21)
		if ranks := index.Parts()[0].Tiling.Ranks; ranks == nil || fmt.Sprint(ranks.At(0), ranks.At(1), ranks.At(2)) == "0 1 2" {
			t.Fatal("the genomes were not cut, or not put in an order of their own")
		}
		files = append(files, encode(index))
	}
	if !bytes.Equal(files[0], files[1]) {
		t.Error("the files differ")
	}
}

func TestADatabaseOfTilesCountsLocatesAndExtracts(t *testing.T) {
	genomes := oracle.Assemblies(oracle.Seeded(2), 120, 1500, 3)
	for _, parts := range []int{1, 2} {
		database := fixture.Open(t, fixture.DatabaseFolder(t, genomes, refindex.DatabaseOptions{MinMatch: 21, Parts: parts}))
		if err := database.Parts().Load(); err != nil || !database.Parts()[0].Graph.HasJoints() {
			t.Fatalf("%d parts have no joints: %v", parts, err)
		}
		checkIndex(t, database, genomes)
	}
}

func TestInspectFindsEachDamagedArrayOfTiles(t *testing.T) {
	genomes := oracle.Assemblies(oracle.Seeded(1), 30, 600, 2)
	build := func() *refindex.Index { return fixture.TunedIndex(genomes, graph.Tuning{SeedSpacing: 8}, 15) }
	build().Parts()[0].Tiling.Arrays(func(damaged string, _ *[]byte) {
		index := build()
		index.Parts()[0].Tiling.Arrays(func(name string, array *[]byte) {
			if name == damaged {
				(*array)[8]++ // That is the least value of its first block.
			}
		})
		if _, err := index.Parts().Describe(); err == nil || !strings.Contains(err.Error(), "not its structure") {
			t.Errorf("%s: got %v", damaged, err)
		}
	})
}
