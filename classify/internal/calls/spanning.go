package calls

// This file scores the parts in which some genome has only a few of its contigs.

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/msengine"
)

// A holder counts one by one the genomes of a part that has spanning ones. Only those get
// Holdings, since a crowd of relatives would otherwise take memory for each item and genome.
type holder struct {
	part *msengine.Part
	rule *Rule
	// counts and spans are by genome. The counts are 0 between fragments.
	counts  []int32
	spans   []bool
	members []uint32
	counted []genomeCount
}

type genomeCount struct {
	genome uint32
	count  int32
}

func (h *holder) turnTo(part *msengine.Part, rule *Rule) {
	h.part, h.rule = part, rule
	if h.counts == nil {
		h.counts, h.spans = make([]int32, len(rule.Catalog.Genomes)), make([]bool, len(rule.Catalog.Genomes))
	}
	place := part.Place
	for _, i := range place.Spanning {
		h.spans[place.Genomes[i]] = true
	}
}

// count gives e the holdings of the spanning genomes, and the levels of the others.
func (h *holder) count(a *Arena, e *Evidence, sets []msengine.GenomeSet, weights []int32) {
	from := len(a.holdings)
	h.counted = h.counted[:0]
	for item, set := range sets {
		h.members = h.part.AppendGenomes(h.members[:0], set)
		for _, genome := range h.members {
			if h.spans[genome] {
				a.holdings = append(a.holdings, Holding{genome, int32(item), weights[item]})
				continue
			}
			if h.counts[genome] == 0 {
				h.counted = append(h.counted, genomeCount{genome: genome})
			}
			h.counts[genome] += weights[item]
		}
	}
	e.Holdings = slices.Clip(a.holdings[from:])
	for i := range h.counted {
		c := &h.counted[i]
		c.count, h.counts[c.genome] = h.counts[c.genome], 0
	}
	a.addCounts(e, h.counted, h.rule)
}

// Settle turns the holdings of evidence into counts. It must have those of all parts.
func (a *Arena) Settle(e *Evidence, rule *Rule) {
	slices.SortFunc(e.Holdings, func(a, b Holding) int { return cmp.Or(cmp.Compare(a.Genome, b.Genome), cmp.Compare(a.Item, b.Item)) })
	var counted []genomeCount
	for _, holding := range slices.Compact(e.Holdings) {
		if len(counted) == 0 || counted[len(counted)-1].genome != holding.Genome {
			counted = append(counted, genomeCount{genome: holding.Genome})
		}
		counted[len(counted)-1].count += holding.Weight
	}
	e.Holdings = nil
	a.addCounts(e, counted, rule)
}

// addCounts adds to the levels of e some genomes that they do not have yet.
func (a *Arena) addCounts(e *Evidence, counted []genomeCount, rule *Rule) {
	slices.SortFunc(counted, func(a, b genomeCount) int {
		return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(a.genome, b.genome))
	})
	all := &a.unmerged
	all.Levels, all.Genomes = all.Levels[:0], all.Genomes[:0]
	for i, c := range counted {
		taxon := rule.Catalog.Genomes[c.genome].Taxon
		if i == 0 || c.count != counted[i-1].count {
			all.Levels = append(all.Levels, Level{Count: c.count, Node: taxon})
		}
		all.Genomes = append(all.Genomes, c.genome)
		level := &all.Levels[len(all.Levels)-1]
		level.Node, level.End = int32(rule.Catalog.Tree.Join(int(level.Node), int(taxon))), int32(len(all.Genomes))
	}
	a.mergeLevels(e, all, rule, rule.lowestListed)
}
