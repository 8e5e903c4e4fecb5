package sample

import (
	"math"
)

const (
	// speciesIdentity is the least identity, in percent, of an organism that is present. It is the usual bound of a
	// species, less the error of an estimate. Reads that show only a little of a genome may all be from conserved
	// genes, which match better. So short reads need glimpseIdentity until they reach commonShare of its bins, and
	// amplicons of a gene need geneIdentity.
	speciesIdentity = 94.5
	glimpseIdentity = 96
	geneIdentity    = 97.5
	// commonShare is how much of a genome the other strains of its species have, at the least.
	commonShare = 0.75
	// leastSpread is the share of a genome that reads must reach. A plasmid, a prophage or an
	// island, which other organisms may carry, is nearly always less.
	leastSpread = 0.1
	// fewestReads are needed for any answer. With enoughReads, an organism that is there is
	// all but sure to show leastSpread.
	fewestReads = 3
	enoughReads = 20
	// One depth counts as really greater than another if it is deeper times as great.
	deeper = 3
)

// A Verdict says why a finding is present or not.
type Verdict string

// These are the verdicts.
const (
	Present  Verdict = "present"
	Partial  Verdict = "partial"
	Relative Verdict = "relative"
	Shared   Verdict = "shared"
	TooFew   Verdict = "too few"
	// NewLineage is the verdict of a strain that is present, but is near none of the species' genomes.
	NewLineage Verdict = "new lineage"
)

// A Finding says whether a species or a genome is in a sample. docs/calls.md has the model.
type Finding struct {
	// Taxon is the species, or the genome's taxon, as a place in the catalog's tree.
	Taxon int
	// Genome is the genome's number. For a species, it is that of its nearest genome.
	Genome  int
	Present bool
	// Reads counts the reads or pairs that fit it best, alone or with others. Depth is their bases over
	// the genome's length or, if it is present, that of its Organism.
	Reads int
	Depth float64
	// Breadth is the share of the genome that matches cover, and ExpectedBreadth
	// what they would cover if they were spread over all of it.
	Breadth, ExpectedBreadth float64
	// Identity is the percent identity of the sampled organism to the genome,
	// corrected for sequencing errors. It is NaN if there is too little to tell.
	Identity float64
	// Verdict says why it is present or not.
	Verdict Verdict
	// SharedWith is, if the verdict is Shared, the number of the genome that explains the reads.
	SharedWith int

	// highestIdentity is the identity if the error rate is at its upper bound. The verdict goes by it, so that errors
	// alone deny no species.
	highestIdentity float64
}

// judge gives a species' verdict to its nearest assembly. Species are judged in order of their reads,
// so that each can explain those that follow.
func (a *assessment) judge(sp *species) {
	m := sp.nearest
	f := &m.finding
	if !a.Traces {
		f.Present, f.Verdict = true, Present
		return
	}
	covered := f.Breadth * float64(m.Length) / float64(sp.Length)
	isWide := a.isWide(sp, covered)
	isPartial := !a.amplicon && (a.lacksMarkers(sp, m) || covered < leastSpread && a.hasPlaces && sp.lacksBins())
	f.Present = isWide && f.highestIdentity >= a.leastIdentity(sp, covered)
	switch {
	case f.Present && !isPartial:
		f.Verdict = Present
	case f.Present:
		f.Verdict = Partial
	case sp.reads < enoughReads && (!isWide || sp.long < fewestReads):
		f.Verdict = TooFew
	case a.amplicon || f.highestIdentity < speciesIdentity:
		f.Verdict = Relative
	case isPartial || !isWide:
		f.Verdict = Partial
	default:
		f.Verdict = TooFew
	}
	if f.Verdict == TooFew {
		f.Identity = math.NaN()
	}
	if rival := a.explainer(sp); rival != nil && (!f.Present || !a.standsApart(sp, f, rival)) {
		f.Present, f.Verdict, f.SharedWith, sp.rival = false, Shared, rival.nearest.finding.Genome, rival
	}
	if sp.explains = isWide && f.Verdict != Shared; sp.explains {
		claim(m.markers, true)
	}
	if f.Verdict == Relative {
		a.placeRelative(sp)
	}
}

// isWide reports whether a species' reads reach enough of it, given the share that they
// cover. More reads never undo that.
func (a *assessment) isWide(sp *species, covered float64) bool {
	switch {
	case sp.reads < fewestReads:
		return false
	case a.amplicon || covered >= leastSpread:
		return true
	case !a.hasPlaces:
		// Partial scores of version 2 have no places. The test is then that many markers were seen, and most of them
		// only once.
		m := sp.nearest
		return m.seen.distinct >= enoughReads && 2*m.seen.repeated < m.seen.distinct
	}
	// longPlaces counts places that are leastSpread/2 apart, so an element shorter than leastSpread can have only two.
	return sp.bins >= leastSpread*Bins || sp.longPlaces > 2
}

// leastIdentity returns the identity that a species needs to be present, given the share of it that its reads cover.
// More reads never raise that.
func (a *assessment) leastIdentity(sp *species, covered float64) float64 {
	switch {
	case a.amplicon && (covered < leastSpread || sp.Length < longRead):
		return geneIdentity
	case covered < leastSpread && sp.bins < commonShare*Bins && sp.long < fewestReads:
		return glimpseIdentity
	}
	return speciesIdentity
}

// lacksBins reports whether a species' reads lie in clearly fewer bins than they should: under commonShare of those
// that as many evenly spread reads would reach.
func (sp *species) lacksBins() bool {
	expected := Bins * seenShare(sp.typicalReads/Bins)
	return float64(sp.bins)+math.Sqrt(expected) < commonShare*expected
}

// lacksMarkers reports whether the reads show clearly under half of the markers that they should of an assembly, given
// its typical depth and its divergence.
func (a *assessment) lacksMarkers(sp *species, m *assembly) bool {
	markers := a.markersOf(sp, m.Length)
	shown := math.Pow(1-m.scattered, float64(a.sampler.minLength))
	expected := markers * shown * seenShare(sp.typicalDepth*float64(sp.matched)/float64(sp.bases)/shown)
	return float64(m.seen.distinct)+standardErrors*math.Sqrt(expected) < expected/2
}
