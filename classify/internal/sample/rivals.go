package sample

import (
	"cmp"
)

const (
	// A species whose reads an earlier one explains is still present if the sample has all of it. Its own markers are
	// those that no earlier species has claimed. Three things must then hold:
	//
	//   - The sample contains wholeShare of its markers, where its own count twice.
	//   - Its own are at least ownShare of those that were seen, and are enough to tell a depth.
	//   - Their depth is at least ownShare of that of the claimed ones, which sequencing errors alone would not reach.
	wholeShare = 0.93
	ownShare   = 0.03
)

// explainer returns the earlier species that explains the reads of sp, or nil.
//
// The reads are explained if earlier species fit half of them as well, or nearly as well. Long reads seldom tie like
// that, so there is a second test. They are also explained if earlier species have claimed most of the markers that
// were seen, and those make up more of the genome than a mobile element would.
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

// placeRelative decides who gets the reads of a species with the verdict Relative.
//
// If earlier species fit under a third of them, they are those of a further organism, unless they lie in few places, as
// the reads of conserved genes do. Otherwise, if the chief rival is not present either, both are taken for one organism
// that is not indexed and lies between them, and the rival gets the reads.
func (a *assessment) placeRelative(sp *species) {
	switch rival, share := a.contested(sp); {
	case share < 1.0/3:
		sp.isRelative = sp.explains && (a.amplicon || !sp.lacksBins())
	case !rival.nearest.finding.Present:
		sp.rival = rival
	}
}

// contested returns the earlier species that fits the most of sp's reads, and the share of the reads that any earlier
// species fits. In that share each bin weighs the same, except in amplicons, where each read does.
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

// splitMarkers divides the seen markers of a species' nearest assembly into its own and those that earlier species have
// claimed. Two species may be sampled at different rates, so it takes only the markers that pass the thresholds of both
// sp and rival. It also returns how many such markers the whole assembly has.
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

// isWhole reports whether the sample has all of a species' nearest assembly, including the sequence that no earlier
// species has.
func (a *assessment) isWhole(sp, rival *species) bool {
	own, claimed, markers := a.splitMarkers(sp, rival)
	// The two parts may come from organisms of very different depths.
	contained := 2*own.containment(markers).low + claimed.containment(markers).low
	isEnough := float64(own.distinct) >= max(min(enoughReads, markers/2), ownShare*float64(own.distinct+claimed.distinct))
	return contained >= wholeShare && isEnough && own.depth() >= ownShare*claimed.depth()
}
