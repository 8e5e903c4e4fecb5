package presence

import (
	"cmp"
	"math"
	"slices"
)

const (
	// speciesIdentity is the least identity, in percent, of an organism that is present: the
	// usual bound of a species, less the error of an estimate. What is seen of it may be its
	// conserved genes, so short reads need glimpseIdentity until they reach commonShare of its
	// bins, and amplicons of a gene need geneIdentity.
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
	// deeper is how many times another depth a depth must be to be no accident.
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
)

// A Finding says whether a species or a genome is in a sample. docs/calls.md has the model.
type Finding struct {
	// Taxon is the species, or the genome's taxon, as a place in the catalog's tree.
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
	// Verdict says why it is present or not.
	Verdict Verdict
	// SharedWith is, if the verdict is Shared, the number of the genome that explains the reads.
	SharedWith int
}

// Findings are those of all that has reads, with the most reads first.
type Findings struct {
	Species, Genomes []Finding
	// ErrorRate is the estimated share of the reads' bases that are wrong.
	ErrorRate float64
	// Tracks has, by the Taxon of each of Species, its reads in each hundredth of the
	// length of its genomes. A species whose reads have no known place is left out.
	Tracks map[int][]int
	// LooksLikeAmplicons says that most reads lie on a few short stretches, though the
	// survey was not one of amplicons.
	LooksLikeAmplicons bool
}

// Judge returns the findings. No surveyor may be at work.
//
// Species are judged in order of their reads, so that each can explain those that follow.
func (s *Survey) Judge(amplicon bool) Findings {
	a := newAssessment(s, amplicon)
	order := slices.DeleteFunc(slices.Clone(a.species), func(sp *species) bool { return sp == nil })
	slices.SortStableFunc(order, func(x, y *species) int { return cmp.Or(y.reads-x.reads, x.length-y.length) })
	for rank, sp := range order {
		sp.rank = rank
		a.judgeSpecies(sp)
		a.judgeStrains(sp)
	}
	findings := Findings{ErrorRate: -math.Expm1(-a.errors), Tracks: map[int][]int{}}
	piled := 0
	for _, sp := range order {
		a.report(&findings, sp)
		if nearest := &sp.assemblies[0].finding; sp.length < longRead || nearest.Breadth < nearest.ExpectedBreadth*2*leastSpread {
			piled += sp.reads
		}
	}
	findings.LooksLikeAmplicons = !amplicon && piled > enoughReads && piled > a.all.reads/2
	slices.SortFunc(findings.Species, func(x, y Finding) int { return cmp.Or(y.Reads-x.Reads, x.Taxon-y.Taxon) })
	slices.SortFunc(findings.Genomes, func(x, y Finding) int { return cmp.Or(y.Reads-x.Reads, x.Genome-y.Genome) })
	return findings
}

// judgeSpecies gives a species' verdict to its nearest assembly.
func (a *assessment) judgeSpecies(sp *species) {
	m := sp.assemblies[0]
	f := a.measure(sp, m)
	covered := f.Breadth * float64(a.Lengths[m.number]) / float64(sp.length)
	isWide := a.isWide(sp, covered)
	isPartial := !a.amplicon && (a.lacksMarkers(sp, m) || covered < leastSpread && a.hasPlaces && sp.lacksBins())
	f.Present = isWide && f.Identity >= a.leastIdentity(sp, covered)
	switch {
	case f.Present && !isPartial:
		f.Verdict = Present
	case f.Present:
		f.Verdict = Partial
	case sp.reads < enoughReads && (!isWide || sp.long < fewestReads):
		f.Verdict = TooFew
	case a.amplicon || f.Identity < speciesIdentity:
		f.Verdict = Relative
	case isPartial || !isWide:
		f.Verdict = Partial
	default:
		f.Verdict = TooFew
	}
	if f.Verdict == TooFew {
		f.Identity = math.NaN()
	}
	if rival := a.explainer(sp); rival != nil && (!f.Present || !a.standsApart(sp, &f, rival)) {
		f.Present, f.Verdict, f.SharedWith = false, Shared, rival.assemblies[0].finding.Genome
	}
	sp.explains = isWide && f.Verdict != Shared
	m.finding = f
}

// judgeStrains gives verdicts to the further assemblies of a species, which its nearest explains
// unless they are whole.
func (a *assessment) judgeStrains(sp *species) {
	nearest := sp.assemblies[0]
	if sp.explains {
		a.claim(nearest)
	}
	for _, m := range sp.assemblies[1:] {
		f := a.measure(sp, m)
		switch {
		case nearest.finding.Present && f.Identity >= speciesIdentity && a.isWhole(sp, m, sp):
			f.Present, f.Verdict = true, Present
			a.claim(m)
		case nearest.finding.Verdict == TooFew:
			f.Verdict = TooFew
		default:
			f.Verdict, f.SharedWith = Shared, nearest.finding.Genome
		}
		if math.IsNaN(nearest.finding.Identity) {
			f.Identity = math.NaN()
		}
		m.finding = f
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
		// Sketches of format 2 have none, so it must do that the markers are not piled up.
		m := sp.assemblies[0]
		return m.seen.distinct >= enoughReads && 2*m.seen.repeated < m.seen.distinct
	}
	// An element of less than leastSpread has room for only two places.
	return sp.bins >= leastSpread*Bins || sp.longPlaces > 2
}

// leastIdentity returns what a species needs, given the share of it that its reads cover.
// More reads never raise that.
func (a *assessment) leastIdentity(sp *species, covered float64) float64 {
	switch {
	case a.amplicon && (covered < leastSpread || sp.length < longRead):
		return geneIdentity
	case covered < leastSpread && sp.bins < commonShare*Bins && sp.long < fewestReads:
		return glimpseIdentity
	}
	return speciesIdentity
}

// lacksBins reports whether a species' reads surely fall short of commonShare of the bins that so many would reach.
func (sp *species) lacksBins() bool {
	expected := Bins * seenShare(sp.typicalReads/Bins)
	return float64(sp.bins)+math.Sqrt(expected) < commonShare*expected
}

// lacksMarkers reports whether an assembly surely shows under half of the markers that it
// would at its typical depth.
func (a *assessment) lacksMarkers(sp *species, m *assembly) bool {
	markers := a.markersOf(sp, a.Lengths[m.number])
	shown := math.Pow(1-m.scattered, float64(a.sampler.minLength))
	expected := markers * shown * seenShare(sp.typicalDepth*float64(sp.matched)/float64(sp.bases)/shown)
	return float64(m.seen.distinct)+standardErrors*math.Sqrt(expected) < expected/2
}

// report adds the findings of a species and its genomes.
func (a *assessment) report(findings *Findings, sp *species) {
	for _, m := range sp.assemblies {
		findings.Genomes = a.appendRecords(findings.Genomes, sp, m)
	}
	if sp.species == NoSpecies {
		return
	}
	nearest := sp.assemblies[0]
	f := nearest.finding
	f.Taxon, f.Reads, f.Depth = sp.species, sp.reads, float64(sp.bases)/float64(a.Lengths[nearest.number])
	findings.Species = append(findings.Species, f)
	reads := make([]int, Bins)
	for i, bin := range sp.track[:Bins] {
		if bin != nil {
			reads[i] = bin.reads
			findings.Tracks[sp.species] = reads
		}
	}
}
