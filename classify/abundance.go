package classify

import (
	"maps"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/mem"
)

const (
	// The estimate is done when a round moves no genome by more than
	// tolerance of all reads, or after maxRounds.
	tolerance = 1e-8
	maxRounds = 1000
)

// An Abundance is a genome's part of the classified reads.
type Abundance struct {
	Reads     float64
	ReadShare float64
	// CopyShare is its share of genome copies: of reads for each base of genome.
	CopyShare float64
}

// Abundances returns the most likely abundance of each genome, given that a
// read comes from one of the genomes of its pseudo-alignment and from any place
// in it. All are zero for a profile without classified reads or abundances.
func (p *Profile) Abundances() []Abundance {
	abundances, _ := p.Estimate()
	return abundances
}

// Estimate is Abundances, and also reports whether the estimate converged. If it
// did not, the shares of close relatives are only rough.
func (p *Profile) Estimate() (abundances []Abundance, converged bool) {
	var m mixture
	for _, genome := range p.index.Genomes() {
		m.perBase = append(m.perBase, 1/float64(max(genome.Length, 1)))
	}
	// A fixed order makes the rounding, and so the result, repeatable.
	for _, key := range slices.Sorted(maps.Keys(p.classes)) {
		genomes := make([]uint32, len(key)/4)
		copy(mem.Bytes(genomes), key)
		m.classes = append(m.classes, class{genomes, float64(*p.classes[key])})
		m.reads += float64(*p.classes[key])
	}
	abundances = make([]Abundance, len(m.perBase))
	if m.reads == 0 {
		return abundances, true
	}
	shares, converged := m.fit()
	copies := 0.0
	for g, share := range shares {
		copies += share * m.perBase[g]
	}
	for g, share := range shares {
		abundances[g] = Abundance{share * m.reads, share, share * m.perBase[g] / copies}
	}
	return abundances, converged
}

type class struct {
	genomes []uint32
	reads   float64
}

type mixture struct {
	classes []class
	perBase []float64 // by genome: the chance that its read starts at a given base
	reads   float64
}

// step is one round of expectation-maximisation. It returns the next shares,
// and the log-likelihood of the given ones.
func (m *mixture) step(shares []float64) (next []float64, likelihood float64) {
	weights, next := make([]float64, len(shares)), make([]float64, len(shares))
	for g, share := range shares {
		weights[g] = share * m.perBase[g]
	}
	for _, c := range m.classes {
		total := 0.0
		for _, g := range c.genomes {
			total += weights[g]
		}
		likelihood += c.reads * math.Log(total)
		for _, g := range c.genomes {
			next[g] += c.reads / total
		}
	}
	for g := range next {
		next[g] *= weights[g] / m.reads
	}
	return next, likelihood
}

// fit returns the genomes' shares of reads. Near-identical genomes make plain
// steps tiny, so each round extrapolates from two (SQUAREM, of Varadhan and
// Roland), and falls back on them if that is less likely.
func (m *mixture) fit() (shares []float64, converged bool) {
	shares = slices.Repeat([]float64{1 / float64(len(m.perBase))}, len(m.perBase))
	for range maxRounds {
		once, _ := m.step(shares)
		twice, floor := m.step(once)
		next, likelihood := m.step(extrapolate(shares, once, twice))
		if !(likelihood >= floor) {
			next = twice
		}
		moved := 0.0
		for g := range next {
			moved = max(moved, math.Abs(next[g]-shares[g]))
		}
		shares = next
		if moved < tolerance {
			return shares, true
		}
	}
	return shares, false
}

func extrapolate(start, once, twice []float64) []float64 {
	var speed, bend float64
	for g := range start {
		step, change := once[g]-start[g], twice[g]-2*once[g]+start[g]
		speed, bend = speed+step*step, bend+change*change
	}
	if bend == 0 {
		return twice
	}
	stride, total := max(math.Sqrt(speed/bend), 1), 0.0
	shares := make([]float64, len(start))
	for g := range start {
		// A share that reached 0 could never come back, so it only shrinks.
		shares[g] = max(start[g]+2*stride*(once[g]-start[g])+stride*stride*(twice[g]-2*once[g]+start[g]), twice[g]/16)
		total += shares[g]
	}
	for g := range shares {
		shares[g] /= total
	}
	return shares
}
