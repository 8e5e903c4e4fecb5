package htmlreport

import (
	"fmt"
	"slices"
)

// maxRanked is the number of rows with a name in a table of the composition.
const maxRanked = 15

// A part is a row of the composition.
type part struct {
	Name             string
	Reads, CopyShare float64
	Remainder        bool // it is not one taxon or genome
}

// A ranking keeps the parts with the most reads, and the sum of the others.
type ranking struct {
	top    []part // largest first; the earlier of two equals
	others part
	folded int
}

func (r *ranking) add(p part) {
	if p.Reads == 0 {
		return
	}
	at := len(r.top)
	for at > 0 && r.top[at-1].Reads < p.Reads {
		at--
	}
	if r.top = slices.Insert(r.top, at, p); len(r.top) > maxRanked {
		r.others.Reads += r.top[maxRanked].Reads
		r.others.CopyShare += r.top[maxRanked].CopyShare
		r.top, r.folded = r.top[:maxRanked], r.folded+1
	}
}

func (r *ranking) parts() []part {
	parts := slices.Clone(r.top)
	if r.folded > 0 {
		parts = append(parts, part{fmt.Sprintf("%s more", grouped(r.folded)), r.others.Reads, r.others.CopyShare, true})
	}
	return parts
}
