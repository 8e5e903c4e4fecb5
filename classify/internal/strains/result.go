package strains

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Strain is one strain of a sample. It names genomes by their places among the assemblies of the group.
type Strain struct {
	Nearest int
	// IsNew says that it is nearer to a random genome than to the nearest, so its lineage is not indexed.
	IsNew bool
	// Also has the other genomes that the reads cannot tell from the nearest.
	Also []int
}

// A Result is the strains of some related genomes in a sample.
type Result struct {
	Strains []Strain

	fitted     *mixture
	replicates [][]float64 // It has the strains' shares in each fold of the jackknife.
	sites      *Sites
	// surprises has, for each allele that tells strains apart, the negative log-probability that each strain has it.
	surprises map[uint32][MostStrains]float32
}

// Alone returns the result for a genome that has no relatives to be told from.
func Alone(genome int) *Result { return &Result{Strains: []Strain{{Nearest: genome}}} }

// Find returns the strains that a pileup shows among some genomes, given a view of their whole group. Where the sites
// cannot tell genomes apart, it prefers the one that is listed first. errorRate is an upper bound for the reads'
// errors.
func Find(v *organisms.View, genomes []int, p *Pileup, amplicon bool, errorRate float64) *Result {
	m := newModel(v, p, amplicon)
	// Only one error in three gives a particular base. Without this bound, the alleles of many rare strains would pass
	// for errors.
	m.mostErrors = max(errorRate/3, leastBound)
	c := m.search(genomes)
	r := &Result{fitted: c.mixture, sites: p.Sites}
	for k, genome := range c.genomes {
		r.Strains = append(r.Strains, Strain{Nearest: genome, IsNew: c.drifts[k] > 0.5, Also: c.alike(k, genomes)})
	}
	if len(c.genomes) > 1 {
		r.replicates, r.surprises = c.jackknife(), c.surprises()
	}
	return r
}

// alike returns the other genomes that strain k could as well be near. Consider the markers at which such a genome
// differs from the chosen one. The reads' evidence for the chosen one, less twice their evidence for the other, must be
// under one sure conflict. The other must also be known at half as many markers, by weight.
func (c choice) alike(k int, among []int) (genomes []int) {
	costs, states := c.costs(c.without(k), c.shares[k]), c.statesOf(c.genomes[k])
	for i, cost := range costs {
		// Where the chosen genome conflicts with the reads, the genomes that agree with them gain twice the cost.
		if isConflict := (cost > 0) == (states[i] == lacks); states[i] != unknown && isConflict {
			c.chargeSite(c.markers[i].marker, -2*int32(max(cost, -cost)))
			c.charge(c.markers[i].marker, 2*cost)
		} else if states[i] != unknown {
			c.charge(c.markers[i].marker, cost)
		}
	}
	against, known := c.weigh(), c.costsAtRandom(costs)
	for _, genome := range among {
		if against[genome] < wholeCost && 2*known[genome] >= known[c.genomes[k]] && !slices.Contains(c.genomes, genome) {
			genomes = append(genomes, genome)
		}
	}
	return genomes
}

// The jackknife cuts the genome into folds stretches, and leaves out each in turn. standardErrors is the 97.5% point of
// Student's t with folds−1 degrees of freedom.
const folds, standardErrors = 20, 2.09

func (c choice) jackknife() (replicates [][]float64) {
	counts := make([][]float64, folds)
	for fold := range counts {
		counts[fold] = slices.Clone(c.counts)
	}
	for i, number := range c.poolOf {
		if number >= 0 {
			counts[int(c.bins[i])*folds/(bins+1)][number]--
		}
	}
	for _, rest := range counts {
		x := c.clone()
		x.fit(c.pools, rest, closeFit)
		replicates = append(replicates, x.shares)
	}
	return replicates
}

// Interval returns the share of a set of the strains, which is a bit mask, and its 95% interval. That is the wider of
// two. The jackknife's grows when places of the genome disagree, and the one from the Fisher information grows when
// reads are few.
func (r *Result) Interval(set int) (share, low, high float64) {
	if set == 1<<len(r.Strains)-1 {
		return 1, 1, 1
	}
	sum := func(shares []float64, of int) (total float64) {
		for k, share := range shares {
			total += share * float64(of>>k&1)
		}
		return total
	}
	logit := func(shares []float64) float64 { return math.Log(sum(shares, set) / sum(shares, ^set)) }
	share = sum(r.fitted.shares, set)
	var mean, squares, information float64
	for _, shares := range r.replicates {
		mean, squares = mean+logit(shares)/folds, squares+logit(shares)*logit(shares)/folds
	}
	for carriers, q := range r.fitted.frequencies() {
		slope := sum(r.fitted.shares, carriers&set)*(1-share) - sum(r.fitted.shares, carriers&^set)*share
		// A variant has two markers, which the same reads show.
		information += r.fitted.reads[carriers] / 2 * slope * slope / (q * (1 - q))
	}
	odds := math.Exp(standardErrors * math.Sqrt(max((folds-1)*(squares-mean*mean), 1/information)))
	return share, share / (share + (1-share)*odds), share / (share + (1-share)/odds)
}

// surprises returns the value of Result.surprises. It uses the posterior states of the strains and not those of their
// genomes, since a strain may have drifted.
func (c choice) surprises() map[uint32][MostStrains]float32 {
	likelihoods, chances := c.likelihoods(nil, c.readings), c.chances(c.priors)
	carried := make([][MostStrains]float64, len(c.list))
	for i, pool := range c.list {
		total := floats.Dot(likelihoods[pool.reading], chances[pool.prior])
		for carriers, chance := range chances[pool.prior] {
			for k := range c.shares {
				carried[i][k] += float64(carriers>>k&1) * chance * likelihoods[pool.reading][carriers] / total
			}
		}
	}
	surprises := map[uint32][MostStrains]float32{}
	for i, number := range c.poolOf {
		if number < 0 || slices.Max(carried[number][:len(c.shares)])-slices.Min(carried[number][:len(c.shares)]) < 0.5 {
			continue
		}
		for offset := range c.markers[i].alleles {
			allele := uint32(c.markers[i].first) + uint32(offset)
			sums := surprises[allele]
			for k, chance := range carried[number][:len(c.shares)] {
				if offset != c.markers[i].offset {
					chance = 1 - chance
				}
				sums[k] += float32(min(-math.Log(max(chance, 0)), mostEvidence)) / 2 // A variant has two markers.
			}
			surprises[allele] = sums
		}
	}
	return surprises
}

// Sources returns, as a bit mask, the strains that a fragment may come from. reads holds only that fragment. The
// strains are all those that are at least a twentieth as likely to have its alleles as the likeliest strain is.
func (r *Result) Sources(f *Finder, reads *dna.Batch) (set int) {
	var sums [MostStrains]float32
	for read := 0; read < reads.Len() && len(r.surprises) > 0; read++ {
		for _, run := range reads.Runs(read) {
			for _, s := range f.Find([]Match{{Sites: r.sites, Text: reads.Duplex().Bases, Run: run}}) {
				for k, surprise := range r.surprises[s.Allele] {
					sums[k] += surprise
				}
			}
		}
	}
	least := slices.Min(sums[:len(r.Strains)])
	for k := range r.Strains {
		if float64(sums[k]-least) < math.Log(20) {
			set |= 1 << k
		}
	}
	return set
}
