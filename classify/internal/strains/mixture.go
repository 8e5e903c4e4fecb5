package strains

import (
	"math"
	"slices"
)

// A mixture models a species in a sample as some strains, each of which is near one genome.
//
// At each marker, a strain either carries the allele or lacks it. It has the state of its genome or, with the
// probability drift, that of a random genome. The share of the reads that show the marker is the sum of the shares of
// the strains that carry it, except that a read is wrong with the probability errors. With the small probability wild,
// a marker is an outlier whose reads may have any frequency.
//
// A set of strains, such as the carriers of a marker, is a bit mask.
type mixture struct {
	shares, drifts []float64
	// borrowed is nil except in model.test. There it has, for each strain, the probability that it has the state of the
	// candidate genome, as a recombinant would. The candidate is the genome that follows those strains.
	borrowed     []float64
	errors, wild float64
	// holdsLast says that a fit leaves the drift of the last strain as it is.
	holdsLast bool

	// reads has, for each set of carriers, the number of reads that the last fit expects over markers with that set.
	reads []float64
}

// A fit starts from firstDrift and firstErrors. Each estimate has a pseudocount of 1 in driftPrior markers or in
// errorsPrior reads, and no share falls below about leastShare.
const (
	firstDrift, firstErrors = 0.05, 0.001
	driftPrior, errorsPrior = 100, 1000
	leastShare              = 1e-6
)

// leastBound is the lowest value of model.mostErrors: a fit may assume that error rate even for reads that seem
// perfect.
const leastBound = 0.01

// A fit ends once a round gains less than one of these in log-likelihood.
const closeFit, roughFit = 0.02, 1.0

// pools groups the markers at which all the chosen genomes are known. The markers of one pool have the same class and
// the same states in those genomes. They have the same likelihood too, so a fit works on pools and not on markers.
type pools struct {
	*model
	genomes []int
	poolOf  []int32   // It is by marker, and −1 where a genome is unknown.
	list    []pool    // It is in order of prior.
	counts  []float64 // These are by pool.
	priors  []prior
}

type pool struct{ reading, prior int32 }

// A prior is what is known of a marker before the reads: which genomes carry it, and how common it is.
type prior struct {
	pattern   int
	frequency float64
}

func (m *model) pool(genomes []int) *pools {
	p := &pools{model: m, genomes: genomes, poolOf: make([]int32, len(m.markers))}
	const anyUnknown = 1 << 16
	for bit, genome := range genomes {
		codes := [4]int32{carries: 1 << bit, unknown: anyUnknown}
		for i, state := range m.statesOf(genome) {
			p.poolOf[i] |= codes[state%4]
		}
	}
	// These tables hold 1 plus the index of a pool or a prior, or 0 if there is none yet.
	poolOf, priorOf := make([]int32, len(m.classes)<<len(genomes)), make([]int32, rarities<<len(genomes))
	for i, pattern := range p.poolOf {
		if pattern >= anyUnknown {
			p.poolOf[i] = -1
			continue
		}
		number := &poolOf[m.markers[i].class<<len(genomes)|pattern]
		if *number == 0 {
			c := m.classes[m.markers[i].class]
			known := &priorOf[int32(c.rarity)<<len(genomes)|pattern]
			if *known == 0 {
				p.priors = append(p.priors, prior{int(pattern), frequencyOf(c.rarity)})
				*known = int32(len(p.priors))
			}
			p.list, p.counts = append(p.list, pool{c.reading, *known - 1}), append(p.counts, 0)
			*number = int32(len(p.list))
		}
		p.poolOf[i] = *number - 1
		p.counts[*number-1]++
	}
	p.sortByPrior()
	return p
}

// sortByPrior brings the pools of each prior together, by a counting sort.
func (p *pools) sortByPrior() {
	next := make([]int32, len(p.priors)+1)
	for _, pool := range p.list {
		next[pool.prior+1]++
	}
	for i := range p.priors {
		next[i+1] += next[i]
	}
	// places has the new index of pool i at i+1, and leaves −1 as it is.
	list, counts, places := make([]pool, len(p.list)), make([]float64, len(p.list)), make([]int32, 1, len(p.list)+1)
	places[0] = -1
	for i, pool := range p.list {
		place := next[pool.prior]
		list[place], counts[place], places = pool, p.counts[i], append(places, place)
		next[pool.prior]++
	}
	for i, number := range p.poolOf {
		p.poolOf[i] = places[number+1]
	}
	p.list, p.counts = list, counts
}

// of returns the mixture of some of the strains, in the given order.
func (x *mixture) of(strains []int) *mixture {
	some, total := &mixture{errors: x.errors, wild: x.wild}, 0.0
	for _, k := range strains {
		some.shares, some.drifts, total = append(some.shares, x.shares[k]), append(some.drifts, x.drifts[k]), total+x.shares[k]
	}
	for k := range some.shares {
		some.shares[k] /= total
	}
	return some
}

func (x *mixture) clone() *mixture {
	return &mixture{shares: slices.Clone(x.shares), drifts: slices.Clone(x.drifts), errors: x.errors, wild: x.wild}
}

// with returns the mixture with a further strain.
func (x *mixture) with(share float64) *mixture {
	more := &mixture{drifts: append(slices.Clone(x.drifts), firstDrift), borrowed: slices.Clone(x.borrowed), errors: x.errors, wild: x.wild}
	for _, other := range x.shares {
		more.shares = append(more.shares, other*(1-share))
	}
	more.shares = append(more.shares, share)
	return more
}

// frequencies returns, for each set of carriers, the probability that a read shows their marker.
func (x *mixture) frequencies() []float64 {
	frequencies := []float64{x.errors}
	for _, share := range x.shares {
		for _, without := range frequencies {
			frequencies = append(frequencies, without+(1-2*x.errors)*share)
		}
	}
	return frequencies
}

// likelihoods returns the likelihood of each reading, given each set of carriers. It is q^x (1 − q)^(n − x), where q is
// the frequency that those carriers give. The powers come from small tables, which is ten times as quick as math.Exp.
// It reuses the memory of table, which may be nil.
func (x *mixture) likelihoods(table [][]float64, readings []reading) [][]float64 {
	frequencies := x.frequencies()
	shown, other, part := x.newTable(mostDepth+1), x.newTable(mostDepth+1), x.newTable(stepsPerRead)
	for carriers, q := range frequencies {
		shown[0][carriers], other[0][carriers], part[0][carriers] = 1, 1, 1
		for reads := range mostDepth {
			shown[reads+1][carriers], other[reads+1][carriers] = shown[reads][carriers]*q, other[reads][carriers]*(1-q)
		}
		// Each step moves a part of a read from the others to those that show the marker.
		odds := math.Exp(math.Log(q/(1-q)) / stepsPerRead)
		for steps := range stepsPerRead - 1 {
			part[steps+1][carriers] = part[steps][carriers] * odds
		}
	}
	if table == nil {
		table = x.newTable(len(readings))
	}
	for i, r := range readings {
		whole := int(r.x)
		row, a, b, c := table[i], shown[whole], other[int(r.n)-whole], part[int(r.x*stepsPerRead)%stepsPerRead]
		for carriers := range row {
			row[carriers] = a[carriers] * b[carriers] * c[carriers]
		}
	}
	return table
}

// departures returns the probabilities that strain k differs from its genome at a marker through drift, and through
// borrowing.
func (x *mixture) departures(k int, p prior) (drifted, borrowed float64) {
	state := p.pattern >> k & 1
	if k < len(x.borrowed) && p.pattern>>len(x.borrowed)&1 != state {
		borrowed = x.borrowed[k]
	}
	return x.drifts[k] * math.Abs(float64(state)-p.frequency), borrowed
}

// chances returns, for each prior, the probability of each set of carriers before the reads are seen.
func (x *mixture) chances(priors []prior) (table [][]float64) {
	table = x.newTable(len(priors))
	for i, p := range priors {
		x.fillChances(table[i], p)
	}
	return table
}

// fillChances writes one row of chances.
func (x *mixture) fillChances(row []float64, p prior) {
	row[0] = 1
	for k := range x.shares {
		drifted, borrowed := x.departures(k, p)
		carried := math.Abs(float64(p.pattern>>k&1) - drifted - borrowed)
		without, with := row[:1<<k], row[1<<k:2<<k]
		for carriers, chance := range without {
			without[carriers], with[carriers] = chance*(1-carried), chance*carried
		}
	}
}

// newTable returns rows of zeros, each with a column for each set of carriers.
func (x *mixture) newTable(rows int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows<<len(x.shares)), 1<<len(x.shares)))
}
