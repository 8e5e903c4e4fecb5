package abundance

import (
	"math"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestKeysHoldTheirGenomes(t *testing.T) {
	rng := oracle.Seeded(1)
	for range 2000 {
		genomes := []uint32{rng.Uint32N(3)}
		for range rng.IntN(300) {
			widest := uint32(1) << rng.IntN(1+rng.IntN(1+rng.IntN(20)))
			genomes = append(genomes, genomes[len(genomes)-1]+1+rng.Uint32N(min(widest, 400)))
		}
		cut := 1 + rng.IntN(len(genomes))
		c := classOf(1, genomes[:cut], genomes[cut:]...)
		if got := c.appendRow(c.appendRow(nil, 0), 1); !slices.Equal(got, genomes) || len(c.appendRow(nil, 0)) != cut || c.firstGenome() != int(genomes[0]) {
			t.Fatalf("got %v, want %v", got, genomes)
		}
	}
}

func TestThinningIsBoundedFairAndBlindToOrder(t *testing.T) {
	const budget = 400_000
	rng := oracle.Seeded(1)
	p := newPopulation(rng, 100, 1000, 0.02)
	p.lengths = append(p.lengths, 1e6)
	reads := [][]uint32{{100}}
	for len(reads) < 60_000 {
		genomes, _ := p.read(rng.IntN(4))
		// Errors make most classes rare ones.
		if rng.IntN(2) == 0 {
			genomes = slices.DeleteFunc(slices.Clone(genomes), func(g uint32) bool { return g >= 4 && rng.IntN(10) == 0 })
		}
		reads = append(reads, genomes)
	}
	count := func(budget, workers int) *classCounts {
		rng.Shuffle(len(reads), func(i, j int) { reads[i], reads[j] = reads[j], reads[i] })
		all := newClassCounts(budget)
		for part := range slices.Chunk(reads, len(reads)/workers) {
			sample := newSample(budget)
			for _, genomes := range part {
				sample.Add(genomes, nil)
			}
			all.merge(sample.counts)
		}
		return all
	}
	thinned := count(budget, 1)
	classes := thinned.classes()
	if thinned.level < 3 || thinned.bytes > budget || len(thinned.others.candidates) > 2*candidateClasses {
		t.Errorf("level %d has %d bytes and %d candidates", thinned.level, thinned.bytes, len(thinned.others.candidates))
	}
	for _, workers := range []int{2, 7} {
		if !slices.Equal(count(budget, workers).classes(), classes) {
			t.Errorf("%d workers give other classes", workers)
		}
	}
	weight := 0.0
	for _, c := range classes {
		weight += c.reads
	}
	got, _ := fitByNewton(classes, p.lengths, 0, newtonRounds)
	want, _ := fitByNewton(count(classBudget, 1).classes(), p.lengths, 0, newtonRounds)
	distance := 0.0
	for g := range got {
		distance += math.Abs(got[g] - want[g])
	}
	t.Logf("level %d moves the shares by %.4f, and the classes stand for %.0f reads", thinned.level, distance, weight)
	if distance > 0.15 || math.Abs(weight/float64(len(reads))-1) > 0.05 || math.Abs(got[100]/want[100]-1) > 0.05 {
		t.Errorf("got %v, want %v", got, want)
	}
}
