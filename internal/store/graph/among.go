package graph

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// A Probe is a step in the search for the occurrences of a string. The string has been extended to the right
// as far as Node, and then has Length bases.
type Probe struct {
	String int // It is the caller's number of the string.
	Node   Node
	Length int
}

// A Finder lists the occurrences of many strings in some of the genomes. It follows only
// the arcs whose colour has one of those, so other genomes cost nothing.
type Finder struct {
	probes     []Probe
	arcs       []takenArc
	found      []int // For each string, it counts the occurrences so far plus the live probes, which each lead to another.
	ids        []int32
	sets       []colour.Set
	holders    colour.Words
	prefetches mem.PrefetchBatch
}

// A takenArc is the word of an arc from the node of a probe.
type takenArc struct {
	Probe
	word uint64
}

// Find calls visit with each occurrence in the given genomes. The probes must be at headed nodes, and their
// strings must be numbered from 0 to strings-1. It gives up on a string that has more than limit
// occurrences. It returns a count for each string, which is exact if it is at most limit.
//
// All probes take a step in each round, so that their cache misses overlap.
func (f *Finder) Find(g *Graph, genomes colour.Words, probes []Probe, strings, limit int, visit func(number, genome, acgtRun, offset int)) (counts []int) {
	f.found = append(f.found[:0], make([]int, strings)...)
	f.probes = append(f.probes[:0], probes...)
	for len(f.probes) > 0 {
		f.keepAmong(g, genomes)
		f.probes = slices.DeleteFunc(f.probes, func(p Probe) bool { return f.found[p.String] > limit })
		for _, p := range f.probes {
			f.found[p.String]--
			from, to := g.Ends(p.Node)
			for end := from; end < to; end++ {
				acgtRun := g.EndRuns.At(end)
				f.holders = g.HoldersAmong(f.holders, acgtRun, genomes)
				for genome := range f.holders.Each {
					if f.found[p.String]++; f.found[p.String] <= limit {
						visit(p.String, genome, acgtRun, g.RunLengths.At(acgtRun)-p.Length)
					}
				}
			}
		}
		f.takeArcs(g)
	}
	return f.found
}

// keepAmong drops the probes whose colours have none of the genomes, and counts the others in f.found.
func (f *Finder) keepAmong(g *Graph, genomes colour.Words) {
	f.ids = f.ids[:0]
	for _, p := range f.probes {
		f.ids = append(f.ids, int32(g.Colour(p.Node)))
	}
	f.sets = g.Colours.AppendAll(f.sets[:0], f.ids, &f.prefetches)
	kept := f.probes[:0]
	for i, p := range f.probes {
		if f.holders = f.sets[i].Among(f.holders, genomes); len(f.holders) > 0 {
			kept = append(kept, p)
			f.found[p.String]++
			g.Starts.Prefetch(&f.prefetches, p.Node.Address())
		}
	}
	f.prefetches.Flush()
	f.probes = kept
}

// takeArcs replaces each probe by one for each arc of its node.
func (f *Finder) takeArcs(g *Graph) {
	f.arcs = f.arcs[:0]
	for _, p := range f.probes {
		for i := range p.Node.Degree() {
			word := g.Word(p.Node.Address() + i)
			f.arcs = append(f.arcs, takenArc{p, word})
			g.PrefetchTarget(&f.prefetches, word)
		}
	}
	f.prefetches.Flush()
	f.probes = f.probes[:0]
	for _, taken := range f.arcs {
		arc := g.Decode(taken.word)
		f.probes = append(f.probes, Probe{taken.String, arc.Target, taken.Length + arc.Length})
	}
}
