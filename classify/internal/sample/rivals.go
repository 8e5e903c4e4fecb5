package sample

import (
	"cmp"
)

const (
	// An organism that another explains is still present if the sample has wholeShare of its
	// markers, of which its own count twice; if its own are ownShare of them, and enough to
	// tell a depth; and if that is ownShare of the others', which errors would not reach.
	wholeShare = 0.93
	ownShare   = 0.03
)

// explainer returns the earlier species that explains the reads of one, or nil.
//
// Earlier species explain them if they fit half of them as well or nearly, with each bin
// counting once unless they are amplicons. A long read seldom ties, so they also do if they have most of the markers
// that were seen, and more than a small element.
func (a *assessment) explainer(sp *species) *species {
	rival, share := a.contested(sp)
	if rival == nil || share >= 0.5 {
		return rival
	}
	own, claimed, markers := a.splitMarkers(sp, rival)
	if !a.amplicon && claimed.distinct > own.distinct && float64(claimed.distinct) >= leastSpread*markers {
		return rival
	}
	return nil
}

// placeRelative says whose reads those of a relative are. They are its own unless they lie in few places, as those of
// conserved genes do. An organism that is not indexed lies between several species, so it is also one with an earlier
// relative that fits a third of its reads.
func (a *assessment) placeRelative(sp *species) {
	switch rival, share := a.contested(sp); {
	case share < 1.0/3:
		sp.isRelative = sp.explains && (a.amplicon || !sp.lacksBins())
	case !rival.nearest.finding.Present:
		sp.rival = rival
	}
}

// contested returns the share of a species' reads that earlier ones fit, and the one that fits the most.
func (a *assessment) contested(sp *species) (rival *species, share float64) {
	var byBin [Bins + 1]int
	byRival := map[*species]int{}
	for _, c := range sp.contests {
		var first *species
		for _, group := range a.sets.sets[c.rivals] {
			if other := a.species[group]; other != nil && other != sp && other.explains && (first == nil || other.rank < first.rank) {
				first = other
			}
		}
		if first != nil {
			byBin[c.bin] += a.contests[c]
			byRival[first] += a.contests[c]
		}
	}
	for other, reads := range byRival {
		if rival == nil || cmp.Or(reads-byRival[rival], rival.rank-other.rank) > 0 {
			rival = other
		}
	}
	for i, bin := range sp.track {
		switch {
		case bin == nil:
		case a.amplicon:
			share += float64(byBin[i]) / float64(sp.reads)
		default:
			share += float64(byBin[i]) / float64(bin.reads) / float64(sp.bins)
		}
	}
	return rival, share
}

// standsApart reports whether a species is present though a rival explains its reads: no read
// tells the two apart, or it is far deeper, as a free phage is, or all of it is there.
func (a *assessment) standsApart(sp *species, f *Finding, rival *species) bool {
	if sp.readSums == rival.readSums && f.Verdict == rival.nearest.finding.Verdict {
		rival.twins = append(rival.twins, sp)
		return true
	}
	return !a.amplicon && (sp.typicalDepth >= deeper*rival.typicalDepth || a.isWhole(sp, rival))
}

// splitMarkers sums up the markers of a species' nearest assembly that no earlier one has claimed, and the
// others. It takes only those that would be markers of a rival too, and returns how many of those exist.
func (a *assessment) splitMarkers(sp, rival *species) (own, claimed markerTally, markers float64) {
	threshold := min(a.threshold(sp.number), a.threshold(rival.number))
	for _, m := range sp.nearest.markers {
		switch {
		case a.sampler.hash(m.bases()) >= threshold:
		case m.isClaimed:
			claimed.add(m.tally)
		default:
			own.add(m.tally)
		}
	}
	return own, claimed, a.markersOf(sp, sp.nearest.Length) * float64(threshold) / float64(a.threshold(sp.number))
}

// isWhole reports whether the sample has all of a species' nearest assembly, with what no earlier one has.
func (a *assessment) isWhole(sp, rival *species) bool {
	own, claimed, markers := a.splitMarkers(sp, rival)
	// The two parts may come from organisms of very different depths.
	contained := 2*own.containment(markers).low + claimed.containment(markers).low
	isEnough := float64(own.distinct) >= max(min(enoughReads, markers/2), ownShare*float64(own.distinct+claimed.distinct))
	return contained >= wholeShare && isEnough && own.depth() >= ownShare*claimed.depth()
}
