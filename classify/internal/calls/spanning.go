package calls

// This file scores the parts that have only some contigs, or pieces of contigs, of some genomes.

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/msengine"
)

// A counter counts genomes one by one.
type counter struct {
	counts  []int32  // These are by genome, and 0 between fragments.
	counted []uint32 // These genomes have a count.
	kept    []genomeCount
}

type genomeCount struct {
	genome uint32
	count  int32
}

func (c *counter) add(genome uint32, weight int32) {
	if c.counts[genome] == 0 {
		c.counted = append(c.counted, genome)
	}
	c.counts[genome] += weight
}

func (c *counter) makeRoom(rule *Rule) {
	if c.counts == nil {
		c.counts = make([]int32, len(rule.Catalog.Genomes))
	}
}

// take returns the counts that the rule may need, from the best down, and clears them all.
func (c *counter) take(rule *Rule) []genomeCount {
	var best, second int32
	for _, genome := range c.counted {
		if count := c.counts[genome]; count > best {
			best, second = count, best
		} else if count < best {
			second = max(second, count)
		}
	}
	lowest := int32(min(rule.lowestInMargin(int(best)), rule.lowestListed(int(best))))
	c.kept = c.kept[:0]
	for _, genome := range c.counted {
		// Below those, only the second count itself matters.
		if count := c.counts[genome]; count >= lowest || count == second {
			c.kept = append(c.kept, genomeCount{genome, count})
			if count < lowest {
				second = 0
			}
		}
		c.counts[genome] = 0
	}
	c.counted = c.counted[:0]
	slices.SortFunc(c.kept, func(a, b genomeCount) int { return cmp.Or(int(b.count-a.count), int(a.genome)-int(b.genome)) })
	return c.kept
}

// A holder scores a part that has spanning genomes. Only those get Holdings, since a crowd of
// other relatives would otherwise take memory for each item.
type holder struct {
	part    *msengine.Part
	rule    *Rule
	spans   []bool // It is by genome.
	members []uint32
}

func (h *holder) turnTo(part *msengine.Part, rule *Rule) {
	h.part, h.rule = part, rule
	if h.spans == nil {
		h.spans = make([]bool, len(rule.Catalog.Genomes))
	}
	place := part.Place
	for _, i := range place.Spanning {
		h.spans[place.Genomes[i]] = true
	}
}

// count gives e the holdings of the spanning genomes, and the levels of the others. crossed has
// the matches of each mate across borders, which no part holds by itself.
func (h *holder) count(a *Arena, e *Evidence, sets []msengine.GenomeSet, weights []int32, crossed func(mate int) []msengine.Extent) {
	from := len(a.holdings)
	a.counter.makeRoom(h.rule)
	for item, set := range sets {
		h.members = h.part.AppendGenomes(h.members[:0], set)
		spanning := h.members[:0]
		for _, genome := range h.members {
			if h.spans[genome] {
				spanning = append(spanning, genome)
			} else {
				a.counter.add(genome, weights[item])
			}
		}
		a.addHoldings(spanning, item, weights[item])
	}
	item := 0
	for m, mate := range e.Mates {
		for i := range mate.Hits {
			h.addCrossed(a, &mate.Hits[i], item, crossed(m))
			item++
		}
	}
	e.Holdings = slices.Clip(a.holdings[from:])
	a.addCounts(e, h.rule)
}

func (h *holder) addCrossed(a *Arena, hit *Hit, item int, crossed []msengine.Extent) {
	first, _ := slices.BinarySearchFunc(crossed, hit.Start, func(m msengine.Extent, start int) int { return m.Start - start })
	for _, m := range crossed[first:] {
		if m.Start != hit.Start || m.End != hit.End {
			return
		}
		a.addHoldings(m.Genomes, item, hitWeight)
		for i := 0; i < len(m.Genomes) && h.rule.HitTaxa; i++ {
			hit.Node = h.rule.Catalog.Tree.Join(hit.Node, int(h.rule.Catalog.Genomes[m.Genomes[i]].Taxon))
		}
	}
}

// addHoldings takes genomes in order.
func (a *Arena) addHoldings(genomes []uint32, item int, weight int32) {
	for len(genomes) > 0 {
		holding := Holding{Word: int32(genomes[0] / 64), Item: int32(item), Weight: weight}
		for ; len(genomes) > 0 && int32(genomes[0]/64) == holding.Word; genomes = genomes[1:] {
			holding.Genomes |= 1 << (genomes[0] % 64)
		}
		a.holdings = append(a.holdings, holding)
	}
}

// Settle turns the holdings of evidence into counts. It must have those of all parts.
func (a *Arena) Settle(e *Evidence, rule *Rule) {
	a.counter.makeRoom(rule)
	slices.SortFunc(e.Holdings, func(a, b Holding) int { return cmp.Or(int(a.Item-b.Item), int(a.Word-b.Word)) })
	var counted Holding // It has the genomes that have been counted for its item and word.
	for _, holding := range e.Holdings {
		if holding.Item != counted.Item || holding.Word != counted.Word {
			counted = Holding{Item: holding.Item, Word: holding.Word}
		}
		for genomes := holding.Genomes &^ counted.Genomes; genomes != 0; genomes &= genomes - 1 {
			a.counter.add(uint32(64*int(holding.Word)+bits.TrailingZeros64(genomes)), holding.Weight)
		}
		counted.Genomes |= holding.Genomes
	}
	e.Holdings = nil
	a.addCounts(e, rule)
}

// addCounts adds to the levels of e the genomes of the counter, which those do not have yet.
func (a *Arena) addCounts(e *Evidence, rule *Rule) {
	all, counted := &a.unmerged, a.counter.take(rule)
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
