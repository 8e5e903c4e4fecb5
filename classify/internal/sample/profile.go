package sample

import (
	"math"
	"slices"
)

// A profile is what a group's track says as a whole. No bin weighs more in it than the
// median one, so that a deep element counts as little as any other place.
type profile struct {
	readSums // These are plain sums.
	// bins counts those with reads, and longPlaces those with long reads, as far as they lie
	// half of leastSpread apart.
	bins, longPlaces int
	// matchRate is the share of L-mers that some genome holds, and loneRate that of the sites
	// that are changed, of which leastLoneRate is a lower bound.
	matchRate, loneRate, leastLoneRate float64
	// These leave out what is piled higher than chance would.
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
