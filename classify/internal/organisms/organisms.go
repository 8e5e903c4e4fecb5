// Package organisms says which genomes of an index belong together, and asks the index about them.
//
// An assembly is the genomes of the catalog that make up one organism. That is mostly one genome, but it is several if
// a chromosome and its plasmids, or the segments of a virus, were indexed as separate records. A group is the
// assemblies of one species. Assemblies that have no species are grouped by their sequence.
package organisms

import (
	"cmp"
	"slices"
	"sync"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/minimizer"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// A Group is a species, or relatives that have none.
type Group struct {
	// Taxon is the species if IsNamed, and otherwise the nearest taxon above that has a rank.
	Taxon   int
	IsNamed bool
	// The first of Assemblies is the longest. It is the representative, along which reads are placed.
	Assemblies []int32
	Genomes    []uint32
	// Length is that of the representative.
	Length int
	// Parts has the numbers of the open parts that have any of the genomes.
	Parts []int
}

// An Assembly is some genomes of the catalog, of which the first is the longest.
type Assembly struct {
	Genomes []uint32
	// Length counts its unambiguous bases, and is at least 1.
	Length int
	// Place is its index in the Assemblies of its group. The representative has 0.
	Place int
}

// Organisms are the groups of an index. They are safe for concurrent use.
type Organisms struct {
	Index      *refindex.Index
	Catalog    *refindex.Catalog
	Groups     []Group
	Assemblies []Assembly
	// These are indexed by genome. Starts has the genome's offset in its assembly, in unambiguous bases.
	GroupOf, AssemblyOf []int32
	Starts              []int
	// K is the length of the K-mers that are looked up in the index. It is 0 if the index's shortest match does not fit
	// in a word.
	K int

	parts     []partFacts
	ofCatalog func() *msengine.Grouping
}

// partFacts are found when a part is first searched.
type partFacts struct {
	once            sync.Once
	grouping        *msengine.Grouping
	representatives msengine.Selection

	unitigsOnce sync.Once
	unitigs     map[int32][]int32 // It lists the unitigs of each group that has several assemblies.
}

// New finds the groups of an index. It reads the parts that have genomes without a species.
func New(index *refindex.Index) (*Organisms, error) {
	catalog := index.Catalog()
	o := &Organisms{Index: index, Catalog: catalog, parts: make([]partFacts, len(index.Parts()))}
	if catalog.MinMatch <= minimizer.MaxK {
		o.K = minimizer.KFor(catalog.ProbeLength(catalog.DefaultMinLength()))
	}
	o.ofCatalog = sync.OnceValue(func() *msengine.Grouping { return catalog.Members().Grouping(o.GroupOf) })
	byLength := o.listAssemblies()
	taxa, codes := make([]int32, len(o.Assemblies)), catalog.Tree.RankCodes()
	var unnamed []int32
	for _, assembly := range byLength {
		// A code of several letters is that of a taxon between ranks, or below the species.
		taxon := catalog.Genomes[o.Assemblies[assembly].Genomes[0]].Taxon
		for taxon != 0 && len(codes[taxon]) > 1 {
			taxon = catalog.Tree.Nodes[taxon].Parent
		}
		if taxa[assembly] = taxon; codes[taxon] != "S" {
			unnamed = append(unnamed, assembly)
		}
	}
	leaders, err := o.findKin(unnamed, taxa)
	o.listGroups(byLength, taxa, leaders)
	return o, err
}

// listAssemblies fills in Assemblies, AssemblyOf and Starts. It returns the numbers of the assemblies, the longest
// first.
func (o *Organisms) listAssemblies() (byLength []int32) {
	var count int
	o.AssemblyOf, count = o.Catalog.Assemblies()
	o.Assemblies = make([]Assembly, count)
	for genome, number := range o.AssemblyOf {
		a := &o.Assemblies[number]
		o.Starts = append(o.Starts, a.Length)
		a.Genomes, a.Length = append(a.Genomes, uint32(genome)), a.Length+max(o.Catalog.Genomes[genome].Known(), 1)
	}
	for number, a := range o.Assemblies {
		slices.SortStableFunc(a.Genomes, func(g, h uint32) int { return o.Catalog.Genomes[h].Known() - o.Catalog.Genomes[g].Known() })
		byLength = append(byLength, int32(number))
	}
	slices.SortFunc(byLength, func(a, b int32) int { return cmp.Or(o.Assemblies[b].Length-o.Assemblies[a].Length, int(a-b)) })
	return byLength
}

// listGroups makes one group of the assemblies that have the same taxon and the same leader. All those of a named
// species have noLeader.
func (o *Organisms) listGroups(byLength, taxa, leaders []int32) {
	numbers, groupOf := map[[2]int32]int32{}, make([]int32, len(o.Assemblies))
	for _, assembly := range byLength {
		key := [2]int32{taxa[assembly], leaders[assembly]}
		number, isKnown := numbers[key]
		if !isKnown {
			number, numbers[key] = int32(len(o.Groups)), int32(len(o.Groups))
			o.Groups = append(o.Groups, Group{Taxon: int(key[0]), IsNamed: key[1] == noLeader, Length: o.Assemblies[assembly].Length})
		}
		g := &o.Groups[number]
		groupOf[assembly], o.Assemblies[assembly].Place, g.Assemblies = number, len(g.Assemblies), append(g.Assemblies, assembly)
	}
	for genome, assembly := range o.AssemblyOf {
		g := &o.Groups[groupOf[assembly]]
		o.GroupOf, g.Genomes = append(o.GroupOf, groupOf[assembly]), append(g.Genomes, uint32(genome))
	}
	for _, part := range o.Index.Parts() {
		for _, genome := range part.Genomes {
			if g := &o.Groups[o.GroupOf[genome]]; len(g.Parts) == 0 || g.Parts[len(g.Parts)-1] != part.Number {
				g.Parts = append(g.Parts, part.Number)
			}
		}
	}
}

func (o *Organisms) factsOf(part *msengine.Part) *partFacts {
	facts := &o.parts[part.Place.Number]
	facts.once.Do(func() {
		isOther := func(genome uint32) bool { return o.Assemblies[o.AssemblyOf[genome]].Place != 0 }
		facts.grouping, facts.representatives = part.Grouping(o.GroupOf), part.Select(slices.DeleteFunc(slices.Clone(part.Place.Genomes), isOther))
	})
	return facts
}

// GroupingOf returns the mapping from a part's sets of genomes to groups. For a nil part, it returns the one for sets
// of the whole catalog.
func (o *Organisms) GroupingOf(part *msengine.Part) *msengine.Grouping {
	if part == nil {
		return o.ofCatalog()
	}
	return o.factsOf(part).grouping
}

// Representatives returns those genomes of a part that are in the representative of their group.
func (o *Organisms) Representatives(part *msengine.Part) msengine.Selection {
	return o.factsOf(part).representatives
}

// Peek calls use with the parts that have the given numbers. Any that is not loaded is mapped only for that call.
func (o *Organisms) Peek(numbers []int, use func([]*msengine.Part) error) error {
	return o.peek(nil, numbers, use)
}

func (o *Organisms) peek(open []*msengine.Part, numbers []int, use func([]*msengine.Part) error) error {
	if len(numbers) == 0 {
		return use(open)
	}
	return o.Index.Parts()[numbers[0]].Peek(func(loaded *index.Part) error {
		part := new(msengine.Part)
		part.TurnTo(loaded)
		return o.peek(append(open, part), numbers[1:], use)
	})
}
