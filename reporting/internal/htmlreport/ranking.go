package htmlreport

import (
	"cmp"
	"slices"
)

// maxRanked is the number of rows with a name in a table of the composition.
const maxRanked = 15

// A part is a row of the composition.
type part struct {
	Name             string
	Reads, CopyShare float64
	Remainder        bool // It is not one taxon or genome.
	NoCopies         bool // It has no genome, so CopyShare means nothing.
	Absent           bool // It has reads, but was judged not to be present.
}

// A ranking holds the taxa or genomes that have reads.
type ranking []part

func (r *ranking) add(p part) {
	if p.Reads > 0 {
		*r = append(*r, p)
	}
}

// sorted returns the parts with the most reads first, and the earlier of two equals.
func (r ranking) sorted() []part {
	return slices.SortedStableFunc(slices.Values(r), func(a, b part) int { return cmp.Compare(b.Reads, a.Reads) })
}

func (r ranking) reads() float64 {
	sum := 0.0
	for _, p := range r {
		sum += p.Reads
	}
	return sum
}

// parts returns the largest parts, and then the sum of the others.
func (r ranking) parts() []part {
	parts := r.sorted()
	if len(parts) <= maxRanked {
		return parts
	}
	others := part{Name: grouped(len(parts)-maxRanked) + " more", Remainder: true}
	for _, p := range parts[maxRanked:] {
		others.Reads += p.Reads
		others.CopyShare += p.CopyShare
	}
	return append(slices.Clone(parts[:maxRanked]), others)
}
