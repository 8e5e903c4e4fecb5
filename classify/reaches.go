package classify

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	shards "github.com/dawgma/dawgma/internal/index"
)

// A Reach is a genome's credit from one end of a stretch of a hit, in one part.
//
// A genome that spans parts may match the start of a stretch in one and its end in
// another, so its score is neither the sum nor the greatest of theirs.
type Reach struct {
	Genome  uint32
	Stretch int
	// These count halves of points. Either end may have none, and both together
	// earn no more than Whole.
	FromStart, FromEnd, Whole int
}

// listReaches stands in for scoring the stretches [from, end) in a part whose genomes span others.
func (c *Classifier) listReaches(e *Evidence, board *calls.Scoreboard, from, end int) {
	first := len(c.reaches)
	c.reaches = append(c.reaches, e.Reaches...)
	add := func(colour int32, reach Reach) {
		c.members = board.AppendGenomes(c.members[:0], colour)
		for _, genome := range c.members {
			reach.Genome = genome
			c.reaches = append(c.reaches, reach)
		}
	}
	for i := from; i < end; i++ {
		share := &c.selection.Shares[i]
		rightwards, leftwards := board.Trails(i)
		for _, step := range rightwards {
			add(step.Colour, Reach{Stretch: i - from, FromStart: share.FromStart(step.Reach), Whole: int(share.Whole)})
		}
		for _, step := range leftwards {
			add(step.Colour, Reach{Stretch: i - from, FromEnd: share.FromEnd(step.Reach), Whole: int(share.Whole)})
		}
	}
	e.Reaches = slices.Clip(c.reaches[first:])
}

// settleReaches replaces the reaches of all parts by the scores of their genomes.
func (e *Evidence) settleReaches(set *shards.Set) {
	reaches := e.Reaches
	e.Reaches = reaches[:0]
	slices.SortFunc(reaches, func(a, b Reach) int { return cmp.Or(cmp.Compare(a.Genome, b.Genome), a.Stretch-b.Stretch) })
	for len(reaches) > 0 {
		genome := reaches[0].Genome
		halves := 0
		for len(reaches) > 0 && reaches[0].Genome == genome {
			var furthest Reach
			furthest, reaches = cutFurthest(reaches)
			halves += min(furthest.FromStart+furthest.FromEnd, furthest.Whole)
		}
		if points := halves / 2; points > 0 {
			e.mergeScores(&Evidence{Levels: []Level{{points, int(set.Genomes[genome].Taxon)}}, Genomes: []uint32{genome}})
		}
	}
}

// cutFurthest joins the first reaches, those of one genome and stretch, and returns the rest.
func cutFurthest(reaches []Reach) (furthest Reach, rest []Reach) {
	furthest = reaches[0]
	for ; len(reaches) > 0; reaches = reaches[1:] {
		next := reaches[0]
		if next.Genome != furthest.Genome || next.Stretch != furthest.Stretch {
			break
		}
		furthest.FromStart = max(furthest.FromStart, next.FromStart)
		furthest.FromEnd = max(furthest.FromEnd, next.FromEnd)
	}
	return furthest, reaches
}
