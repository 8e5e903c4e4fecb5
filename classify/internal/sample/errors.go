package sample

import "math"

const (
	// overpromise is the factor by which qualities may misjudge the errors, and still mean something.
	overpromise = 1.5
	// enoughTrials tell the share of L-mers without an error to a few points.
	enoughTrials = 400
)

// flankCounts estimate how often an L-mer is read without error.
//
// If the L-mer beside a marker matches in one read, the organism has it as the
// index does. Another read of that marker then misses it only by an error. Reads of one
// strand tend to make the same errors, so the other strand is the better witness.
type flankCounts struct{ opposite, any flankTrials }

type flankTrials struct {
	trials    int // They count the matched flanks of markers that other reads show too.
	successes int // They sum the share of those other reads that match, in units of 1/wholeChance.
}

func (f *flankCounts) add(marker *markerCount) {
	if marker.seen > math.MaxUint16 {
		return // Its counts have wrapped.
	}
	for _, strands := range marker.flanks {
		matched, read := 0, 0
		for strand, own := range strands {
			other := strands[1-strand]
			f.opposite.add(int(own.matched), int(other.matched), int(other.read))
			matched += int(own.matched)
			read += int(own.read)
		}
		f.any.add(matched, matched-1, read-1)
	}
}

// add counts some matched flanks, and how many other reads match of those that show it. A deep
// marker counts as a few, so that repeats do not outweigh the rest.
func (f *flankTrials) add(matched, othersMatched, others int) {
	if matched == 0 || others == 0 {
		return
	}
	trials := min(matched, (matched*enoughReads+others)/(others+1))
	f.trials += trials
	f.successes += trials * wholeChance * othersMatched / others
}

// An errorRate is the hazard of an error in the reads of one platform. It may be anything up to highest.
type errorRate struct{ likely, highest float64 }

// noisiest is the hazard of the worst long reads that are in use.
const noisiest = 0.12

// errorsOn returns that of a platform. It believes the qualities, raised by what lone changes leave
// unexplained, as far as the flanks allow.
func (a *assessment) errorsOn(platform int, f *flankCounts) errorRate {
	all, witness := &a.byPlatform[platform], f.opposite
	if witness.trials < max(f.any.trials/4, enoughTrials) {
		witness = f.any
	}
	// Two reads that match count as two trials, but are only one observation.
	successes, trials := float64(witness.successes)/wholeChance/2, float64(witness.trials)/2
	measured := proportion(successes, trials, standardErrors)
	least, most := a.hazard(measured.high), a.hazard(measured.low)
	if q := all.qualities[platform]; q.promised > 0 {
		promised := a.hazard(q.promisedShare())
		unexplained := a.hazard(float64(all.matched)/float64(all.lmers)) - loneFactor*loneRate(float64(all.changes), float64(all.sites))
		if promised <= overpromise*most {
			believed := min(max(min(max(promised, unexplained), overpromise*promised), least), most)
			return errorRate{believed, believed}
		}
	}
	switch {
	case witness.trials >= enoughTrials || platform == 0 && witness.trials >= enoughReads && witness.successes > 0:
		return errorRate{a.hazard(measured.best), a.hazard(measured.best)}
	case platform == 0:
		return errorRate{least, least}
	}
	// Little tells errors from differences, so a species has the benefit of one standard error. None matches
	// better than the errors allow.
	most = a.hazard(proportion(successes, trials, 1).low)
	for _, sp := range a.order {
		if sp.long >= fewestReads {
			most = min(most, a.hazard(sp.matchRate))
		}
	}
	return errorRate{least, max(min(most, noisiest), least)}
}

// errorsOf returns the bounds of the hazard of an error in a group's reads. The few reads of a rare organism
// may be better or worse than the others of their platform.
func (a *assessment) errorsOf(p *profile) (likely, highest float64) {
	var spared [2]float64
	for platform, q := range p.qualities {
		own := 1.0
		if q.promised > 0 {
			own = q.promisedShare() / a.byPlatform[platform].qualities[platform].promisedShare()
		}
		for i, hazard := range [...]float64{a.errors[platform].likely, a.errors[platform].highest} {
			spared[i] += float64(q.lmers) * min(own*math.Exp(-hazard*float64(a.sampler.minLength)), 1)
		}
	}
	return a.hazard(spared[0] / float64(p.lmers)), a.hazard(spared[1] / float64(p.lmers))
}

// promisedShare returns the share of L-mers that should have no error, by their qualities.
func (q qualitySums) promisedShare() float64 {
	return float64(q.promised) / wholeChance / float64(q.rated)
}
