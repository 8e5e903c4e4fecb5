package sample

import "math"

// A markerTally sums up some markers.
type markerTally struct {
	distinct  int
	repeated  int // It counts those that were seen in more than one molecule.
	sightings int
	weight    int // It counts the sightings too, but caps those of each marker: see weighMarkers.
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

// poissonMean returns the depth at which the given share of the seen markers is seen more than once, if the sightings
// of a marker are a Poisson count. It finds that by bisection.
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

// containment estimates the share of a genome's markers that the sampled organism has, which is the share that
// unlimited depth would show. The genome has the given number of markers, and t sums up those that were seen. The share
// of them that were seen repeatedly tells the depth, and so how many more the reads have missed by chance.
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
