package sample

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/strains"
	"github.com/dawgma/dawgma/refindex"
)

// Options say how a survey is judged. The zero value gives the defaults.
type Options struct {
	// Amplicon says that the reads are of marker genes or tiled amplicons, and NotAmplicon that they are
	// not. With neither, the reads tell.
	Amplicon, NotAmplicon bool
	// KeepsAbsent lists every species that has reads, and gives it a share even if it is not present.
	KeepsAbsent bool
}

// A Composition says what a sample is made of. The shares of its species, its relatives and Unknown add up to 1.
type Composition struct {
	// Species are those that are present, and Relatives the organisms that are near a species but are
	// not it. Both have the greatest share first.
	Species, Relatives []Organism
	// Unknown is the rest of the reads.
	Unknown Organism
	// Amplicon says that the reads were taken for amplicons.
	Amplicon bool
	// ErrorRate is the estimated share of the reads' bases that are wrong.
	ErrorRate float64
	// SpeciesFindings has a finding for each species with reads, and GenomeFindings one for each strain's genome. Both
	// have the most reads first. If the survey counted GenomeReads, GenomeFindings has every genome with reads.
	SpeciesFindings, GenomeFindings []Finding
	// Tracks has a species' reads in each hundredth of its longest assembly. The key is the species' node in the
	// catalog's tree.
	Tracks map[int][]int

	owners map[int32]*species // It has, for each group, the species that gets its reads, or nil.
}

// An Organism is a species, a strain or a relative in a sample. A figure that is not known is NaN.
type Organism struct {
	// Name and Taxon are those of the species or, for a strain, of its nearest genome. Node is the place of
	// the taxon in the catalog's tree.
	Name  string
	Taxon refindex.Taxon
	Node  int
	// Genome is the number of the nearest genome. Also has the others that the reads cannot tell from it.
	Genome int
	Also   []int
	// Reads estimates its reads or pairs. Share is of all the sample's bases, and lies between
	// ShareLow and ShareHigh with a probability of 95%.
	Reads, Share, ShareLow, ShareHigh float64
	// Depth is how often a typical place of its genome was read. CopyShare is its share of the genome copies of all
	// that is present.
	Depth, CopyShare float64
	// These are as in a Finding.
	Identity, Breadth float64
	Verdict           Verdict
	// Strains are those of a species, with the greatest share first. Their reads, shares and depths add up to its own.
	Strains []Organism
	// Records says how a strain's reads are divided among the genomes of its assembly, such as a chromosome and its
	// plasmids. The keys are the numbers of those genomes, and the values add up to 1.
	Records map[int]float64

	// These are set for a strain, which is result.Strains[strain]. part is the share of the species' bases that belongs
	// to the strain's population, and copies is that population's share of the species' depth.
	result *strains.Result
	strain int
	part   interval
	copies float64
	// lengthError is the standard deviation of the logarithm of its unknown length.
	lengthError float64
}

// Judge returns the composition of the reads so far. No surveyor may be at work, and the index must still be open.
func (s *Survey) Judge(options Options) (*Composition, error) {
	a, err := newAssessment(s, options)
	for i := 0; err == nil && i < len(a.order); i++ {
		a.order[i].rank = i
		err = a.assess(a.order[i])
	}
	if err != nil {
		return nil, err
	}
	c := &Composition{Amplicon: a.amplicon, Tracks: map[int][]int{}, owners: map[int32]*species{}}
	amounts, rest, all := a.allocate(), a.all, profile{}
	for _, sp := range a.order {
		all.add(&sp.readSums)
		c.owners[sp.number] = a.owner(sp)
		own := a.divide(sp, amounts)
		o, err := a.organism(sp, own)
		if err != nil {
			return nil, err
		}
		if rest.add(own, -1); own.reads > 0 && (sp.nearest.finding.Present || a.KeepsAbsent) {
			c.Species = append(c.Species, o)
		} else if own.reads > 0 {
			c.Relatives = append(c.Relatives, o)
		}
	}
	if errors, _ := a.errorsOf(&all); a.Traces && all.lmers > 0 {
		c.ErrorRate = -math.Expm1(-errors)
	}
	unknown, nan := a.interval(rest), math.NaN()
	c.Unknown = Organism{Name: "unknown", Reads: max(rest.reads, 0), Share: unknown.best, ShareLow: unknown.low, ShareHigh: unknown.high, Depth: nan, CopyShare: nan, Identity: nan, Breadth: nan}
	a.addStrains(c)
	a.addFindings(c)
	for _, list := range [][]Organism{c.Species, c.Relatives} {
		slices.SortStableFunc(list, byShare)
	}
	return c, nil
}

func byShare(x, y Organism) int { return cmp.Compare(y.Share, x.Share) }

// divide returns the reads that allocate gave to a species, and makes sure that it has at least one strain. If the
// index cannot be asked for sites, each assembly that has won over a hundredth of its bases stands for a strain.
func (a *assessment) divide(sp *species, amounts map[int32]amount) (own amount) {
	add := func(m *assembly, weight float64) {
		sp.populations = append(sp.populations, &population{Result: strains.Alone(m.Place), assemblies: []*assembly{m}, weight: weight})
	}
	if a.HasIndex {
		own = amounts[sp.number]
	}
	for i := 0; i < len(sp.Assemblies) && !a.HasIndex; i++ {
		own.add(amounts[sp.Assemblies[i]], 1)
	}
	for _, number := range sp.Assemblies {
		if bases := amounts[number].bases; !a.HasIndex && bases > own.bases/100 {
			m := *sp.nearest
			m.Assembly, m.finding.Genome = &a.Assemblies[number], int(a.Assemblies[number].Genomes[0])
			add(&m, bases)
		}
	}
	if len(sp.populations) == 0 {
		add(sp.nearest, 1)
	}
	return own
}

// organism returns a species or a relative, without its strains.
func (a *assessment) organism(sp *species, own amount) (Organism, error) {
	f, share, taxon := sp.nearest.finding, a.interval(own), a.Catalog.Tree.Nodes[sp.Taxon].Taxon
	o := Organism{
		Name: taxon.Name, Taxon: taxon, Node: sp.Taxon, Genome: f.Genome, Reads: own.reads, Share: share.best, ShareLow: share.low, ShareHigh: share.high,
		CopyShare: math.NaN(), Identity: f.Identity, Breadth: f.Breadth, Verdict: f.Verdict,
	}
	if !sp.IsNamed {
		if o.Name = a.Catalog.Genomes[a.Assemblies[sp.Assemblies[0]].Genomes[0]].Name; len(sp.Assemblies) > 1 {
			o.Name = "unnamed species of " + o.Name
		}
	}
	if own.reads == 0 {
		return o, nil
	}
	depth, err := a.depthOf(sp)
	o.Depth = depth * own.bases / float64(sp.bases)
	return o, err
}

// addStrains gives each species its strains, and gives both their shares of the genome copies. Those follow the depths,
// except in amplicons: a longer genome gives no more amplicons, so there they follow the reads.
func (a *assessment) addStrains(c *Composition) {
	const poorestReads = 0.02
	copies := 0.0
	for i := range c.Species {
		o := &c.Species[i]
		sp := a.species[a.GroupOf[o.Genome]]
		o.Depth *= sp.weighPopulations(o.Reads)
		if o.CopyShare = o.Depth; a.amplicon {
			o.CopyShare = o.Reads
		}
		copies += o.CopyShare
	}
	for i := range c.Species {
		o := &c.Species[i]
		sp := a.species[a.GroupOf[o.Genome]]
		o.CopyShare /= copies
		// The upper bound allows for unknown reads that are really this species': the few that are too poor to match,
		// and those from sequence that the index lacks. That is taken to be as much as the sample lacks of the nearest
		// genome.
		matched := 1 - poorestReads
		if f := sp.nearest.finding; f.Breadth < f.ExpectedBreadth && !a.amplicon {
			matched *= max(f.Breadth/f.ExpectedBreadth, commonShare)
		}
		o.ShareHigh = min(o.ShareHigh/matched, o.ShareHigh+c.Unknown.ShareHigh, 1)
		for _, p := range sp.populations {
			for k := range p.Strains {
				o.Strains = append(o.Strains, o.Sum(a.strain(sp, p, k)))
			}
		}
		slices.SortStableFunc(o.Strains, byShare)
	}
}

// strain returns strain k of a population. Organism.Sum then fills in its reads, shares and depth.
func (a *assessment) strain(sp *species, p *population, k int) Organism {
	m := p.assemblies[k]
	genome := a.Catalog.Genomes[m.finding.Genome]
	o := Organism{
		Name: genome.Name, Taxon: a.Catalog.Tree.Nodes[genome.Taxon].Taxon, Node: int(genome.Taxon), Genome: m.finding.Genome,
		Identity: m.finding.Identity, Breadth: m.finding.Breadth, Verdict: sp.nearest.finding.Verdict, Records: map[int]float64{},
		result: p.Result, strain: k, part: p.part, copies: p.copies,
	}
	// The strain's own length is unknown, so its spread is estimated from the lengths of the species' assemblies. Those
	// are in descending order, and the quartiles of a normal variable are 1.35 standard deviations apart.
	lengthAt := func(quartile int) float64 {
		return float64(a.Assemblies[sp.Assemblies[quartile*(len(sp.Assemblies)-1)/4]].Length)
	}
	if len(sp.populations) == 1 && !a.amplicon {
		o.lengthError = math.Log(lengthAt(1)/lengthAt(3)) / 1.35
	}
	if p.Strains[k].IsNew {
		o.Verdict = NewLineage
	}
	for _, member := range p.Strains[k].Also {
		o.Also = append(o.Also, int(a.Assemblies[sp.Assemblies[member]].Genomes[0]))
	}
	slices.Sort(o.Also)
	// The strain's reads are divided among its records in proportion to the reads that fit each best. The tiny term for
	// length decides only if no such reads were counted.
	total := 0.0
	for _, genome := range m.Genomes {
		weight := float64(a.Catalog.Genomes[genome].Known()+1) / 1e12
		if a.genomeReads != nil {
			weight += float64(a.genomeReads[genome].reads)
		}
		o.Records[int(genome)], total = weight, total+weight
	}
	for genome := range o.Records {
		o.Records[genome] /= total
	}
	return o
}

// Sum adds up some strains of the species o. The result has their reads, shares and depth together, with an interval
// for the sum. Its other fields are those of the first strain.
func (o *Organism) Sum(some ...Organism) Organism {
	var fraction, low, high, copies float64
	for i, s := range some {
		set := 0
		for _, other := range some {
			if other.result == s.result {
				set |= 1 << other.strain
			}
		}
		if slices.IndexFunc(some, func(other Organism) bool { return other.result == s.result }) == i {
			best, least, most := s.result.Interval(set)
			fraction, low, high, copies = fraction+s.part.best*best, low+s.part.low*least, high+s.part.high*most, copies+s.copies*best
		}
	}
	// Three errors are independent, and so add in quadrature on a logarithmic scale: that of the species' share, that
	// of the strains' part of its copies, and that of their lengths.
	ofLengths := standardErrors * math.Sqrt2 * some[0].lengthError * (1 - fraction)
	spread := func(ofSpecies, ofStrains float64) float64 {
		return math.Exp(math.Hypot(math.Hypot(math.Log(ofSpecies/o.Share), math.Log(ofStrains/fraction)), ofLengths))
	}
	all := some[0]
	all.Reads, all.Share, all.Depth, all.CopyShare = fraction*o.Reads, fraction*o.Share, copies*o.Depth, copies*o.CopyShare
	all.ShareLow, all.ShareHigh = all.Share/spread(o.ShareLow, low), min(all.Share*spread(o.ShareHigh, high), o.ShareHigh)
	return all
}
