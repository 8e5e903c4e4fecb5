package tiling

import (
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Match says where a string ends, wherever it occurs.
type Match struct {
	// Locus stands for the occurrences that lie within one tile. Its Node is 0 if there are none.
	graph.Locus
	// Across has the occurrences that cross a joint.
	Across []Crossers
}

// Crossers are genomes that each have one occurrence of a string which crosses Joint, and which ends in the
// tile that starts there.
type Crossers struct {
	Genomes colour.Words
	Joint   int
	Bases   int // This many of the string's bases lie in that tile, the joint's included.
}

// Count returns the number of occurrences.
func (m Match) Count(g *graph.Graph) (count int) {
	if m.Node != 0 {
		count = g.Count(m.Node)
	}
	for _, crossers := range m.Across {
		count += crossers.Genomes.Size()
	}
	return count
}

// A Finder finds one string at a time. It waits for each cache miss in turn; the engine matches
// whole batches instead. It is not for concurrent use, and its zero value is ready.
type Finder struct {
	labels   graph.Labels
	room     Room
	crossing Crossing
}

// Find returns the match of the n bases of query from a position, if they occur.
func (f *Finder) Find(g *graph.Graph, query dna.Duplex, at, n int) (m Match, occurs bool) {
	f.labels.TurnTo(g)
	if !g.HasJoints() || n < g.MinMatch {
		m.Locus, occurs = f.labels.Find(query, at, n)
		return m, occurs
	}
	rest, found := g.Dictionary.Find(g.Text, query, at, at+n)
	if !found || rest.After > 0 || rest.End == at+n { // No joint lies inside a unitig.
		m.Locus, occurs = f.labels.Find(query, at, n)
		return m, occurs
	}
	c := &f.crossing
	f.room.TurnTo(g)
	c.Begin(&f.room, query.Bases, at+n)
	for arc, from, goesOn := g.RootArc(rest.OrientedUnitig), rest.End-1, true; goesOn; {
		stop, end := f.labels.Descend(arc, query.Bases, from, at+n)
		holders := g.Colours.At(g.Colour(stop.Node))
		arc, from, goesOn = c.Resume(stop, end, &holders)
	}
	if c.End < at+n {
		return Match{}, false
	}
	m.Locus = c.Direct
	for _, branch := range c.Branches {
		bases := c.End - branch.JointEnd + g.Dictionary.K - 1
		m.Across = append(m.Across, Crossers{colour.WordsOf(nil, branch.Genomes), g.JointNumber(branch.Joint), bases})
	}
	return m, true
}
