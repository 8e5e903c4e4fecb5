package presence

import (
	"iter"
	"math"
	"slices"

	"github.com/dawgma/dawgma/refindex"
)

const (
	// markersPerGenome is about how many of a genome's L-mers are markers.
	markersPerGenome = 10_000
	// densestSampling bounds the share of a small genome's L-mers that are markers.
	densestSampling = 0.25
)

// NoSpecies is the taxon of a group that is an assembly in no species.
const NoSpecies = -1

// A group is the genomes of a species, or one assembly that is in no species.
type group struct {
	species int
	// representative is its longest assembly, along which its reads are placed, and length the
	// unambiguous bases of that.
	representative int32
	length         int
	// threshold is the bound below which an L-mer's hash makes it a marker of the group.
	threshold uint64
}

// Organisms says which genomes of an index belong together.
type Organisms struct {
	catalog *refindex.Catalog
	groups  []group
	// These are by genome. A start counts the bases of its assembly that come before it.
	GroupOf, AssemblyOf []int32
	starts              []int
	// runEnds has, by genome, the next that is in another group.
	runEnds []uint32
	// Lengths has the unambiguous bases of each assembly, and at least 1.
	Lengths []int
}

func newOrganisms(catalog *refindex.Catalog) *Organisms {
	o := &Organisms{catalog: catalog}
	var assemblies int
	o.AssemblyOf, assemblies = catalog.Assemblies()
	o.Lengths = make([]int, assemblies)
	for genome, assembly := range o.AssemblyOf {
		o.starts = append(o.starts, o.Lengths[assembly])
		o.Lengths[assembly] += max(catalog.Genomes[genome].Known(), 1)
	}
	o.findGroups()
	o.findRunEnds()
	for genome, assembly := range o.AssemblyOf {
		if g := &o.groups[o.GroupOf[genome]]; o.Lengths[assembly] > g.length {
			g.representative = assembly
			g.length = o.Lengths[assembly]
			g.threshold = uint64(math.Ldexp(min(markersPerGenome/float64(g.length), densestSampling), 64))
		}
	}
	return o
}

func (o *Organisms) findGroups() {
	type key struct{ species, assembly int32 }
	tree := o.catalog.Tree
	codes := tree.RankCodes()
	numbers := map[key]int32{}
	for genome, about := range o.catalog.Genomes {
		of := key{species: about.Taxon}
		for of.species != 0 && codes[of.species] != "S" {
			of.species = tree.Nodes[of.species].Parent
		}
		if of.species == 0 {
			of = key{NoSpecies, o.AssemblyOf[genome]}
		}
		number, known := numbers[of]
		if !known {
			number = int32(len(o.groups))
			numbers[of] = number
			o.groups = append(o.groups, group{species: int(of.species)})
		}
		o.GroupOf = append(o.GroupOf, number)
	}
}

func (o *Organisms) findRunEnds() {
	o.runEnds = make([]uint32, len(o.GroupOf))
	end := len(o.GroupOf)
	for genome, group := range slices.Backward(o.GroupOf) {
		if group != o.GroupOf[end-1] {
			end = genome + 1
		}
		o.runEnds[genome] = uint32(end)
	}
}

// groupsOf yields the groups of genomes that are in order, some of them repeatedly. Relatives
// are mostly numbered in a row, so it stops once the rest are all of one group.
func (o *Organisms) groupsOf(genomes []uint32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, genome := range genomes {
			if !yield(o.GroupOf[genome]) || genomes[len(genomes)-1] < o.runEnds[genome] {
				return
			}
		}
	}
}

// thresholdOf returns the highest of the groups of genomes that are in order.
func (o *Organisms) thresholdOf(genomes []uint32) (threshold uint64) {
	for group := range o.groupsOf(genomes) {
		threshold = max(threshold, o.groups[group].threshold)
	}
	return threshold
}

func (o *Organisms) groupOf(genome uint32) *group { return &o.groups[o.GroupOf[genome]] }

// isRepresentative reports whether a genome is in the representative assembly of its group.
func (o *Organisms) isRepresentative(genome uint32) bool {
	return o.groupOf(genome).representative == o.AssemblyOf[genome]
}
