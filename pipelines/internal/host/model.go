package host

import (
	"bytes"
	"math"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// leastOdds is how much likelier a chain of hits must be in a host's read than by chance.
// One hit suffices if the read has hardly any other seeds, and otherwise it takes two.
const leastOdds = 2000

// An allowance is how many bases of a stretch foreign DNA may have in common with the host. That is bases, plus one for
// every perUncovered bases of the stretch that no hit covers.
type allowance struct{ bases, perUncovered int }

// These describe the 16S gene, which bacteria share with a plastid more than any other.
// Its longest exact match has about 100 bases, and all its matches together under 300.
var (
	oneMatch  = allowance{bases: 115, perUncovered: 4}
	wholeGene = allowance{bases: 250, perUncovered: 32}
)

const (
	// The allowance wholeGene grows from 0 to its full size as a read's length goes from leastGeneLength to geneLength.
	// A shorter read gets none, because there a conserved stretch looks just like a host's read in which errors have
	// spared only one stretch.
	leastGeneLength = 300
	geneLength      = 1500
	// Low qualities shrink the allowance, but not below the share leastSpared, since some instruments give every base
	// the lowest quality.
	leastSpared = 0.3
	// repeatPercent is how much of a fragment the held seeds must span, if those of low complexity count too. It allows
	// for one error in 150 bases, which spoils a sixth of the seeds.
	repeatPercent = 80
)

// A link is a hit, with the odds of the best chain that ends in it.
type link struct {
	seed int
	odds float64
}

// beatsChance reports whether some chain of a read's hits is leastOdds times likelier in a host's read than by chance.
//
// In a host's read, the probability that the next n or more seeds all miss is taken to be 1/(n+1). That distribution
// has no typical scale, so it serves for any error rate and any length of insert. The next hit is then the nth seed
// with the probability 1/(n(n+1)).
func (m *Matcher) beatsChance(r *read) bool {
	from, to, alone := r.from, r.to, m.chanceOdds[m.scheme.K]
	m.chain = m.chain[:0]
	for seed := m.nextHit(from, to); seed < to; seed = m.nextHit(seed+1, to) {
		odds := alone / float64(seed-from+1)
		for i := len(m.chain) - 1; i >= 0; i-- {
			last := m.chain[i]
			steps := float64(seed-last.seed) * float64(seed-last.seed+1)
			if steps > alone {
				break // So distant a hit adds nothing.
			}
			// A seed that recurs in the read would otherwise make one chance hit count twice.
			if m.seeder.Key(m.places[last.seed]) != m.seeder.Key(m.places[seed]) {
				odds = max(odds, last.odds*m.chanceOdds[min(m.distance(last.seed, seed), m.scheme.K)]/steps)
			}
		}
		if odds >= leastOdds*float64(to-seed) {
			return true
		}
		m.chain = append(m.chain, link{seed, odds})
	}
	return false
}

// exceedsAllowance reports whether the hits in some stretch of a read cover more bases than oneMatch or wholeGene
// allows. spared is the share of a gene's matches that the read's errors would leave, and scales wholeGene.
func (m *Matcher) exceedsAllowance(r *read, spared float64) bool {
	if r.length <= leastGeneLength {
		return true
	}
	gene := wholeGene
	gene.bases = int(spared * float64(gene.bases*(min(r.length, geneLength)-leastGeneLength)/(geneLength-leastGeneLength)))
	// A match goes on past its outer seeds, on average by one less than their spacing.
	width, last := m.scheme.K+r.spacing-1, -1
	// This is a maximum-subarray scan for each allowance. A covered base scores perUncovered and an uncovered one −1,
	// and scores has the best stretch that ends in the latest hit.
	var scores [2]int
	for seed := m.nextHit(r.from, r.to); seed < r.to; last, seed = seed, m.nextHit(seed+1, r.to) {
		for i, a := range [...]allowance{oneMatch, gene} {
			if last >= 0 {
				distance := m.distance(last, seed)
				scores[i] += min(distance, width)*a.perUncovered - max(distance-width, 0)
			}
			scores[i] = max(scores[i], width*a.perUncovered)
			if scores[i] > a.bases*a.perUncovered {
				return true
			}
		}
	}
	return false
}

// errorsPerMillion has the error rate of each Phred+33 quality. It holds whole numbers, so that a read's sum is the
// same on both strands.
var errorsPerMillion = func() (table [256]uint32) {
	for q := range table {
		table[q] = uint32(1e6 * min(math.Pow(10, -float64(q-'!')/10), 1))
	}
	return table
}()

// sparedShare returns the share of a read's bases that its qualities expect to lie in runs
// of k or more without an error.
func sparedShare(quality []byte, k int) float64 {
	sum := uint64(0)
	for _, q := range quality {
		sum += uint64(errorsPerMillion[q])
	}
	rate := float64(sum) / 1e6 / float64(max(len(quality), 1))
	return max(math.Pow(1-rate, float64(k))*(1+float64(k)*rate), leastSpared)
}

// isRepeat reports whether the seeds that the host holds, complex or not, stand for
// repeatPercent of a fragment. A seed stands for the bases up to halfway to its neighbours,
// so the many seeds of a poly-G tail weigh no more than its length.
func (m *Matcher) isRepeat(mates []read) bool {
	k, spanned, whole := m.scheme.K, 0, 0
	for _, r := range mates {
		before := k
		for seed := r.from; seed < r.to; seed++ {
			after := k
			if seed+1 < r.to {
				after = min(m.distance(seed, seed+1), k)
			}
			whole += before + after
			if m.states[seed] != missed {
				spanned += before + after
			}
			before = after
		}
	}
	return whole > 0 && 100*spanned >= repeatPercent*whole
}

func (m *Matcher) distance(earlier, later int) int { return int(m.places[later] - m.places[earlier]) }

// nextHit returns the first complex seed in [from, to) that the host holds, or to. Most
// of a host's reads are settled by their first hits, so the others are never examined.
func (m *Matcher) nextHit(from, to int) int {
	for {
		skipped := bytes.IndexByte(m.states[from:to], held)
		if skipped < 0 {
			return to
		}
		from += skipped
		if m.isComplex(m.places[from]) {
			return from
		}
		m.states[from] = simple
	}
}

// isComplex judges a seed by as much of its middle as a window holds.
func (m *Matcher) isComplex(at int32) bool {
	width := min(m.scheme.K, dna.WindowBases-1)
	window := m.text.Bases.Window(int(at) + (m.scheme.K-width)/2)
	return dna.IsMixed(window, width) && dna.IsVaried(window, width)
}
