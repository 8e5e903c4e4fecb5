package calls

// This file scores the parts that have only some contigs, or pieces of contigs, of some genomes.
// Such a genome may hold a hit or a probe in several parts, so its count is neither the sum nor the
// greatest of theirs. The parts tell who holds what, and the genomes are counted once all have told.

import (
	"slices"

	"github.com/dawgma/dawgma/msengine"
)

// takeHoldings gives e the holdings of its items, and of its hits that cross a border, which no part holds
// by itself. The fragment starts at the given read.
func (s *Scorer) takeHoldings(e *Evidence, sets []msengine.GenomeSet, weights []int32, joined *Joined, read int) {
	a := &s.Arena
	from := len(a.holdings)
	for item, set := range sets {
		a.holdings = s.part.AppendHoldings(a.holdings, set, Holding{Item: int32(item), Weight: weights[item]})
	}
	item := int32(0)
	for m, mate := range e.Mates {
		for i := range mate.Hits {
			s.addCrossed(&mate.Hits[i], item, joined.CrossedAt(read+m))
			item++
		}
	}
	e.Holdings = slices.Clip(a.holdings[from:])
}

func (s *Scorer) addCrossed(hit *Hit, item int32, crossed []msengine.Extent) {
	catalog := s.Rule.Catalog
	first, _ := slices.BinarySearchFunc(crossed, hit.Start, func(m msengine.Extent, start int) int { return m.Start - start })
	for _, m := range crossed[first:] {
		if m.Start != hit.Start || m.End != hit.End {
			return
		}
		s.Arena.holdings = msengine.AppendHoldingsOf(s.Arena.holdings, m.Genomes, Holding{Item: item, Weight: hitWeight})
		for i := 0; i < len(m.Genomes) && s.Rule.HitTaxa; i++ {
			hit.Node = catalog.Tree.Join(hit.Node, int(catalog.Genomes[m.Genomes[i]].Taxon))
		}
	}
}

// Settle turns the holdings of evidence into levels. It must have those of all parts.
func (a *Arena) Settle(e *Evidence, rule *Rule) {
	var settled Evidence
	a.tally.Count(rule.Catalog, e.Holdings)
	a.takeLevels(&settled, &a.tally, rule.groupingOf(nil), rule)
	e.Holdings, e.Fits = nil, append(e.Fits, settled.Fits...)
	a.mergeLevels(e, &settled, rule, rule.lowestListed)
}
