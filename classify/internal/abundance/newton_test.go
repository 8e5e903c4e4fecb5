package abundance

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func newSample(budget int) *Sample {
	s := NewSample(1 << 17)
	s.counts.budget = budget
	return s
}

func (s *Sample) addRead(best, near []uint32) {
	var runnersUp []uint32
	for _, genome := range slices.Backward(near) {
		runnersUp = append(runnersUp, genome)
	}
	s.Add(best, runnersUp)
}

// classOf returns a class with the given reads, best genomes and runners-up.
func classOf(reads float64, best []uint32, near ...uint32) class {
	sample := newSample(classBudget)
	sample.addRead(best, near)
	c := sample.counts.classes()[0]
	c.reads = reads
	return c
}

// The two genomes differ in one base, which 1,000 of the reads show.
func TestReadsThatErrorsExplainGiveAGenomeNoShare(t *testing.T) {
	const nearOdds = 0.01
	for second, want := range map[float64]float64{5: 0, 9: 0, 250: 0.25 - nearOdds/2} {
		classes := []class{classOf(1e5, []uint32{0, 1}), classOf(1000-second, []uint32{0}, 1), classOf(second, []uint32{1}, 0)}
		if shares, converged := fitByNewton(classes, []float64{1e4, 1e4}, nearOdds, newtonRounds); !converged || math.Abs(shares[1]-want) > 1e-3 {
			t.Errorf("%v reads of the second genome give it the share %v, want %v", second, shares[1], want)
		}
	}
}

// A population is genomes on a random tree. Each of its loci has a few variants,
// which follow a branch of the tree but for some recombination.
type population struct {
	rng      *rand.Rand
	lengths  []float64
	variants [][][]uint32 // These are by locus, and list their carriers.
}

func newPopulation(rng *rand.Rand, genomes, loci int, recombination float64) *population {
	p := &population{rng: rng}
	parents := make([]int, genomes)
	for g := range parents {
		parents[g] = rng.IntN(max(g, 1))
		p.lengths = append(p.lengths, float64(2_000_000+1000*rng.IntN(50)))
	}
	numbers := rng.Perm(genomes)
	for range loci {
		variantOf := make([]int, genomes)
		variants := make([][]uint32, 4)
		branches := []int{-1, rng.IntN(genomes), rng.IntN(1 + genomes/8), rng.IntN(1 + genomes/64)}
		for g := range variantOf {
			variantOf[g] = max(variantOf[parents[g]], slices.Index(branches, g))
			if rng.Float64() < recombination {
				variantOf[g] = variantOf[rng.IntN(g+1)]
			}
			variants[variantOf[g]] = append(variants[variantOf[g]], uint32(numbers[g]))
		}
		for _, carriers := range variants {
			slices.Sort(carriers)
		}
		p.variants = append(p.variants, variants)
	}
	return p
}

// read returns the best genomes of a read from a genome, and those of the next variant as its runners-up.
func (p *population) read(genome int) (best, near []uint32) {
	variants := p.variants[p.rng.IntN(len(p.variants))]
	for i, carriers := range variants {
		if _, found := slices.BinarySearch(carriers, uint32(genome)); found {
			return carriers, variants[(i+1)%len(variants)]
		}
	}
	panic("every genome has a variant")
}

// sample returns the classes of reads from the first genomes, with a few from any.
func (p *population) sample(present, reads int) []class {
	sample := newSample(classBudget)
	for i := range reads {
		genome := p.rng.IntN(present)
		if i%50 == 0 {
			genome = p.rng.IntN(len(p.lengths))
		}
		sample.addRead(p.read(genome))
	}
	return sample.counts.classes()
}

// checkOptimal checks the conditions that hold at the maximum of the likelihood
// and nowhere else: a plain step raises no share, and lowers none that has reads.
func checkOptimal(t *testing.T, classes []class, lengths, shares []float64, nearOdds float64) {
	t.Helper()
	growth := make([]float64, len(lengths))
	reads := 0.0
	for _, c := range classes {
		total := 0.0
		for row, weight := range []float64{1, nearOdds} {
			for _, g := range c.appendRow(nil, row) {
				total += weight * shares[g] / lengths[g]
			}
		}
		for row, weight := range []float64{1, nearOdds} {
			for _, g := range c.appendRow(nil, row) {
				growth[g] += weight * c.reads / total / lengths[g]
			}
		}
		reads += c.reads
	}
	for g, share := range shares {
		if factor := growth[g] / reads; !(share >= 0 && factor < 1+1e-3 && share*reads*math.Abs(factor-1) < readTolerance) {
			t.Fatalf("genome %d of %d has the share %g, which a step would multiply by %g", g, len(shares), share, factor)
		}
	}
}

func TestNewtonReachesTheMaximum(t *testing.T) {
	rng := oracle.Seeded(1)
	for range 60 {
		genomes := 1 + rng.IntN(1<<rng.IntN(9))
		p := newPopulation(rng, genomes, 1+rng.IntN(1500), 0.05*float64(rng.IntN(3)))
		classes := p.sample(1+rng.IntN(genomes), 1+rng.IntN(1<<rng.IntN(16)))
		nearOdds := []float64{0, 1e-3, 0.02}[rng.IntN(3)]
		shares, converged := fitByNewton(classes, p.lengths, nearOdds, newtonRounds)
		if !converged {
			t.Fatalf("%d genomes in %d classes did not converge", genomes, len(classes))
		}
		checkOptimal(t, classes, p.lengths, shares, nearOdds)
	}
}

func TestNewtonOnManySpeciesAmongAbsentGenomes(t *testing.T) {
	const species, strains, spacing = 40, 60, 41
	rng := oracle.Seeded(1)
	lengths := slices.Repeat([]float64{1e6}, species*strains*spacing)
	sample := newSample(classBudget)
	for s := range species {
		p := newPopulation(rng, strains, 200, 0.05)
		for range 1500 {
			var genomes []uint32
			best, _ := p.read(rng.IntN(strains))
			for _, g := range best {
				genomes = append(genomes, uint32((int(g)*species+s)*spacing))
			}
			sample.addRead(genomes, nil)
		}
	}
	shares, converged := fitByNewton(sample.counts.classes(), lengths, 0, newtonRounds)
	if !converged {
		t.Error("the estimate did not converge")
	}
	checkOptimal(t, sample.counts.classes(), lengths, shares, 0)
}

func TestNewtonAmongClones(t *testing.T) {
	// Genomes 0 and 1 are told apart by 40 reads in 100 million. Genomes 2 to 4
	// are in the same classes, and the last of them is longer.
	var classes []class
	for reads, genomes := range map[float64][]uint32{30: {0}, 10: {1}, 1e8 - 40: {0, 1}, 1e8: {2, 3, 4}} {
		classes = append(classes, classOf(reads, genomes))
	}
	lengths := []float64{1e6, 1e6, 1e6, 1e6, 2e6, 1e6}
	shares, converged := fitByNewton(classes, lengths, 0, newtonRounds)
	for g, want := range []float64{0.375, 0.125, 0.25, 0.25, 0, 0} {
		if !converged || math.Abs(shares[g]-want) > 1e-6 {
			t.Fatalf("got %v, converged: %t", shares, converged)
		}
	}
	if _, converged := fitByNewton(classes, lengths, 0, 1); converged {
		t.Error("one round was said to converge")
	}
}

func BenchmarkNewton(b *testing.B) {
	p := newPopulation(oracle.Seeded(1), 1500, 20_000, 0.02)
	classes := p.sample(30, 500_000)
	for b.Loop() {
		fitByNewton(classes, p.lengths, 1e-3, newtonRounds)
	}
}
