package classify

import "math"

// A markerTally sums up some markers.
type markerTally struct {
	distinct  int
	repeated  int // It counts those that were seen in more than one molecule.
	sightings int
}

func (t *markerTally) add(other markerTally) {
	t.distinct += other.distinct
	t.repeated += other.repeated
	t.sightings += other.sightings
}

// An interval is an estimate with its bounds.
type interval struct{ low, best, high float64 }

// proportion returns the share of successes in some trials, with Wilson's bounds
// at z standard errors.
func proportion(successes, trials, z float64) interval {
	if trials == 0 {
		return interval{0, 0, 1}
	}
	centre := (successes + z*z/2) / (trials + z*z)
	reach := z * math.Sqrt(successes*(trials-successes)/trials+z*z/4) / (trials + z*z)
	return interval{max(centre-reach, 0), successes / trials, min(centre+reach, 1)}
}

// deepest is a depth at which all markers are seen.
const deepest = 50

// depthOf returns the mean of a Poisson count that, if it is not 0, is more than
// 1 with the given chance.
func depthOf(repeatedShare float64) float64 {
	low, high := 0.0, float64(deepest)
	for range 40 {
		middle := (low + high) / 2
		if 1-middle/math.Expm1(middle) < repeatedShare {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// seenShare returns the share of a genome that reads cover at a depth.
func seenShare(depth float64) float64 { return -math.Expm1(-depth) }

const (
	// depthErrors is how many standard errors the bounds of a depth allow.
	depthErrors = 2
	// strayRepeats is the share of markers that may be repeated for other reasons
	// than depth: they lie in repeats, or in genes that other organisms share.
	strayRepeats = 0.05
)

// containment returns the share of a genome's markers that the sample would show
// at any depth, given that it has so many in all and that those of t were seen.
func (t markerTally) containment(markers float64) interval {
	repeated := proportion(float64(t.repeated), float64(t.distinct), depthErrors)
	at := func(repeatedShare float64) float64 {
		return min(float64(t.distinct)/markers/seenShare(depthOf(repeatedShare)), 1)
	}
	if t.distinct == 0 {
		return interval{}
	}
	return interval{at(repeated.high), at(repeated.best), at(repeated.low - strayRepeats)}
}

// flankCounts estimate how often a k-mer is read without error.
//
// If the k-mer beside a marker matches in one read, the organism has it as the
// index does. Another read of that marker then misses it only by an error.
type flankCounts struct {
	trials    int // They count the matched flanks of markers that other reads show too.
	successes int // They sum the share of those other reads that match, in units of 1/wholeChance.
}

// mostTrials bounds the weight of one flank, so that repeats do not outweigh the rest.
const mostTrials = 8

func (f *flankCounts) add(marker *markerCount) {
	if marker.seen > math.MaxUint16 {
		return // Its counts have wrapped.
	}
	for side := range marker.read {
		read, matched := int(marker.read[side]), int(marker.matched[side])
		if read < 2 || matched == 0 {
			continue
		}
		trials := matched
		if read > mostTrials {
			trials = (matched*mostTrials + read/2) / read
		}
		f.trials += trials
		f.successes += trials * wholeChance * (matched - 1) / (read - 1)
	}
}

const (
	// fewestTrials is how many flanks it takes to estimate errors without qualities.
	fewestTrials = 20
	// accuracyErrors is how many standard errors the qualities may be from the flanks.
	accuracyErrors = 1.5
)

// errorFreeShare returns the share of the reads' k-mers that have no error. It
// believes the qualities as far as the flanks allow.
func (f *flankCounts) errorFreeShare(reads *groupCount) float64 {
	// Two reads that match count as two trials, but are only one observation.
	measured := proportion(float64(f.successes)/wholeChance/2, float64(f.trials)/2, accuracyErrors)
	switch {
	case reads.promised > 0:
		return min(max(reads.promisedShare(), measured.low), measured.high)
	case f.trials >= fewestTrials && f.successes > 0:
		return measured.best
	}
	return 1
}

// promisedShare returns the share of k-mers that should have no error, by their qualities.
func (c *groupCount) promisedShare() float64 {
	return float64(c.promised) / wholeChance / float64(c.rated)
}
