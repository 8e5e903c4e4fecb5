package strains

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// mostEvidence is the most that one marker, or one bin of a genome, can add to a log-likelihood ratio. It stands
	// for odds of about 1,000 to 1, since about one place in 1,000 misleads, as through an error in an assembly.
	mostEvidence = 7.0
	// A further strain needs leastEvidence, and so must show in at least three bins.
	leastEvidence = 2.5 * mostEvidence
	// MostStrains is the most strains that one species can have. Each further one doubles the work of a fit.
	MostStrains = 8
	// wholeCost is the cost of a marker that surely conflicts with a genome.
	wholeCost = 1 << 10
)

// trialShares are the shares at which a further strain is sought. The best candidate for a rare strain may not be the
// best for a common one.
var trialShares = []float64{0.3, 0.06, 0.012}

// A choice is some genomes, and the mixture of their strains.
type choice struct {
	*pools
	*mixture
}

func (m *model) choose(genomes []int, from *mixture) choice {
	c := choice{m.pool(genomes), from}
	c.borrowed = nil
	c.fit(c.pools, c.counts, closeFit)
	return c
}

// without returns the choice without strain k, which is not fitted again.
func (c choice) without(k int) choice {
	var genomes, strains []int
	for other, genome := range c.genomes {
		if other != k {
			genomes, strains = append(genomes, genome), append(strains, other)
		}
	}
	return choice{&pools{model: c.model, genomes: genomes}, c.of(strains)}
}

// search adds strains while any passes the test. After each, it chooses every genome again and
// drops the strains that no longer pass. Of genomes that fit alike, the first in order wins.
func (m *model) search(order []int) choice {
	none := choice{&pools{model: m}, &mixture{errors: firstErrors, wild: firstErrors}}
	first := m.best(none, 1, order)
	m.place(first)
	c := m.choose([]int{first}, none.with(1))
	for seen := map[string]bool{}; len(c.genomes) < min(MostStrains, len(order)); {
		key := fmt.Sprint(slices.Sorted(slices.Values(c.genomes)))
		if seen[key] {
			break
		}
		seen[key] = true
		var chosen trial
		var tried []int
		for _, share := range trialShares {
			if genome := m.best(c, share, order); !slices.Contains(tried, genome) {
				tried = append(tried, genome)
				if t := m.test(c, genome, share); t.evidence >= leastEvidence && t.gain > chosen.gain {
					chosen = t
				}
			}
		}
		if chosen.pools == nil {
			break
		}
		c = m.dropWeak(m.chooseAgain(m.choose(chosen.genomes, chosen.mixture), order))
	}
	return c
}

// chooseAgain gives each strain the genome that fits it best, given the others.
func (m *model) chooseAgain(c choice, order []int) choice {
	for k := range c.genomes {
		if genome := m.best(c.without(k), c.shares[k], order); genome != c.genomes[k] {
			c = m.choose(slices.Replace(slices.Clone(c.genomes), k, k+1, genome), c.mixture)
		}
	}
	return c
}

// dropWeak drops the strain with the least evidence, while that is too little.
func (m *model) dropWeak(c choice) choice {
	for len(c.genomes) > 1 {
		evidence := make([]float64, len(c.genomes))
		for k, genome := range c.genomes {
			evidence[k] = m.test(c.without(k), genome, c.shares[k]).evidence
		}
		least := slices.Min(evidence)
		if least >= leastEvidence {
			break
		}
		rest := c.without(slices.Index(evidence, least))
		c = m.choose(rest.genomes, rest.mixture)
	}
	return c
}

// A trial is a choice whose last strain has been tested. gain is the log-likelihood that this strain adds, and evidence
// is the same sum with each bin's part limited to ±mostEvidence.
type trial struct {
	choice
	gain, evidence float64
}

// test fits the mixture with and without a further strain that is near the candidate genome. In both fits, the other
// strains may borrow the candidate's alleles. So a recombinant, in which those alleles are exactly as common as the
// strain itself, is no evidence for a further strain.
func (m *model) test(others choice, candidate int, share float64) trial {
	p := m.pool(append(slices.Clone(others.genomes), candidate))
	without := others.clone()
	without.borrowed = slices.Repeat([]float64{1.0 / driftPrior}, len(others.genomes))
	for k := range without.drifts {
		without.drifts[k] = min(without.drifts[k], 1-without.borrowed[k])
	}
	t := trial{choice: choice{p, without.with(share)}}
	// Most real strains have ample evidence after a rough fit, which takes fewer rounds.
	const plainEvidence = 6 * leastEvidence
	if t.compare(without, roughFit); t.evidence < plainEvidence {
		t.compare(without, closeFit)
	}
	// While many strains are still missing, the fit lets the candidate drift to explain the alleles of them all, and
	// its own genome no longer matters. So it is tried again with its drift held fixed.
	const manyWild = 0.05
	if t.evidence < leastEvidence && without.wild > manyWild {
		t.mixture = without.with(share)
		t.holdsLast = true
		t.compare(without, closeFit)
		t.holdsLast = false
	}
	return t
}

// compare improves the trial's mixture and the one without its candidate, and sets its gain and its evidence.
func (t *trial) compare(without *mixture, leastGain float64) {
	before, after := without.fit(t.pools, t.counts, leastGain), t.fit(t.pools, t.counts, leastGain)
	var gains [bins + 1]float64
	for i, number := range t.poolOf {
		if number < 0 {
			continue
		}
		if pattern := t.priors[t.list[number].prior].pattern; pattern != 0 && pattern != 1<<len(t.genomes)-1 {
			gains[t.bins[i]] += after[number] - before[number]
		}
	}
	t.gain, t.evidence = 0, 0
	for _, gain := range gains {
		t.gain, t.evidence = t.gain+gain, t.evidence+min(max(gain, -mostEvidence), mostEvidence)
	}
}

// costs returns, for each marker, the log-likelihood ratio of a further strain with the given share carrying it against
// lacking it. It is scaled so that mostEvidence is wholeCost, and limited to that. So a positive cost counts against
// the genomes that lack the marker, and a negative one against those that carry it. The cost is 0 where one of the
// other strains' genomes is unknown.
func (m *model) costs(others choice, share float64) []int16 {
	p := others.pools
	if p.poolOf == nil {
		p = m.pool(others.genomes)
	}
	likelihoods, chances := others.with(share).likelihoods(nil, m.readings), others.chances(p.priors)
	byPool, costs := make([]int16, len(p.list)+1), make([]int16, len(m.markers))
	for i, pool := range p.list {
		likelihood, chance := likelihoods[pool.reading], chances[pool.prior]
		ratio := math.Log(floats.Dot(chance, likelihood[len(chance):]) / floats.Dot(chance, likelihood[:len(chance)]))
		byPool[i+1] = int16(math.Round(wholeCost * min(max(ratio/mostEvidence, -1), 1)))
	}
	for i, number := range p.poolOf {
		costs[i] = byPool[number+1]
	}
	return costs
}

// charge adds a cost to the weights of the alleles that have the less likely state at a marker.
func (m *model) charge(at marker, cost int16) {
	if cost > 0 {
		m.chargeSite(at, int32(cost))
	}
	m.weights[at.first+int32(at.offset)] -= int32(cost)
}

func (m *model) chargeSite(at marker, weight int32) {
	for allele := range site(at, m.weights) {
		m.weights[int(at.first)+allele] += weight
	}
}

// best returns the genome, among those not yet chosen, that fits a further strain best. A genome's costs are divided by
// those that a random genome would have at the sites where it is known. Otherwise an incomplete genome would win just
// for having fewer sites at which to conflict.
func (m *model) best(others choice, share float64, order []int) int {
	costs := m.costs(others, share)
	for i, cost := range costs {
		m.charge(m.markers[i].marker, cost)
	}
	own, atRandom := m.weigh(), m.costsAtRandom(costs)
	left := slices.DeleteFunc(slices.Clone(order), func(genome int) bool { return slices.Contains(others.genomes, genome) })
	score := func(genome int) float64 { return float64(wholeCost+own[genome]) / float64(max(atRandom[genome], 0)) }
	return slices.MinFunc(left, func(a, b int) int { return cmp.Compare(score(a), score(b)) })
}

// costsAtRandom returns, for each genome, the costs that a random genome would have at the sites where the first is
// known.
//
// Nearly every genome is known at each site, so adding a cost for every site would be slow. The costs are therefore
// gathered into a limited number of equal lumps, and each lump is charged to the site that fills it. That is a
// systematic sample of the sites, weighted by cost.
func (m *model) costsAtRandom(costs []int16) []int {
	var frequencies [rarities]float64
	for rarity := range uint8(rarities) {
		frequencies[rarity] = frequencyOf(rarity)
	}
	atRandom := func(i int) float64 {
		return float64(max(costs[i], 0)) - float64(costs[i])*frequencies[m.markers[i].rarity%rarities]
	}
	const leastLumps, lumpsTimesGenomes = 256, 1 << 21
	total, gathered := 0.0, 0.0
	for i := range costs {
		total += atRandom(i)
	}
	lump := max(total/float64(max(leastLumps, lumpsTimesGenomes/len(m.view.Members))), 1)
	for i := range costs {
		if gathered += atRandom(i); gathered >= lump {
			m.chargeSite(m.markers[i].marker, int32(gathered))
			gathered = 0
		}
	}
	return m.weigh()
}
