package organisms

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A View asks the index about some assemblies of one group, whatever parts they are in.
type View struct {
	*Organisms
	Group *Group
	// Members are those assemblies, as places in the group.
	Members []int

	number     int32
	open       []*msengine.Part
	selections []msengine.Selection // These are by open part.
}

// Visit calls use with a view of a whole group, which is valid for that long.
func (o *Organisms) Visit(group int32, use func(*View) error) error {
	return o.Peek(o.Groups[group].Parts, func(parts []*msengine.Part) error {
		all := make([]int, len(o.Groups[group].Assemblies))
		for place := range all {
			all[place] = place
		}
		return use((&View{Organisms: o, Group: &o.Groups[group], number: group, open: parts}).Of(all...))
	})
}

// Of returns a view of the assemblies with the given places in the group.
func (v *View) Of(members ...int) *View {
	narrowed := *v
	narrowed.Members, narrowed.selections = members, nil
	var genomes []uint32
	for _, member := range members {
		genomes = append(genomes, v.Assembly(member).Genomes...)
	}
	slices.Sort(genomes)
	for _, part := range v.open {
		narrowed.selections = append(narrowed.selections, part.Select(genomes))
	}
	return &narrowed
}

// Assembly returns the assembly with the given place in the group.
func (v *View) Assembly(member int) *Assembly { return &v.Assemblies[v.Group.Assemblies[member]] }

// MemberOf returns the place of a genome's assembly in its group.
func (o *Organisms) MemberOf(genome uint32) int { return o.Assemblies[o.AssemblyOf[genome]].Place }

// Read calls visit with each ACGT run of an assembly, and its start there.
func (v *View) Read(member int, visit func(text dna.Packed, bases dna.Run, start int)) {
	for _, part := range v.open {
		v.eachRun(part, v.Group.Assemblies[member], func(run msengine.Run, start int) {
			text, at := part.Bases(run, 0, run.Length)
			visit(text, dna.Run{Start: at, End: at + run.Length}, start)
		})
	}
}

// SharesUnitigs reports whether all the group's genomes have each locus in the same pruned part. That is so if the
// group is in one part, or is split by locus. The genomes then diverge from one another only at the ends of unitigs.
func (v *View) SharesUnitigs() bool {
	isApart := func(part *msengine.Part) bool { return part.Place.Split == 0 }
	return v.open[0].Unitigs(v.K) > 0 && (len(v.open) == 1 || !slices.ContainsFunc(v.open, isApart))
}

// ReadDistinct calls visit with stretches that together have all the K-mers of the group, which must have
// several assemblies. They are unitigs or, in a full index, ACGT runs.
func (v *View) ReadDistinct(visit func(text dna.Packed, bases dna.Run)) {
	if v.open[0].Unitigs(v.K) == 0 {
		for member := range v.Group.Assemblies {
			v.Read(member, func(text dna.Packed, bases dna.Run, _ int) { visit(text, bases) })
		}
		return
	}
	for _, part := range v.open {
		facts := v.factsOf(part)
		facts.unitigsOnce.Do(func() { facts.unitigs = v.sortUnitigs(part) })
		for _, number := range facts.unitigs[v.number] {
			text, bases, _ := part.Unitig(int(number))
			visit(text, bases)
		}
	}
}

// sortUnitigs returns the numbers of the unitigs that each group has in a part. It leaves out the groups of one
// assembly.
func (o *Organisms) sortUnitigs(part *msengine.Part) map[int32][]int32 {
	lists, grouping := make([][]int32, len(o.Groups)), o.GroupingOf(part)
	var groups []int32
	var last msengine.GenomeSet
	for number := range int32(part.Unitigs(o.K)) {
		if _, _, holders := part.Unitig(int(number)); holders != last && (!grouping.IsOne || len(groups) == 0) {
			groups, last = part.AppendGroups(groups[:0], holders, grouping), holders
		}
		for _, group := range groups {
			if list := lists[group]; len(o.Groups[group].Assemblies) > 1 && (len(list) == 0 || list[len(list)-1] != number) {
				lists[group] = append(list, number)
			}
		}
	}
	unitigs := map[int32][]int32{}
	for group, list := range lists {
		if list != nil {
			unitigs[int32(group)] = list
		}
	}
	return unitigs
}

// Holders say which genomes of a group hold each K-mer of a list. They stay valid after the Visit in which they were
// found, and serve any view of the same group.
type Holders struct {
	kmers  int
	tables []*msengine.SetTable // These are by part of the group.
}

// LookUp returns the holders of some K-mers of the given length.
func (v *View) LookUp(kmers []uint64, k int) *Holders {
	h := &Holders{kmers: len(kmers)}
	sets := make([]msengine.GenomeSet, 0, len(kmers))
	for _, part := range v.open {
		h.tables = append(h.tables, part.NewSetTable(part.KmerHolders(sets, kmers, k)))
	}
	return h
}

// Counts returns how many of the members' genomes hold each K-mer.
func (v *View) Counts(h *Holders) []int32 {
	counts := make([]int32, h.kmers)
	for i, part := range v.open {
		if !v.selections[i].IsEmpty() {
			part.AddCounts(counts, h.tables[i], v.selections[i])
		}
	}
	return counts
}

// AppendCommon appends the members' genomes that hold both of two K-mers, which are given by their indexes in h. It
// reports false if there are more than limit. It is quickest if the first K-mer is the rarer.
func (v *View) AppendCommon(dst []uint32, h *Holders, first, second, limit int) (_ []uint32, areFew bool) {
	for i, part := range v.open {
		var count int
		dst, count = part.AppendCommon(dst, h.tables[i], first, second, v.selections[i], limit)
		limit -= count
	}
	return dst, limit >= 0
}

// EachWeight calls visit with each genome of the members, and the sum of the weights of the K-mers that it holds. A
// genome that spans several parts is visited once for each.
func (v *View) EachWeight(h *Holders, weights []int32, visit func(genome uint32, sum int)) {
	for i, part := range v.open {
		if !v.selections[i].IsEmpty() {
			part.Weigh(h.tables[i], weights, v.selections[i], visit)
		}
	}
}

// Weigh returns the sums of EachWeight for each assembly, indexed by its place in the group.
func (v *View) Weigh(h *Holders, weights []int32) []int {
	sums := make([]int, len(v.Group.Assemblies))
	v.EachWeight(h, weights, func(genome uint32, sum int) { sums[v.MemberOf(genome)] += sum })
	return sums
}
