package sample

import (
	"math"
	"slices"
)

// A profile sums up a group's track. In its rates, no bin weighs more than the median one, so a plasmid or a repeat in
// many copies counts no more than any other place.
type profile struct {
	readSums // These are plain sums.
	// bins counts the bins that have reads. longPlaces counts those that have long reads, but only ones that are at
	// least leastSpread/2 of the genome apart.
	bins, longPlaces int
	// matchRate is the share of the reads' L-mers that lie in hits. loneRate is the rate of lone changes, and
	// leastLoneRate is a lower confidence bound for it.
	matchRate, loneRate, leastLoneRate float64
	// In these, no bin counts for more than deeper times the median one.
	typicalDepth, typicalReads float64
}

func newProfile(t *track, length int, amplicon bool) (p profile) {
	var bins []*readSums
	nextPlace := 0
	for i, bin := range t {
		if bin == nil {
			continue
		}
		bins = append(bins, bin)
		p.add(bin)
		if bin.long > 0 && i != unplaced && i >= nextPlace {
			nextPlace = i + leastSpread*Bins/2
			p.longPlaces++
		}
	}
	p.bins = len(bins)
	slices.SortFunc(bins, func(a, b *readSums) int { return a.bases - b.bases })
	median := float64(bins[len(bins)/2].bases)
	if amplicon {
		median = math.Inf(1) // All reads are meant to pile up.
	}
	var lmers, matched, sites, changes, bases float64
	for _, bin := range bins {
		weight := min(median/float64(bin.bases), 1)
		lmers += weight * float64(bin.lmers)
		matched += weight * float64(bin.matched)
		sites += weight * float64(bin.sites)
		changes += weight * float64(bin.changes)
		bases += min(float64(bin.bases), deeper*median)
	}
	p.matchRate = matched / lmers
	p.loneRate = loneRate(changes, sites)
	p.leastLoneRate = proportion(changes, sites, standardErrors).low
	p.typicalDepth = bases / float64(length)
	p.typicalReads = bases * float64(p.reads) / float64(p.bases)
	return p
}
