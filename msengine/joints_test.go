package msengine

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// eachTiling calls check with the hard cases and the relatives, cut in each way at several lengths.
func eachTiling(t *testing.T, size int, minMatches []int, check func(t *testing.T, text oracle.Text, reads []string, indexes map[string]*refindex.Index)) {
	t.Helper()
	cases := maps.Collect(oracle.Relatives(size, 8))
	maps.Insert(cases, oracle.Cases(size, 2))
	for name, genomes := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			indexes := map[string]*refindex.Index{}
			for _, minMatch := range minMatches {
				for name, tuning := range fixture.TiledTunings {
					indexes[fmt.Sprint(name, " at ", minMatch)] = fixture.TunedIndex(genomes, tuning, minMatch)
				}
			}
			rng := oracle.Seeded(size)
			check(t, oracle.NewText(genomes), append(oracle.Reads(rng, genomes, 12), oracle.Mosaics(rng, genomes, 8)...), indexes)
		})
	}
}

func TestTilesGiveTheOraclesMSAndMEMs(t *testing.T) {
	check := func(t *testing.T, text oracle.Text, reads []string, indexes map[string]*refindex.Index) {
		full := expect(text, reads)
		for name, tiled := range indexes {
			want := full.from(tiled.Catalog().MinMatch)
			for _, strategy := range []string{"default", "short segments", "walk"} {
				e := engineOf(tiled)
				strategies[strategy](&e.parts[0].searcher)
				want.check(t, name+", "+strategy, e)
			}
		}
	}
	eachTiling(t, 48, []int{3, 5, 8}, check)
	eachTiling(t, 240, []int{9, 21, 34}, check)
}

func TestTilesGiveTheOraclesHolders(t *testing.T) {
	eachTiling(t, 240, []int{15, 20, 33}, func(t *testing.T, text oracle.Text, reads []string, indexes map[string]*refindex.Index) {
		for name, tiled := range indexes {
			checkHolders(t, name, tiled, text, reads, tiled.Catalog().MinMatch)
		}
	})
}

func TestTilesGiveTheSamePlacesAndNames(t *testing.T) {
	const minMatch = 13
	describe := func(of *refindex.Index, reads []string) (all []string) {
		e := engineOf(of)
		for _, m := range e.MEMs(pack(reads...), minMatch).Items {
			all = append(all, fmt.Sprint(slices.Collect(e.Occurrences(m))))
			for _, limit := range []index.NameLimit{1, 3, 70} {
				all = append(all, fmt.Sprint(e.AppendNamed(nil, m, limit)))
			}
		}
		part := &e.parts[0]
		var among []uint32
		for rank := 0; rank < len(of.Catalog().Genomes); rank += 3 {
			among = append(among, uint32(rank))
		}
		var places []string
		counts := part.Locate(part.Select(among), new(KnownTiles), 1<<20, func(match int, genome uint32, offset int) { places = append(places, fmt.Sprint(match, genome, offset)) })
		slices.Sort(places)
		return append(append(all, fmt.Sprint(counts)), places...)
	}
	for name, genomes := range oracle.Relatives(240, 8) {
		rng := oracle.Seeded(1)
		reads := append(oracle.Reads(rng, genomes, 12), oracle.Mosaics(rng, genomes, 8)...)
		want := describe(fixture.TunedIndex(genomes, graph.Tuning{SeedSpacing: -1}, minMatch), reads)
		for tuning, options := range fixture.TiledTunings {
			if got := describe(fixture.TunedIndex(genomes, options, minMatch), reads); !slices.Equal(got, want) {
				t.Fatalf("%s, %s: got\n%v\nwant\n%v", name, tuning, got, want)
			}
		}
	}
}

// workPerBase returns the steps that the MS of a read take in genomes that are cut densely.
func workPerBase(t *testing.T, genomes []oracle.Genome, read string) float64 {
	t.Helper()
	e := engineOf(fixture.TunedIndex(genomes, graph.Tuning{SeedSpacing: 16}, 21))
	e.MS(pack(read))
	if sweep := &e.parts[0].sweep; sweep.Steps == 0 {
		t.Fatal("the read did not reach the walk")
	}
	return float64(e.work()+e.parts[0].sweep.Steps) / float64(len(read))
}

// One genome has the unit once, and is cut in it. The other repeats those seeds.
func TestWorkIsLinearInARepeatThatHasJoints(t *testing.T) {
	unit := oracle.Random(oracle.Seeded(1), "ACGT", 171)
	perBase := func(copies int) float64 {
		return workPerBase(t, oracle.Named("CG"+unit+"GC", "CG"+strings.Repeat(unit, copies/4)+"GC"), strings.Repeat(unit, copies))
	}
	if short, long := perBase(200), perBase(800); long > 1.25*short {
		t.Errorf("%.2f steps a base, then %.2f for a read 4 times as long", short, long)
	}
}

// Each genome is another half of the read, so each base lies in as many MEMs as there are genomes.
func TestWorkIsLinearWhereMatchesAcrossJointsOverlap(t *testing.T) {
	perBase := func(length int) float64 {
		read := oracle.Random(oracle.Seeded(1), "ACGT", length)
		var windows []string
		for start := 0; start <= length/2; start += 10 {
			windows = append(windows, read[start:][:length/2])
		}
		return workPerBase(t, oracle.Named(windows...), read)
	}
	if short, long := perBase(4000), perBase(16_000); long > 1.25*short {
		t.Errorf("%.2f steps a base, then %.2f for a read 4 times as long", short, long)
	}
}
