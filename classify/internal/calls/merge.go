package calls

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

var errOtherHits = errors.New("the shards scored different matches")

// Merge adds to e what other parts know of the same fragment.
func (a *Arena) Merge(e, other *Evidence, rule *Rule) error {
	return a.merge(e, other, rule, rule.lowestListed)
}

func (a *Arena) merge(e, other *Evidence, rule *Rule, lowestListed func(best int) int) error {
	sameHit := func(a, b Hit) bool { return a.Start == b.Start && a.End == b.End }
	sameMate := func(a, b Mate) bool { return a.Length == b.Length && slices.EqualFunc(a.Hits, b.Hits, sameHit) }
	if !slices.EqualFunc(e.Mates, other.Mates, sameMate) {
		return errOtherHits
	}
	for m, mate := range e.Mates {
		for h := range mate.Hits {
			mate.Hits[h].Node = rule.Catalog.Tree.Join(mate.Hits[h].Node, other.Mates[m].Hits[h].Node)
		}
	}
	e.Ambiguous = max(e.Ambiguous, other.Ambiguous)
	e.Total = max(e.Total, other.Total)
	a.mergeLevels(e, other, rule, lowestListed)
	// These slices are clipped, so the first append copies them out of the arena.
	e.Holdings = append(e.Holdings, other.Holdings...)
	e.Fits = append(e.Fits, other.Fits...)
	if e.Traces == nil || other.Traces == nil {
		e.Traces = cmp.Or(e.Traces, other.Traces)
		return nil
	}
	e.Traces.Markers = append(e.Traces.Markers, other.Traces.Markers...)
	e.Traces.Places = append(e.Traces.Places, other.Traces.Places...)
	e.Traces.Sites = max(e.Traces.Sites, other.Traces.Sites)
	e.Traces.Changes = max(e.Traces.Changes, other.Traces.Changes)
	e.Traces.Parts |= other.Traces.Parts
	return nil
}

// mergeLevels gives e the levels of both that the rule needs. A part's own best count is at most
// that of all, so each has kept all the levels that are needed of it.
func (a *Arena) mergeLevels(e, other *Evidence, rule *Rule, lowestListed func(best int) int) {
	if len(other.Levels) == 0 {
		return
	}
	best := max(e.countOf(0), other.countOf(0))
	if e.countOf(0) < best {
		e.Unlisted = 0
	}
	if other.countOf(0) == best {
		e.Unlisted += other.Unlisted
	}
	listed := lowestListed(best)
	lowest := min(rule.lowestInMargin(best), listed)
	levels, genomes := len(a.levels), len(a.genomes)
	for i, j := 0, 0; ; {
		count := max(e.countOf(i), other.countOf(j))
		if count == 0 || count < lowest && len(a.levels)-levels >= 2 {
			break
		}
		node := taxonomy.None
		var mine, theirs []uint32
		if e.countOf(i) == count {
			node, mine = int(e.Levels[i].Node), e.genomesOf(i)
			i++
		}
		if other.countOf(j) == count {
			node, theirs = rule.Catalog.Tree.Join(node, int(other.Levels[j].Node)), other.genomesOf(j)
			j++
		}
		if count >= listed {
			a.genomes = appendInOrder(a.genomes, mine, theirs)
		}
		a.levels = append(a.levels, Level{int32(count), int32(node), int32(len(a.genomes) - genomes)})
	}
	e.Levels, e.Genomes = slices.Clip(a.levels[levels:]), slices.Clip(a.genomes[genomes:])
}

// countOf returns the count of level i, or 0 past the last.
func (e *Evidence) countOf(i int) int {
	if i < len(e.Levels) {
		return int(e.Levels[i].Count)
	}
	return 0
}

// appendInOrder appends the genomes of two ascending lists in ascending order.
func appendInOrder(dst, a, b []uint32) []uint32 {
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		dst, a = append(dst, a[0]), a[1:]
	}
	return append(append(dst, a...), b...)
}
