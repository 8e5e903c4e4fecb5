package strains

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	poolOf  []int32 // It is by marker, and −1 where a genome is unknown.
	list    []pool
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
	return p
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

// likelihoods returns the likelihood of each reading, given each set of carriers.
func (x *mixture) likelihoods(readings []reading) (table [][]float64) {
	frequencies := x.frequencies()
	table = x.newTable(len(readings))
	for carriers, q := range frequencies {
		shown, other := math.Log(q), math.Log1p(-q)
		for i, r := range readings {
			table[i][carriers] = math.Exp(r.x*shown + (r.n-r.x)*other)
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
		row := table[i]
		row[0] = 1
		for k := range x.shares {
			drifted, borrowed := x.departures(k, p)
			carried := math.Abs(float64(p.pattern>>k&1) - drifted - borrowed)
			for carriers := range 1 << k {
				row[carriers], row[carriers|1<<k] = row[carriers]*(1-carried), row[carriers]*carried
			}
		}
	}
	return table
}

// newTable returns rows of zeros, each with a column for each set of carriers.
func (x *mixture) newTable(rows int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows<<len(x.shares)), 1<<len(x.shares)))
}

// fit improves the mixture by expectation maximisation, given how many markers each pool has. It ends when a round
// gains under leastGain, and returns the log-likelihood of a marker of each pool.
func (x *mixture) fit(p *pools, counts []float64, leastGain float64) (logLikelihoods []float64) {
	const mostRounds = 200
	logLikelihoods = make([]float64, len(p.list))
	for round, last := 0, math.Inf(-1); ; round++ {
		likelihoods, chances := x.likelihoods(p.readings), x.chances(p.priors)
		sets := 1 << len(x.shares)
		// The posterior of a set of carriers is its likelihood times its chance, over their sum. All pools of one prior
		// have the same chances, so byPrior sums the likelihoods and is multiplied by the chances once, afterwards.
		// byReading does the reverse.
		byPrior, byReading := x.newTable(len(p.priors)), x.newTable(len(p.readings))
		var total, markers, wild float64
		for i, pool := range p.list {
			r, likelihood, chance := p.readings[pool.reading], likelihoods[pool.reading], chances[pool.prior]
			sum := (1-x.wild)*floats.Dot(likelihood, chance) + x.wild*r.wild
			logLikelihoods[i] = math.Log(sum)
			total, markers, wild = total+counts[i]*logLikelihoods[i], markers+counts[i], wild+counts[i]*x.wild*r.wild/sum
			scale := counts[i] * (1 - x.wild) / sum
			floats.AddScaled(byPrior[pool.prior], scale, likelihood)
			floats.AddScaled(byReading[pool.reading], scale, chance)
		}
		for i := range byPrior {
			floats.Mul(byPrior[i], chances[i])
		}
		shown, reads := make([]float64, sets), make([]float64, sets)
		for i, r := range p.readings {
			floats.Mul(byReading[i], likelihoods[i])
			floats.AddScaled(shown, r.x, byReading[i])
			floats.AddScaled(reads, r.n, byReading[i])
		}
		if x.reads = reads; math.Abs(total-last) < leastGain || round == mostRounds {
			return logLikelihoods
		}
		last, x.wild = total, (wild+1)/(markers+errorsPrior)
		x.fitDrifts(p.priors, byPrior)
		x.fitShares(shown, reads)
		// Errors show where all strains agree.
		all := sets - 1
		x.errors = min((shown[0]+reads[all]-shown[all]+1)/(reads[0]+reads[all]+errorsPrior), p.mostErrors)
	}
}

// fitDrifts is the maximisation step for drifts and borrowed. expected has the expected number of markers for each
// prior and set of carriers, and is overwritten. A strain's drift is the number of markers at which it differs from its
// genome, over the number at which a random genome would.
func (x *mixture) fitDrifts(priors []prior, expected [][]float64) {
	for k := len(x.shares) - 1; k >= 0; k-- {
		var drifts, atRandom, loans, lendable float64
		for i, p := range priors {
			// The later strains have been summed out of the row, so this one's carriers are its second half.
			without, with := expected[i][:1<<k], expected[i][1<<k:2<<k]
			byState := [2]float64{floats.Sum(without), floats.Sum(with)}
			all, conflicts := byState[0]+byState[1], byState[1-p.pattern>>k&1]
			floats.Add(without, with)
			drifted, borrowed := x.departures(k, p)
			drifts, atRandom = drifts+conflicts*drifted/(drifted+borrowed), atRandom+all*drifted/x.drifts[k]
			if borrowed > 0 {
				loans, lendable = loans+conflicts*borrowed/(drifted+borrowed), lendable+all
			}
		}
		if !x.holdsLast || k < len(x.shares)-1 {
			x.drifts[k] = min((drifts+1)/(atRandom+driftPrior), 1)
		}
		if k < len(x.borrowed) {
			x.borrowed[k] = (loans + 1) / (lendable + driftPrior)
			x.drifts[k] = min(x.drifts[k], 1-x.borrowed[k])
		}
	}
}

// fitShares is the maximisation step for the shares. For each set of carriers, reads has the expected reads and shown
// has those that show the marker. It divides them among the strains, in proportion to their shares and to how likely
// each is to give such a read.
func (x *mixture) fitShares(shown, reads []float64) {
	const steps = 10
	for step := 0; step < steps && len(x.shares) > 1; step++ {
		frequencies, sums := x.frequencies(), make([]float64, len(x.shares))
		for carriers := 1; carriers < len(frequencies)-1; carriers++ {
			with, without := shown[carriers]/frequencies[carriers], (reads[carriers]-shown[carriers])/(1-frequencies[carriers])
			byState := [2]float64{with*x.errors + without*(1-x.errors), with*(1-x.errors) + without*x.errors}
			for k := range sums {
				sums[k] += byState[carriers>>k&1]
			}
		}
		if total := floats.Dot(sums, x.shares); total > 0 {
			for k := range sums {
				x.shares[k] = (x.shares[k]*sums[k]/total + leastShare) / (1 + leastShare*float64(len(sums)))
			}
		}
	}
}
