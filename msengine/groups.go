package msengine

import "github.com/dawgma/dawgma/internal/index"

// A Grouping names the groups, such as species, of the sets of one part. It outlasts a batch.
type Grouping = index.Grouping

// Grouping returns that of the part, given the group of each genome in the catalog.
func (p *Part) Grouping(groupOf []int32) *Grouping { return p.members.Grouping(groupOf) }

// AppendGroups appends those of a set, in no order, and perhaps repeatedly.
func (p *Part) AppendGroups(dst []int32, set GenomeSet, grouping *Grouping) []int32 {
	words := p.wordsOf(set)
	if grouping.IsOne {
		words = words[:min(len(words), 1)]
	}
	return grouping.Append(dst, words)
}

// AppendGroups is that of a Part, for the latest leaders and a grouping of the whole catalog.
func (t *HoldingTally) AppendGroups(dst []int32, _ GenomeSet, grouping *Grouping) []int32 {
	return grouping.Append(dst, t.leaders)
}
