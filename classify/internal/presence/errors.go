package presence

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

// sampleErrors returns the hazard of an error in the sample's reads. It believes the qualities,
// raised by what lone changes leave unexplained, as far as the flanks allow.
func (a *assessment) sampleErrors(f *flankCounts) float64 {
	witness := f.opposite
	if witness.trials < max(f.any.trials/4, enoughTrials) {
		witness = f.any
	}
	// Two reads that match count as two trials, but are only one observation.
	measured := proportion(float64(witness.successes)/wholeChance/2, float64(witness.trials)/2, standardErrors)
	least, most := a.hazard(measured.high), a.hazard(measured.low)
	if a.all.promised > 0 {
		promised := a.hazard(a.all.promisedShare())
		unexplained := a.hazard(float64(a.all.matched)/float64(a.all.lmers)) - loneFactor*loneRate(float64(a.all.changes), float64(a.all.sites))
		if promised <= overpromise*most {
			believed := min(max(promised, unexplained), overpromise*promised)
			return min(max(believed, least), most)
		}
	}
	if witness.trials < enoughReads || witness.successes == 0 {
		return least
	}
	return a.hazard(measured.best)
}

// errorsOf returns the hazard of an error in a group's reads. The few reads of a rare
// organism may be better or worse than the sample's.
func (a *assessment) errorsOf(p *profile) float64 {
	if p.promised == 0 {
		return a.errors
	}
	return max(a.errors+a.hazard(p.promisedShare()/a.all.promisedShare()), 0)
}

// promisedShare returns the share of L-mers that should have no error, by their qualities.
func (s *readSums) promisedShare() float64 {
	return float64(s.promised) / wholeChance / float64(s.rated)
}
