package sample

import "math"

const (
	// overpromise is the factor by which the qualities may differ from the measured errors and still be believed.
	overpromise = 1.5
	// With enoughTrials, the share of L-mers without an error is known to a few percentage points.
	enoughTrials = 400
)

// flankCounts estimate how often an L-mer is read without error, by comparing the reads of one place.
//
// A flank is the L-mer next to a marker. If it matches the index in one read, the organism has it as the index does. So
// if another read of that marker has a flank that does not match, that is a sequencing error. Reads of one strand tend
// to make the same errors, so the comparisons between opposite strands are also counted apart, and are preferred.
type flankCounts struct{ opposite, any flankTrials }

type flankTrials struct {
	trials    int // It counts the matched flanks that can be compared with other reads.
	successes int // It sums, over the trials, the share of those other reads that match, in units of 1/wholeChance.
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

// add counts one flank that matches in the given number of reads. others is the number of reads that each of those is
// compared with, and othersMatched is how many of them match too. A deep marker counts as at most about enoughReads
// trials, so that repeats do not outweigh the rest.
func (f *flankTrials) add(matched, othersMatched, others int) {
	if matched == 0 || others == 0 {
		return
	}
	trials := min(matched, (matched*enoughReads+others)/(others+1))
	f.trials += trials
	f.successes += trials * wholeChance * othersMatched / others
}

// An errorRate is the rate of sequencing errors for each base, as assessment.hazard defines it. Where the reads say
// little about it, highest is well above likely.
type errorRate struct{ likely, highest float64 }

// noisiest is the error rate of the worst long reads that are in use.
const noisiest = 0.12

// errorsOn estimates the error rate of a platform's reads. It starts from what their qualities promise, raises that
// towards the mismatches that true differences do not explain, and keeps the result within the bounds that the flanks
// give. Without credible qualities, it uses the flanks alone.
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
	// Too few long reads overlap to tell errors from true differences. So the upper bound is generous, at one standard
	// error. But it cannot be above all the mismatches of any species with long reads.
	most = a.hazard(proportion(successes, trials, 1).low)
	for _, sp := range a.order {
		if sp.long >= fewestReads {
			most = min(most, a.hazard(sp.matchRate))
		}
	}
	return errorRate{least, max(min(most, noisiest), least)}
}

// errorsOf returns the likely and the highest error rate of some reads. The few reads of a rare organism may be better
// or worse than the rest of their platform, so the platform's rate is adjusted by their own qualities.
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
