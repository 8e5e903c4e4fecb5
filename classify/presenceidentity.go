package classify

import "math"

const (
	// alignedShare is about how much of a genome another strain of its species has.
	alignedShare = 0.8
	// A containment is well measured if its lower bound is this share of it.
	wellMeasured = 0.8

	// Where the local divergence has a gamma distribution, the clustering of
	// differences grows with about clusteringSlope as the power falls. Beyond
	// mostClustering, a low power comes from parts that do not align at all.
	clusteringSlope = 0.8
	mostClustering  = 1.3
	// An organism is a mosaic of its group if the differences that some genome has are
	// more than mosaicShare of those that none has.
	mosaicShare = 0.25
)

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
