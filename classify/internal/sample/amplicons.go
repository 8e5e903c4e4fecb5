package sample

// looksLikeAmplicons reports whether most reads are of species whose reads start and end at fixed places.
//
// Each sighting of a marker records in which eighth of its read the marker lay. In shotgun reads that is random, so two
// sightings agree one time in eight. In amplicons they always agree, or half the time where two amplicons overlap. An
// amplicon may also miss every marker of a large genome, so a species with many well-matched reads and no marker votes
// for amplicons too.
func (a *assessment) looksLikeAmplicons() bool {
	const leastSightings, leastAgreement = 8, 1.0 / 3
	vote := 0
	for _, sp := range a.order {
		fixed, free := 0, 0
		for _, m := range sp.markers {
			sightings, agreeing := 0, 0
			for _, count := range m.eighths {
				sightings, agreeing = sightings+int(count), agreeing+int(count)*(int(count)-1)
			}
			if sightings >= leastSightings && float64(agreeing) >= leastAgreement*float64(sightings*(sightings-1)) {
				fixed += sightings
			} else {
				free += sightings
			}
		}
		if fixed > free || len(sp.markers) == 0 && sp.reads >= enoughReads && 2*sp.spanned > sp.bases {
			vote += sp.reads
		} else {
			vote -= sp.reads
		}
	}
	return vote > 0
}
