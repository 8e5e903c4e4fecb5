package presence

import "cmp"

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
	own, claimed, markers := a.splitMarkers(sp, sp.assemblies[0], rival)
	if !a.amplicon && claimed.distinct > own.distinct && float64(claimed.distinct) >= leastSpread*markers {
		return rival
	}
	return nil
}

// contested returns the share of a species' reads that earlier ones fit, and the one that fits the most.
func (a *assessment) contested(sp *species) (rival *species, share float64) {
	var byBin [Bins + 1]int
	byRival := map[*species]int{}
	for _, c := range sp.contests {
		var first *species
		for _, group := range a.rivals.sets[c.rivals-1] {
			if other := a.species[group]; other != nil && other.explains && (first == nil || other.rank < first.rank) {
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
	if sp.readSums == rival.readSums && f.Verdict == rival.assemblies[0].finding.Verdict {
		return true
	}
	return !a.amplicon && (sp.typicalDepth >= deeper*rival.typicalDepth || a.isWhole(sp, sp.assemblies[0], rival))
}

// claim gives an assembly's markers to it, as against those that are judged later.
func (a *assessment) claim(m *assembly) {
	for _, set := range m.sets {
		a.claimed[set] = true
	}
}

// splitMarkers sums up an assembly's markers that no earlier one has claimed, and the others.
// It takes only those that would be markers of a rival too, and returns how many of those exist.
func (a *assessment) splitMarkers(sp *species, m *assembly, rival *species) (own, claimed markerTally, markers float64) {
	threshold := min(sp.threshold, rival.threshold)
	for _, set := range m.sets {
		sum := &own
		if a.claimed[set] {
			sum = &claimed
		}
		if threshold == sp.threshold {
			sum.add(a.tallies[set])
			continue
		}
		for _, marker := range a.members[set] {
			if a.sampler.hash(marker.lmer) < threshold {
				sum.count(marker, 1)
			}
		}
	}
	return own, claimed, a.markersOf(sp, a.Lengths[m.number]) * float64(threshold) / float64(sp.threshold)
}

// isWhole reports whether the sample has all of an assembly, with what no earlier one has.
func (a *assessment) isWhole(sp *species, m *assembly, rival *species) bool {
	own, claimed, markers := a.splitMarkers(sp, m, rival)
	// The two parts may come from organisms of very different depths.
	contained := 2*own.containment(markers).low + claimed.containment(markers).low
	isEnough := float64(own.distinct) >= max(min(enoughReads, markers/2), ownShare*float64(own.distinct+claimed.distinct))
	return contained >= wholeShare && isEnough && own.depth() >= ownShare*claimed.depth()
}
