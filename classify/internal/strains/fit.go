package strains

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// fit improves the mixture by expectation maximisation, given how many markers each pool has. It ends when a round
// gains under leastGain, and returns the log-likelihood of a marker of each pool.
func (x *mixture) fit(p *pools, counts []float64, leastGain float64) (logLikelihoods []float64) {
	const mostRounds = 200
	e := expectation{byReading: x.newTable(len(p.readings)), byPool: make([]float64, len(p.list))}
	markers := floats.Sum(counts)
	for round, last := 0, math.Inf(-1); ; round++ {
		e.take(x, p, counts)
		total := sumOfLogs(e.byPool, counts)
		if x.reads = e.reads; math.Abs(total-last) < leastGain || round == mostRounds {
			break
		}
		last, x.wild = total, (e.wild+1)/(markers+errorsPrior)
		x.fitDrifts(e.departures)
		x.fitShares(e.shown, e.reads)
		// Errors show where all strains agree.
		all := len(e.reads) - 1
		x.errors = min((e.shown[0]+e.reads[all]-e.shown[all]+1)/(e.reads[0]+e.reads[all]+errorsPrior), p.mostErrors)
	}
	for i, likelihood := range e.byPool {
		e.byPool[i] = math.Log(likelihood)
	}
	return e.byPool
}

// An expectation is what a mixture makes of the markers: the expectation step of a fit.
type expectation struct {
	byPool []float64 // It has the likelihood of a marker of each pool.
	wild   float64   // It is the expected number of outliers.
	// For each set of carriers, reads has the expected reads, and shown has those that show the marker.
	shown, reads []float64
	departures   []departures // These are by strain.

	likelihoods, byReading [][]float64
}

// departures are the expected numbers of markers at which a strain differs from its genome, through drift and through
// borrowing. atRandom is the number at which a random genome would, and lendable the number at which the candidate does.
type departures struct{ drifts, atRandom, loans, lendable float64 }

// take fills e for a mixture.
//
// The posterior of a set of carriers is its likelihood times its chance, over their sum. All pools of one prior have
// the same chances, so byPrior sums their likelihoods and is multiplied by the chances once, afterwards. byReading does
// the reverse.
func (e *expectation) take(x *mixture, p *pools, counts []float64) {
	sets := 1 << len(x.shares)
	e.likelihoods, e.wild, e.departures = x.likelihoods(e.likelihoods, p.readings), 0, make([]departures, len(x.shares))
	chances, byPrior := make([]float64, sets), make([]float64, sets)
	i := 0
	for number, prior := range p.priors {
		x.fillChances(chances, prior)
		clear(byPrior)
		for ; i < len(p.list) && int(p.list[i].prior) == number; i++ {
			reading := p.list[i].reading
			asWild := x.wild * p.readings[reading].wild
			e.byPool[i] = (1-x.wild)*floats.Dot(e.likelihoods[reading], chances) + asWild
			scale := counts[i] / e.byPool[i]
			e.wild += scale * asWild
			floats.AddScaled(byPrior, scale*(1-x.wild), e.likelihoods[reading])
			floats.AddScaled(e.byReading[reading], scale*(1-x.wild), chances)
		}
		floats.Mul(byPrior, chances)
		e.addDepartures(x, prior, byPrior)
	}
	e.shown, e.reads = make([]float64, sets), make([]float64, sets)
	for i, r := range p.readings {
		floats.Mul(e.byReading[i], e.likelihoods[i])
		floats.AddScaled(e.shown, r.x, e.byReading[i])
		floats.AddScaled(e.reads, r.n, e.byReading[i])
		clear(e.byReading[i])
	}
}

// addDepartures adds those of the markers of one prior. expected has their number for each set of carriers, and is
// overwritten.
func (e *expectation) addDepartures(x *mixture, p prior, expected []float64) {
	for k := len(x.shares) - 1; k >= 0; k-- {
		// The later strains have been summed out, so this one's carriers are the second half of what is left.
		without, with := expected[:1<<k], expected[1<<k:2<<k]
		byState := [2]float64{floats.Sum(without), floats.Sum(with)}
		all, conflicts := byState[0]+byState[1], byState[1-p.pattern>>k&1]
		floats.Add(without, with)
		d := &e.departures[k]
		drifted, borrowed := x.departures(k, p)
		d.drifts, d.atRandom = d.drifts+conflicts*drifted/(drifted+borrowed), d.atRandom+all*drifted/x.drifts[k]
		if borrowed > 0 {
			d.loans, d.lendable = d.loans+conflicts*borrowed/(drifted+borrowed), d.lendable+all
		}
	}
}

// sumOfLogs returns the sum of the logarithms of some likelihoods, each taken as often as its count says. Most counts
// are small, and the likelihoods with the same count are multiplied, so that few logarithms are needed.
func sumOfLogs(likelihoods, counts []float64) (sum float64) {
	// No likelihood is so small that it takes a product from above this to 0.
	const leastProduct = 1e-200
	var products [32]float64
	floats.AddConst(1, products[:])
	for i, likelihood := range likelihoods {
		count := int(counts[i])
		if count >= len(products) || float64(count) != counts[i] {
			sum += counts[i] * math.Log(likelihood)
		} else if products[count] *= likelihood; products[count] < leastProduct {
			sum, products[count] = sum+counts[i]*math.Log(products[count]), 1
		}
	}
	for count, product := range products {
		sum += float64(count) * math.Log(product)
	}
	return sum
}

// fitDrifts is the maximisation step for drifts and borrowed. A strain's drift is the number of markers at which it
// differs from its genome, over the number at which a random genome would.
func (x *mixture) fitDrifts(expected []departures) {
	for k, d := range expected {
		if !x.holdsLast || k < len(x.shares)-1 {
			x.drifts[k] = min((d.drifts+1)/(d.atRandom+driftPrior), 1)
		}
		if k < len(x.borrowed) {
			x.borrowed[k] = (d.loans + 1) / (d.lendable + driftPrior)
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
