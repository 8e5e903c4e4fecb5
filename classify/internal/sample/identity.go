package sample

import (
	"math"
)

const (
	// Real differences cluster, and so spoil fewer L-mers than scattered ones would. Among strains, there are up to
	// mostClustering times as many differences as the spoiled L-mers suggest.
	mostClustering = 1.35
	// A lone change is a single mismatch with a matching L-mer on either side. Those are seen only in conserved places,
	// so all the L-mers of an organism suggest about loneFactor times their rate. If their rate is below clonalRate,
	// the organism is taken for a clone of the genome.
	loneFactor = 2.25
	clonalRate = 0.0025
)

// hazard returns the rate d of independent differences at which the given share of L-mers has none. That share is
// exp(−Ld).
func (a *assessment) hazard(share float64) float64 {
	return -math.Log(share) / float64(a.sampler.minLength)
}

// loneRate returns the rate of lone changes. It adds a pseudocount, so that a few sites without any do not prove a
// clone.
func loneRate(changes, sites float64) float64 { return (changes + 1) / (sites + 1) }

// divergence estimates the share of an organism's bases that differ from a genome. It also returns scattered, the same
// estimate before the correction for clustering. errors is the reads' error rate, held is the share of the species'
// matches that the genome has, and shown is the share of the genome's markers that were seen.
func (a *assessment) divergence(p *profile, errors, held, shown float64) (share, scattered float64) {
	own := max(a.hazard(p.matchRate)-errors, 0)
	if p.loneRate < clonalRate && (a.amplicon || shown >= leastSpread) {
		// The organism is a clone, so its other mismatches are adapters, chimeras or extra genes, which an aligner
		// would clip.
		own = min(own, loneFactor*p.loneRate)
	}
	scattered = -math.Expm1(-own - a.hazard(held))
	// If differences were scattered, all would be lone changes. So the ratio of the two rates measures their
	// clustering. Where they cluster, the reads of divergent genes also have no hit and go uncounted, which matters
	// more for short reads. Noisy reads may have few bases of good quality, so the lone changes among all bases count
	// too, less the errors.
	ofAnyQuality := proportion(float64(p.anyChanges), float64(p.anySites), 1).low - errors
	clustered := min(max(scattered/max(p.leastLoneRate, ofAnyQuality, math.SmallestNonzeroFloat64)-1, 0)/(mostClustering-1), 1)
	most := mostClustering * float64(p.bases) / float64(p.lmers)
	return min(scattered*(1+clustered*(most-1)), 1), scattered
}

// breadths returns the share of a genome's bases that matches cover, and the share that evenly spread reads of that
// depth would cover. It finds both from the genome's markers, of which there are the given number in all.
func (a *assessment) breadths(p *profile, seen markerTally, markers, scattered float64) (breadth, expected float64) {
	if seen.distinct == 0 {
		return 0, 0
	}
	// A hit covers L−1 more bases than it has L-mers, and gain is the ratio of the two. Where a hit ends at a true
	// difference, those bases widen the part of the genome that can be covered at all. Where it ends at an error or at
	// the end of a read, they only add depth.
	gain := float64(p.covered) / float64(max(p.matched, 1))
	widening := min(1+float64(a.sampler.minLength-1)*scattered, gain)
	seenLmers := min(float64(seen.distinct)/markers, 1)
	contained := seen.containment(markers).best
	missed := math.Pow(1-seenLmers/contained, gain/widening)
	return min(contained*widening, 1) * (1 - missed), seenShare(float64(seen.sightings) / markers * gain)
}
