package sample

import "math"

// A markerTally sums up some markers.
type markerTally struct {
	distinct  int
	repeated  int // It counts those that were seen in more than one molecule.
	sightings int
	weight    int // It counts no more of a marker's sightings than its holders' depth explains.
}

func (t *markerTally) fields() [4]*int {
	return [...]*int{&t.distinct, &t.repeated, &t.sightings, &t.weight}
}

// depth returns the mean sightings of the markers that were seen.
func (t markerTally) depth() float64 { return float64(t.sightings) / float64(max(t.distinct, 1)) }

func (t *markerTally) add(other markerTally) {
	t.distinct += other.distinct
	t.repeated += other.repeated
	t.sightings += other.sightings
	t.weight += other.weight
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

// poissonMean returns the mean of a Poisson count that, if it is not 0, is more than
// 1 with the given chance.
func poissonMean(repeatedShare float64) float64 {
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

// standardErrors is how far the bounds of any estimate lie from it.
const standardErrors = 2

// containment returns the share of a genome's markers that the sample would show
// at any depth, given that it has so many in all and that those of t were seen.
func (t markerTally) containment(markers float64) interval {
	repeated := proportion(float64(t.repeated), float64(t.distinct), standardErrors)
	at := func(repeatedShare float64) float64 {
		return min(float64(t.distinct)/markers/seenShare(poissonMean(repeatedShare)), 1)
	}
	if t.distinct == 0 {
		return interval{}
	}
	return interval{at(repeated.high), at(repeated.best), at(repeated.low)}
}
