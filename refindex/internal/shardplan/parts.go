package shardplan

import (
	"slices"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// An Item is what goes to one part of a database undivided: a genome, or some of its contigs.
type Item struct {
	Name        string
	FirstContig int
	Lineage     taxonomy.Lineage
	Bases       int
}

// A Grouper plans the parts of a database. Unlike a Plan, it knows the size of its
// items before it sketches them.
type Grouper struct {
	items    []Item
	sketches sketches
}

// NewGrouper returns a grouper whose items are yet to be sketched.
func NewGrouper(items []Item) *Grouper {
	g := &Grouper{items: items, sketches: sketches{hashes: make([][]uint64, len(items))}}
	bases := 0
	for _, item := range items {
		bases += item.Bases
	}
	for bases/g.sketches.scale() > mostHashes(len(items)) {
		g.sketches.scaleBits++
	}
	return g
}

// Sketch adds a sequence of an item. Different items may be sketched at once.
func (g *Grouper) Sketch(item int, seq *dna.Sequence) {
	g.sketches.hashes[item] = appendHashes(g.sketches.hashes[item], seq, g.sketches.largest())
}

// A Group is the items of one part, and the estimated peak of its build in bytes.
type Group struct {
	Items  []int
	Memory int
}

// Limits say how to group.
type Limits struct {
	// Parts is how many to make, if there are as many items. If it is 0, a part's build
	// takes up to Usual bytes, or up to Most to keep similar sequences together.
	Parts       int
	Usual, Most int
	MinMatch    int
}

// Groups returns the parts, with relatives together.
func (g *Grouper) Groups(limits Limits) []Group {
	kmers, count := g.sketches.numbered()
	units := make([]unit, len(g.items))
	for i, item := range g.items {
		units[i] = unit{
			file: i, record: item.FirstContig, name: item.Name, genomes: 1, bases: item.Bases,
			kmers: kmers[i], repeats: len(g.sketches.hashes[i]) - len(kmers[i]), species: speciesKey(item.Lineage),
		}
	}
	sortByKinship(units, count)
	p := newPacker(&survey{kmers: count, scale: g.sketches.scale()}, limits.MinMatch)
	var runs [][]unit
	if limits.Parts > 0 {
		runs = p.into(units, min(limits.Parts, len(units)))
	} else {
		runs = p.between(units, limits.Usual, limits.Most)
	}
	groups := make([]Group, len(runs))
	for i, run := range runs {
		groups[i].Memory = p.trial.restart(run...)
		for _, u := range run {
			groups[i].Items = append(groups[i].Items, u.file)
		}
		groups[i].Items = slices.Clip(groups[i].Items)
	}
	return groups
}
