package sample

import (
	"math"
)

const (
	// Differences cluster, and so spare more L-mers than scattered ones would. Among strains
	// there are up to mostClustering times as many as the L-mers suggest.
	mostClustering = 1.35
	// Lone changes lie in the conserved places: an organism's L-mers suggest about loneFactor
	// times as many differences. Below clonalRate, they show the genome's own clone.
	loneFactor = 2.25
	clonalRate = 0.0025
)

// hazard returns the rate of scattered differences that spares a share of the L-mers.
func (a *assessment) hazard(share float64) float64 {
	return -math.Log(share) / float64(a.sampler.minLength)
}

// loneRate adds one change, so that few sites give a high rate.
func loneRate(changes, sites float64) float64 { return (changes + 1) / (sites + 1) }

// divergence returns the share of an organism's bases that differ from a genome, and what
// scattered differences would explain its L-mers. The reads have the given hazard of errors, the genome
// holds the given share of its
// group's matches, and the sample shows the given share of the genome.
func (a *assessment) divergence(p *profile, errors, held, shown float64) (share, scattered float64) {
	own := max(a.hazard(p.matchRate)-errors, 0)
	if p.loneRate < clonalRate && (a.amplicon || shown >= leastSpread) {
		// The rest is adapters, chimeras or further genes, which an aligner would clip.
		own = min(own, loneFactor*p.loneRate)
	}
	scattered = -math.Expm1(-own - a.hazard(held))
	// Scattered differences are all lone ones. The more they cluster, the more reads of divergent
	// genes also have no hit and go uncounted, and the shorter reads are, the more so.
	// Noisy reads may have few sure bases, so all count too, less their errors.
	ofAnyQuality := proportion(float64(p.anyChanges), float64(p.anySites), 1).low - errors
	clustered := min(max(scattered/max(p.leastLoneRate, ofAnyQuality, math.SmallestNonzeroFloat64)-1, 0)/(mostClustering-1), 1)
	most := mostClustering * float64(p.bases) / float64(p.lmers)
	return min(scattered*(1+clustered*(most-1)), 1), scattered
}

// breadths turns the share of a genome's L-mers that were seen into the share of
// its bases that matches cover, and returns that with what their depth predicts.
func (a *assessment) breadths(p *profile, seen markerTally, markers, scattered float64) (breadth, expected float64) {
	if seen.distinct == 0 {
		return 0, 0
	}
	// A hit has more bases than L-mers. What it gains at a true difference widens
	// the part that can be covered, and what it gains at an error or at the end of
	// a read deepens the cover.
	gain := float64(p.covered) / float64(max(p.matched, 1))
	widening := min(1+float64(a.sampler.minLength-1)*scattered, gain)
	seenLmers := min(float64(seen.distinct)/markers, 1)
	contained := seen.containment(markers).best
	missed := math.Pow(1-seenLmers/contained, gain/widening)
	return min(contained*widening, 1) * (1 - missed), seenShare(float64(seen.sightings) / markers * gain)
}
