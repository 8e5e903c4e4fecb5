package classify

import (
	"cmp"
	"math"
	"slices"
)

const (
	// speciesIdentity is the least identity, in percent, of an organism that is present.
	speciesIdentity = 94.5
	// fewestMarkers is how many markers of its own a genome needs to be present.
	fewestMarkers = 20
	// alignedShare is about how much of a genome another strain of its species has.
	alignedShare = 0.8
	// A containment is well measured if its lower bound is this share of it.
	wellMeasured = 0.8
	// Until the sample is known to have provenShare of a genome's markers, its reads
	// may be those of a relative's conserved genes, and need unprovenIdentity.
	provenShare      = 0.2
	unprovenIdentity = 96.5

	// Where the local divergence has a gamma distribution, the clustering of
	// differences grows with about clusteringSlope as the power falls. Beyond
	// mostClustering, a low power comes from parts that do not align at all.
	clusteringSlope = 0.8
	mostClustering  = 1.3
	// An organism is a mosaic of its group if the differences that some genome has are
	// more than mosaicShare of those that none has.
	mosaicShare = 0.25

	// A genome is overshadowed if most of its markers that were seen, and at least
	// relatedShare of all of them, are those of genomes with more reads.
	relatedShare = 0.15
	// It is then present only if the sample has wholeShare of its markers, of which
	// its own count twice; if ownShare of those seen are its own; and if these have
	// ownDepthShare of the others' depth, which sequencing errors would not reach.
	wholeShare    = 0.93
	ownShare      = 0.02
	ownDepthShare = 0.03
)

// A Finding says whether a species or a genome is in a sample. docs/calls.md has the model.
type Finding struct {
	// Taxon is the species, or the genome's taxon, as a place in Index.Taxa.
	Taxon int
	// Genome is the genome's number. For a species, it is that of its nearest genome.
	Genome  int
	Present bool
	// Reads counts the reads or pairs that fit it best, alone or with others, and
	// Depth is their bases over the genome's length.
	Reads int
	Depth float64
	// Breadth is the share of the genome that matches cover, and ExpectedBreadth
	// what they would cover if they were spread over all of it.
	Breadth, ExpectedBreadth float64
	// Identity is the percent identity of the sampled organism to the genome,
	// corrected for sequencing errors. It is NaN if there is too little to tell.
	Identity float64
}

// Presence has the findings of a sample, for all that has reads, with the most reads first.
type Presence struct {
	Species, Genomes []Finding
	// ErrorRate is the estimated share of the reads' bases that are wrong.
	ErrorRate float64

	groupOf []int32
	lengths []int // by genome
}

// An assessment holds the sums of a survey while its genomes are judged.
type assessment struct {
	*Survey
	genomeReads []readCount
	groupReads  []groupCount
	all         groupCount
	errorFree   float64 // It is the share of the sample's k-mers without an error.

	// These are by set of holders, less 1.
	tallies []markerTally
	claimed []bool // A genome with more reads accounts for the set's markers.

	setsOf         [][]uint32 // It lists, by genome with reads, the sets that have it.
	groupSightings []int      // It counts, by group, the sightings of markers that any of its genomes holds.
	groupPresent   []bool
}

// Presence returns the findings. No surveyor may be at work, and the index must
// still be open.
func (s *Survey) Presence() *Presence {
	a := &assessment{Survey: s, groupPresent: make([]bool, len(s.groups))}
	a.sumReads()
	a.sumMarkers()
	p := &Presence{groupOf: s.groupOf, ErrorRate: 1 - math.Pow(a.errorFree, 1/float64(s.sampler.span))}
	var order []int
	for genome, count := range a.genomeReads {
		p.lengths = append(p.lengths, s.index.Genome(genome).Length)
		if count.reads > 0 {
			order = append(order, genome)
		}
	}
	slices.SortStableFunc(order, func(g, h int) int { return a.genomeReads[h].reads - a.genomeReads[g].reads })
	nearest := map[int32]Finding{}
	for _, genome := range order {
		finding := a.judge(genome)
		p.Genomes = append(p.Genomes, finding)
		earlier, known := nearest[s.groupOf[genome]]
		if !known || finding.Present && !earlier.Present {
			nearest[s.groupOf[genome]] = finding
		}
	}
	for group, finding := range nearest {
		finding.Taxon = s.groups[group].species
		finding.Reads = a.groupReads[group].reads
		finding.Depth = float64(a.groupReads[group].bases) / float64(max(p.lengths[finding.Genome], 1))
		if finding.Taxon != Unclassified {
			p.Species = append(p.Species, finding)
		}
	}
	slices.SortFunc(p.Species, func(x, y Finding) int { return cmp.Or(y.Reads-x.Reads, x.Taxon-y.Taxon) })
	return p
}

func (a *assessment) sumReads() {
	a.genomeReads = make([]readCount, len(a.groupOf))
	a.groupReads = make([]groupCount, len(a.groups))
	for _, v := range a.surveyors {
		a.all.add(&v.all)
		for genome, count := range v.genomeReads {
			a.genomeReads[genome].reads += count.reads
			a.genomeReads[genome].bases += count.bases
		}
		for group := range v.groupReads {
			a.groupReads[group].add(&v.groupReads[group])
		}
	}
}

func (a *assessment) sumMarkers() {
	a.findHolders()
	sets := a.holders.sets
	a.tallies = make([]markerTally, len(sets))
	a.claimed = make([]bool, len(sets))
	var flanks flankCounts
	for i := range a.markers.slots {
		marker := &a.markers.slots[i]
		if marker.seen == 0 || len(sets[marker.holders-1]) == 0 {
			continue
		}
		flanks.add(marker)
		t := &a.tallies[marker.holders-1]
		t.distinct++
		t.sightings += int(marker.seen)
		if marker.repeated {
			t.repeated++
		}
	}
	a.errorFree = flanks.errorFreeShare(&a.all)

	a.setsOf = make([][]uint32, len(a.groupOf))
	a.groupSightings = make([]int, len(a.groups))
	countedSet := slices.Repeat([]int{-1}, len(a.groups))
	for set, genomes := range sets {
		for _, genome := range genomes {
			if a.genomeReads[genome].reads > 0 {
				a.setsOf[genome] = append(a.setsOf[genome], uint32(set))
			}
			if group := a.groupOf[genome]; countedSet[group] != set {
				countedSet[group] = set
				a.groupSightings[group] += a.tallies[set].sightings
			}
		}
	}
}

// judge returns a genome's finding. Genomes must come with the most reads first,
// since each may claim its markers from those that follow.
func (a *assessment) judge(genome int) Finding {
	group := a.groupOf[genome]
	about := a.index.Genome(genome)
	count := a.genomeReads[genome]
	f := Finding{Taxon: about.Taxon, Genome: genome, Reads: count.reads, Depth: float64(count.bases) / float64(max(about.Length, 1))}

	var own, shared markerTally
	for _, set := range a.setsOf[genome] {
		if a.claimed[set] {
			shared.add(a.tallies[set])
		} else {
			own.add(a.tallies[set])
		}
	}
	seen := own
	seen.add(shared)
	markers := float64(max(about.Length-a.sampler.span+1, 1)) * math.Ldexp(float64(a.groups[group].threshold), -64)
	// The two parts may come from organisms of very different depths.
	ownPart, sharedPart := own.containment(markers), shared.containment(markers)
	if shared.distinct < fewestMarkers {
		// So few tell nothing of their depth.
		sharedPart = interval{sharedPart.low, sharedPart.low, sharedPart.low}
	}
	contained := interval{ownPart.low + sharedPart.low, ownPart.best + sharedPart.best, ownPart.high + sharedPart.high}

	f.Identity = a.identity(group, seen, contained)
	f.Breadth, f.ExpectedBreadth = a.breadths(group, seen, markers, f.Identity)
	f.Present = (f.Identity >= unprovenIdentity || f.Identity >= speciesIdentity && contained.low >= provenShare) &&
		float64(own.distinct) >= min(fewestMarkers, markers/2)
	overshadowed := a.groupPresent[group] || shared.distinct > own.distinct && sharedPart.high >= relatedShare
	if overshadowed {
		ownDepth := float64(own.sightings) / float64(max(own.distinct, 1))
		sharedDepth := float64(shared.sightings) / float64(max(shared.distinct, 1))
		f.Present = f.Present && contained.low+ownPart.low >= wholeShare && float64(own.distinct) >= ownShare*float64(seen.distinct) && ownDepth >= ownDepthShare*sharedDepth
	}
	if f.Present || !overshadowed {
		for _, set := range a.setsOf[genome] {
			a.claimed[set] = true
		}
	}
	a.groupPresent[group] = a.groupPresent[group] || f.Present
	return f
}

// errorFreeShare returns the share of the k-mers in a group's reads that have no error.
func (a *assessment) errorFreeShare(group int32) float64 {
	reads := &a.groupReads[group]
	if reads.promised == 0 {
		return a.errorFree
	}
	// The few reads of a rare organism may be better or worse than the sample's.
	return min(a.errorFree*reads.promisedShare()/a.all.promisedShare(), 1)
}

// heldShare returns the share of a group's matches that are in the genome whose
// markers are seen, since a hit may be in any.
func (a *assessment) heldShare(group int32, seen markerTally) float64 {
	return float64(seen.sightings) / float64(a.groupSightings[group])
}

// matchRate returns the share of the k-mers in a group's reads that a genome
// would hold if the reads had no errors. Seen are the genome's markers.
func (a *assessment) matchRate(group int32, seen markerTally) float64 {
	reads := &a.groupReads[group]
	return float64(reads.matched) / float64(max(reads.kmers, 1)) * a.heldShare(group, seen) / a.errorFreeShare(group)
}

// identity returns the percent identity that explains a genome's match rate,
// within the bounds that its containment sets.
func (a *assessment) identity(group int32, seen markerTally, contained interval) float64 {
	if seen.distinct == 0 {
		return math.NaN()
	}
	least := contained.low
	if contained.low >= wellMeasured*contained.best {
		least = contained.best
	}
	rate := min(max(a.matchRate(group, seen), least), contained.high/alignedShare, 1)
	scattered := 1 - math.Pow(rate, 1/float64(a.sampler.span))
	return 100 * (1 - scattered*a.clustering(group, seen))
}

// clustering returns how many more differences there are than would give the same
// match rate if they were scattered evenly.
//
// Scattered ones spare a string of twice the length at the square of the rate.
// The more they cluster, the lower that power is.
func (a *assessment) clustering(group int32, seen markerTally) float64 {
	reads := &a.groupReads[group]
	errorFree := a.errorFreeShare(group)
	single := math.Log(float64(reads.matched) / float64(reads.kmers) / errorFree)
	double := math.Log(float64(reads.matchedDoubles) / float64(reads.doubles) / (errorFree * errorFree))
	// Hits say nothing of one genome's clusters if others of the group fill its gaps.
	isMosaic := math.Log(a.heldShare(group, seen)) < mosaicShare*single
	if !(single < 0) || reads.matchedDoubles == 0 || isMosaic {
		return mostClustering
	}
	return min(max(1+clusteringSlope*(2-double/single), 1), mostClustering)
}

// breadths turns the share of a genome's k-mers that were seen into the share of
// its bases that matches cover, and returns that with what their depth predicts.
func (a *assessment) breadths(group int32, seen markerTally, markers, identity float64) (breadth, expected float64) {
	if seen.distinct == 0 {
		return 0, 0
	}
	// A hit has more bases than k-mers. What it gains at a true difference widens
	// the part that can be covered, and what it gains at an error or at the end of
	// a read deepens the cover.
	reads := &a.groupReads[group]
	gain := float64(reads.covered) / float64(max(reads.matched, 1))
	widening := min(1+float64(a.sampler.span-1)*(1-identity/100)/a.clustering(group, seen), gain)
	seenKmers := min(float64(seen.distinct)/markers, 1)
	contained := seen.containment(markers).best
	missed := math.Pow(1-seenKmers/contained, gain/widening)
	return min(contained*widening, 1) * (1 - missed), seenShare(float64(seen.sightings) / markers * gain)
}

// Limit returns the abundances of what is present, and the reads that this leaves
// unexplained. A species that is present keeps all its reads, which go to those of
// its genomes that are. ReadShare stays a share of all classified reads.
func (p *Presence) Limit(abundances []Abundance) (limited []Abundance, unexplained Abundance) {
	// Each genome that is present weighs a little, in case the estimate gave it nothing.
	weight := func(genome int) float64 { return abundances[genome].Reads + 1e-9 }
	weights := map[int32]float64{}
	for _, f := range p.Genomes {
		if f.Present {
			weights[p.groupOf[f.Genome]] += weight(f.Genome)
		}
	}
	totals := map[int32]Abundance{}
	for genome, a := range abundances {
		group := p.groupOf[genome]
		if weights[group] == 0 {
			unexplained.Reads += a.Reads
			unexplained.ReadShare += a.ReadShare
			continue
		}
		total := totals[group]
		totals[group] = Abundance{Reads: total.Reads + a.Reads, ReadShare: total.ReadShare + a.ReadShare}
	}
	limited = make([]Abundance, len(abundances))
	copies := 0.0
	for _, f := range p.Genomes {
		if !f.Present {
			continue
		}
		total := totals[p.groupOf[f.Genome]]
		part := weight(f.Genome) / weights[p.groupOf[f.Genome]]
		limited[f.Genome] = Abundance{part * total.Reads, part * total.ReadShare, part * total.ReadShare / float64(max(p.lengths[f.Genome], 1))}
		copies += limited[f.Genome].CopyShare
	}
	for genome := range limited {
		if copies > 0 {
			limited[genome].CopyShare /= copies
		}
	}
	return limited, unexplained
}
