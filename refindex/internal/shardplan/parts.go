package shardplan

import (
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/refindex/internal/budget"
)

// An Item is what goes to one part of a database undivided: a genome, or some of its contigs.
type Item struct {
	Name        string
	FirstContig int
	Lineage     taxonomy.Lineage
	Bases       int
	IsWhole     bool // It is all of its genome.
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
	// Loci, if it is not 0, says that the items are relatives that are to be split by locus into that many
	// parts. Memory is then the peak for each of those, and Kmers estimates the distinct K-mers of all the
	// items.
	Loci, Kmers int
}

// Limits say how to group.
type Limits struct {
	// Parts is the number of parts to make, if there are that many items. If it is 0, each part's build may
	// take up to Usual bytes, or up to Most bytes if that keeps similar sequences together.
	Parts         int
	Usual, Most   int
	MinMatch      int
	SplitsByLocus bool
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
	var splits []Group
	if limits.SplitsByLocus {
		units, splits = g.splitFamilies(p, units, &limits)
	}
	var runs [][]unit
	if limits.Parts > 0 && len(units) > 0 {
		runs = p.into(units, min(limits.Parts, len(units)))
	} else {
		runs = p.between(units, limits.Usual, limits.Most)
	}
	var groups []Group
	for _, run := range runs {
		groups = append(groups, Group{Items: itemsOf(run), Memory: p.trial.restart(run...)})
	}
	return append(groups, splits...)
}

func itemsOf(units []unit) []int {
	items := make([]int, len(units))
	for i, u := range units {
		items[i] = u.file
	}
	return items
}

const (
	// Genomes are split by locus only if each of their K-mers occurs at least leastCopies times on average.
	// With fewer copies, either the genomes are few and fill few parts anyway, or they differ too much to
	// have many borders in common.
	leastCopies = 16
	// A part of a split species is planned to take this share of the memory, since loci differ.
	plannedShare = 0.7
)

// splitFamilies finds the families of similar units that need several parts, and returns a group for each,
// to be split by locus. It subtracts their parts from limits.Parts, and returns the other units as rest.
func (g *Grouper) splitFamilies(p *packer, units []unit, limits *Limits) (rest []unit, splits []Group) {
	empty := p.trial.restart()
	whole, parts := p.trial.restart(units...)-empty, limits.Parts
	for _, family := range groups(units, sameSpecies) {
		bases, areWhole := 0, true
		for _, u := range family {
			bases, areWhole = bases+u.bases, areWhole && g.items[u.file].IsWhole
		}
		// Every part of a split species lists all its genomes. So that memory is fixed, and only the rest is
		// divided among the parts.
		memory, fixed := p.trial.restart(family...), empty+budget.Runs(0, len(family))
		kmers, loci := len(p.trial.held)*g.sketches.scale(), 0
		switch room := int(plannedShare*float64(limits.Most)) - fixed; {
		case !areWhole || bases < leastCopies*kmers:
		case parts > 0 && len(family) == len(units):
			loci = parts
		case parts > 0:
			loci = min((parts*(memory-empty)+whole/2)/whole, limits.Parts-1)
		case memory > limits.Most && room > limits.Most/8:
			loci = (memory - fixed + room - 1) / room
		}
		if loci < 2 {
			rest = append(rest, family...)
			continue
		}
		splits = append(splits, Group{Items: itemsOf(family), Memory: fixed + (memory-fixed)/loci, Loci: loci, Kmers: kmers})
		if parts > 0 {
			limits.Parts -= loci
		}
	}
	return rest, splits
}
