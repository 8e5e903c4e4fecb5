package strains

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/organisms"
)

const (
	// mostDepth is the most reads that a site counts for, since real counts vary more than a binomial does. The counts
	// of a deeper site are scaled down to it, and rounded to 1/stepsPerRead of a read.
	mostDepth, stepsPerRead = 30, 16
	// bins is how many equal parts a genome has. Markers that have no place there share one further bin.
	bins = 100
)

// These are the states of a genome at a marker.
const (
	lacks = iota
	carries
	unknown
)

// A seenMarker is one whose site the reads cover.
type seenMarker struct {
	marker
	class int32
}

// A class is the markers that have the same reading and the same rarity. Only the states of the chosen genomes tell
// them apart.
type class struct {
	reading int32
	rarity  uint8
}

// A reading says that x of the n reads over a site show a marker. wild is the likelihood of that if
// the marker's frequency could be any.
type reading struct{ x, n, wild float64 }

// A model has the data of one sample: the markers that its reads cover, and what they show there.
type model struct {
	view     *organisms.View
	sites    *Sites
	markers  []seenMarker
	classes  []class
	readings []reading
	// mostErrors bounds how often a read shows a marker that no strain has.
	mostErrors float64

	// states caches the results of statesOf, by genome. bins has the bin of each marker.
	states map[int][]uint8
	bins   []uint8
	// weights is a buffer, by allele.
	weights []int32
}

func newModel(v *organisms.View, p *Pileup, amplicon bool) *model {
	p.panelOnce.Do(func() { p.findPanel(v) })
	m := &model{view: v, sites: p.Sites, states: map[int][]uint8{}, weights: make([]int32, p.alleles)}
	readsOf := func(counts [2]uint32) int {
		if amplicon {
			return int(counts[1])
		}
		return int(counts[0]) + int(counts[1])
	}
	// These two tables hold 1 plus an index, or 0 if there is none yet.
	var readingOf [mostDepth + 1][mostDepth*stepsPerRead + 1]int32
	var classOf [][rarities]int32
	for _, marker := range p.markers {
		reads, n := site(marker, p.reads), 0
		for _, counts := range reads {
			n += readsOf(counts)
		}
		if n == 0 {
			continue
		}
		depth, steps := n, readsOf(reads[marker.offset])*stepsPerRead
		if n > mostDepth {
			depth, steps = mostDepth, (steps*mostDepth+n/2)/n
		}
		r := &readingOf[depth][steps]
		if *r == 0 {
			m.readings, classOf = append(m.readings, newReading(float64(steps)/stepsPerRead, float64(depth))), append(classOf, [rarities]int32{})
			*r = int32(len(m.readings))
		}
		c := &classOf[*r-1][marker.rarity]
		if *c == 0 {
			m.classes = append(m.classes, class{*r - 1, marker.rarity})
			*c = int32(len(m.classes))
		}
		m.markers = append(m.markers, seenMarker{marker, *c - 1})
	}
	return m
}

func newReading(x, n float64) reading {
	logGamma := func(v float64) float64 { result, _ := math.Lgamma(v); return result }
	return reading{x, n, math.Exp(logGamma(x+1) + logGamma(n-x+1) - logGamma(n+2))}
}

// weigh returns, for each genome, the sum of m.weights over the alleles that it has at the sites where it is known. It
// then clears m.weights.
func (m *model) weigh() []int {
	sums := m.view.Weigh(m.sites.holders, m.weights)
	for _, held := range m.sites.doubled {
		sums[held.genome] -= int(m.weights[held.allele])
	}
	clear(m.weights)
	return sums
}

// statesOf returns a genome's state at each marker.
func (m *model) statesOf(genome int) []uint8 {
	if m.states[genome] == nil {
		held, states := m.view.Of(genome).Counts(m.sites.holders), make([]uint8, len(m.markers))
		for i, at := range m.markers {
			counts, alleles := site(at.marker, held), int32(0)
			for _, count := range counts {
				alleles += min(count, 1)
			}
			if states[i] = uint8(min(counts[at.offset], carries)); alleles != 1 {
				states[i] = unknown
			}
		}
		m.states[genome] = states
	}
	return m.states[genome]
}

// place fills in m.bins. It places the markers along the representative assembly or, if that has under half of their
// sites, along the given genome.
func (m *model) place(genome int) {
	m.bins = make([]uint8, len(m.markers))
	for places, isLast := m.sites.places, false; ; places, isLast = m.sites.placesAlong(m.view, genome), true {
		unplaced := 0
		for i, at := range m.markers {
			m.bins[i] = bins - slices.Max(site(at.marker, places))
			unplaced += int(m.bins[i] / bins)
		}
		if isLast || 2*unplaced <= len(m.markers) {
			return
		}
	}
}
