package sample

// This file turns from a species to its genomes: the nearest, its strains, and those that they explain.

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/classify/internal/strains"
)

// A population is the strains that are found among a set of assemblies that share sequence. Most species have one. A
// species has several if its genomes are separate segments, or genotypes too distant to have sites in common.
type population struct {
	*strains.Result
	assemblies []*assembly // It has the nearest assembly of each strain.
	weight     float64     // The populations of a species divide its reads in proportion to this.
	// part is its share of the species' reads, and copies is its share of the species' depth.
	part   interval
	copies float64
}

// weighPopulations sets part and copies in each population of a species with the given number of reads. The depth of
// the species was found as if all were as long as the nearest assembly, so it returns the factor that corrects that.
func (sp *species) weighPopulations(reads float64) float64 {
	if len(sp.populations) == 1 {
		sp.populations[0].part, sp.populations[0].copies = interval{1, 1, 1}, 1
		return 1
	}
	var weights, copies float64
	for _, p := range sp.populations {
		p.copies = p.weight * float64(sp.nearest.Length) / float64(p.assemblies[0].Length)
		weights, copies = weights+p.weight, copies+p.copies
	}
	for _, p := range sp.populations {
		p.part, p.copies = proportion(reads*p.weight/weights, reads, standardErrors), p.copies/copies
	}
	return copies / weights
}

// A holding is the markers of a species, and which of its genomes hold them.
type holding struct {
	*assessment
	sp      *species
	view    *organisms.View
	holders *organisms.Holders
}

// assess judges a species, and finds its strains if it is present.
func (a *assessment) assess(sp *species) error {
	if len(sp.Genomes) == 1 || !a.HasIndex {
		a.assessWhole(sp)
		return nil
	}
	return a.Visit(sp.number, func(v *organisms.View) error {
		kmers := make([]uint64, len(sp.markers))
		for i, m := range sp.markers {
			kmers[i] = m.bases()
		}
		h := holding{a, sp, v, v.LookUp(kmers, a.probeLength())}
		// Of assemblies that have the same markers, the shortest is the likeliest.
		weights, order := h.weigh(v, func(m *marker) int { return m.tally.weight }), slices.Clone(v.Members)
		slices.SortFunc(order, func(x, y int) int {
			return cmp.Or(weights[y]-weights[x], v.Assembly(x).Length-v.Assembly(y).Length, x-y)
		})
		sp.nearest, sp.placedShare = h.assembly(order[0]), float64(weights[0]+1)/float64(sp.weight+1)
		if a.judge(sp); sp.nearest.finding.Present {
			h.findStrains(order, weights)
		}
		if a.GenomeReads {
			h.listGenomes()
		}
		return nil
	})
}

// assessWhole is assess for a species with one genome, or where the index cannot be asked which genomes hold a marker.
// All the species' markers then count for the assembly with the most reads.
func (a *assessment) assessWhole(sp *species) {
	readsOf := func(assembly int32) (reads int) {
		for _, genome := range a.Assemblies[assembly].Genomes {
			reads += a.genomeReads[genome].reads
		}
		return reads
	}
	nearest := slices.MaxFunc(sp.Assemblies, func(x, y int32) int { return readsOf(x) - readsOf(y) })
	sp.nearest, sp.placedShare = &assembly{Assembly: &a.Assemblies[nearest], markers: sp.markers, seen: tallyOf(sp.markers)}, 1
	a.measure(sp, sp.nearest)
	a.judge(sp)
	for i := 0; i < len(sp.Genomes) && a.GenomeReads; i++ {
		sp.addGenome(sp.nearest.finding, sp.Genomes[i], sp.nearest)
	}
}

func (h holding) weigh(v *organisms.View, weight func(*marker) int) []int {
	return v.Weigh(h.holders, h.weights(weight))
}

func (h holding) weights(weight func(*marker) int) []int32 {
	weights := make([]int32, len(h.sp.markers))
	for i, m := range h.sp.markers {
		weights[i] = int32(min(weight(m), math.MaxInt32))
	}
	return weights
}

// assembly returns the assembly with the given place in the species, with its markers, identity and breadths.
func (h holding) assembly(member int) *assembly {
	m := &assembly{Assembly: h.view.Assembly(member)}
	for i, count := range h.view.Of(member).Counts(h.holders) {
		if count > 0 {
			m.markers = append(m.markers, h.sp.markers[i])
		}
	}
	m.seen = tallyOf(m.markers)
	h.measure(h.sp, m)
	return m
}

// sharedWith returns, for each assembly of the view, the weight of the markers that it has in common with m. It relies
// on m.markers being in the order of the species' markers.
func (h holding) sharedWith(v *organisms.View, m *assembly) []int {
	rest := m.markers
	return h.weigh(v, func(marker *marker) int {
		if len(rest) == 0 || rest[0] != marker {
			return 0
		}
		rest = rest[1:]
		return marker.tally.weight
	})
}

// findStrains divides the species' assemblies into populations, and finds the strains of each. weights has the weight
// of each assembly's markers, and order lists the assemblies with the greatest first.
//
// The first assembly that is in no population yet leads a new one. All those that share a tenth of their markers'
// weight with it join it. A population other than the first is kept only if the sample may contain half of its leader.
func (h holding) findStrains(order, weights []int) {
	for leader := h.sp.nearest; ; leader = h.assembly(order[0]) {
		shared, members, rest := h.sharedWith(h.view.Of(order...), leader), []int{}, []int{}
		for _, member := range order {
			if 10*shared[member] >= weights[member] {
				members = append(members, member)
			} else {
				rest = append(rest, member)
			}
		}
		markers := h.markersOf(h.sp, leader.Length)
		if leader == h.sp.nearest || float64(leader.seen.distinct) >= min(enoughReads, markers/2) && leader.seen.containment(markers).high >= 0.5 {
			p := &population{Result: strains.Alone(members[0]), weight: float64(leader.seen.sightings + 1)}
			if pileup := h.pileups[h.sp.number]; pileup != nil && len(members) > 1 {
				_, errorRate := h.errorsOf(&h.sp.profile)
				p.Result = strains.Find(h.view, members, pileup, h.amplicon, errorRate)
			}
			for _, strain := range p.Strains {
				p.assemblies = append(p.assemblies, h.assembly(strain.Nearest))
				claim(p.assemblies[len(p.assemblies)-1].markers, true)
			}
			h.sp.populations = append(h.sp.populations, p)
		}
		if order = rest; len(order) == 0 {
			return
		}
	}
}

// listGenomes gives a finding to each genome of the species. Its reads are said to be explained by the strain with
// which it shares the most markers.
func (h holding) listGenomes() {
	sp, explainers := h.sp, slices.Repeat([]*assembly{h.sp.nearest}, len(h.view.Members))
	most := slices.Repeat([]int{-1}, len(explainers))
	for _, p := range sp.populations {
		for _, strain := range p.assemblies {
			for member, weight := range h.sharedWith(h.view, strain) {
				if weight > most[member] || member == strain.Place {
					explainers[member], most[member] = strain, weight
				}
			}
			most[strain.Place] = math.MaxInt
		}
	}
	byGenome, byAssembly := map[uint32]*markerTally{}, make([]markerTally, len(explainers))
	for field := range len(new(markerTally).fields()) {
		h.view.EachWeight(h.holders, h.weights(func(m *marker) int { return *m.tally.fields()[field] }), func(genome uint32, sum int) {
			*entry(byGenome, genome, zero[markerTally]).fields()[field] += sum
			*byAssembly[h.MemberOf(genome)].fields()[field] += sum
		})
	}
	for member, seen := range byAssembly {
		m := &assembly{Assembly: h.view.Assembly(member), seen: seen}
		h.measure(sp, m)
		for _, genome := range m.Genomes {
			m.finding.Breadth, m.finding.ExpectedBreadth = h.breadths(&sp.profile, *byGenome[genome], h.markersOf(sp, h.Catalog.Genomes[genome].Known()), m.scattered)
			sp.addGenome(m.finding, genome, explainers[member])
		}
	}
}

// addGenome adds the finding of a genome, with the verdict that explainer explains its reads. appendGenomes overrides
// that for the strains. The genomes of an absent species' nearest assembly get the verdict of the species instead, and
// so do all genomes of a species with too few reads.
func (sp *species) addGenome(f Finding, genome uint32, explainer *assembly) {
	nearest := sp.nearest.finding
	f.Genome, f.Present, f.Verdict, f.SharedWith = int(genome), false, Shared, explainer.finding.Genome
	if nearest.Verdict == TooFew || !nearest.Present && slices.Contains(sp.nearest.Genomes, genome) {
		f.Verdict, f.SharedWith = nearest.Verdict, nearest.SharedWith
	}
	if math.IsNaN(nearest.Identity) {
		f.Identity = math.NaN()
	}
	sp.others = append(sp.others, f)
}
