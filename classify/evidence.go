package classify

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/refindex"
)

// A Hit is a MEM that counts: the bases [Start, End) of a mate. Taxon is the
// lowest common ancestor of the genomes that hold it, as a place in Index.Taxa,
// or Unclassified if the read has too little evidence.
type Hit struct{ Start, End, Taxon int }

// A Mate is a read, or one of a pair.
type Mate struct {
	Length int
	Hits   []Hit
}

// A Level is a score that some genomes have, and their lowest common ancestor.
type Level struct{ Points, Taxon int }

// A RunnerUp is a Genome whose Points are a little below the best.
type RunnerUp = calls.RunnerUp

// Evidence is what some shards know of a read or a pair.
type Evidence struct {
	Mates []Mate
	// Levels has, from the best down, at least the scores within the margin of
	// the best, and the second best.
	Levels []Level
	// Genomes are those with the best score, in order.
	Genomes []uint32
	// RunnersUp are all others that are at most Slack points behind, in order of
	// falling points and then of genome.
	RunnersUp []RunnerUp
	Slack     int
	// Ambiguous counts the bases of the mates that cannot match.
	Ambiguous int
	// Reaches stand in for the scores of genomes that span the parts of a database,
	// as long as only some parts are known. Decide turns them into scores.
	Reaches []Reach
	// Recount, if set, has the scores that take the place of these unless a genome of some
	// other shard holds all the hits. It has no Mates. Decide settles that too.
	Recount *Evidence
}

// isHeldByOne reports whether some genome has all the points of hits that do not overlap.
func (e *Evidence) isHeldByOne(chance int) bool {
	points := 0
	for _, mate := range e.Mates {
		for _, hit := range mate.Hits {
			points += hit.End - hit.Start - chance
		}
	}
	return len(e.Levels) > 0 && e.Levels[0].Points == points
}

// settle leaves the final scores in evidence that is that of all shards.
func (e *Evidence) settle(set *shards.Set, chance int) {
	e.settleReaches(set)
	if recount := e.Recount; recount != nil && !e.isHeldByOne(chance) {
		recount.settleReaches(set)
		e.Levels, e.Genomes, e.RunnersUp = recount.Levels, recount.Genomes, recount.RunnersUp
	}
	e.Recount = nil
}

// Merge adds what other shards of index know of the same read.
func (e *Evidence) Merge(other Evidence, index *refindex.Index) error {
	sameHit := func(a, b Hit) bool { return a.Start == b.Start && a.End == b.End }
	if !slices.EqualFunc(e.Mates, other.Mates, func(a, b Mate) bool { return a.Length == b.Length && slices.EqualFunc(a.Hits, b.Hits, sameHit) }) {
		return errors.New("the shards credited different matches")
	}
	for m, mate := range e.Mates {
		for h := range mate.Hits {
			mate.Hits[h].Taxon = calls.Join(shards.Of(index).Tree, mate.Hits[h].Taxon, other.Mates[m].Hits[h].Taxon)
		}
	}
	e.Slack = min(e.Slack, other.Slack)
	e.Ambiguous = max(e.Ambiguous, other.Ambiguous)
	e.mergeScores(&other)
	e.Levels = joinEqualLevels(shards.Of(index).Tree, e.Levels)
	e.Reaches = append(e.Reaches, other.Reaches...)
	if e.Recount == nil || other.Recount == nil {
		e.Recount = nil
		return nil
	}
	return e.Recount.Merge(*other.Recount, index)
}

// mergeScores adds the levels, the best genomes and the runners-up of other shards.
func (e *Evidence) mergeScores(other *Evidence) {
	if len(other.Levels) == 0 {
		return
	}
	best, otherBest := 0, other.Levels[0].Points
	if len(e.Levels) > 0 {
		best = e.Levels[0].Points
	}
	lowest := max(best, otherBest) - e.Slack
	switch {
	case best == otherBest:
		e.Genomes = append(e.Genomes, other.Genomes...)
		slices.Sort(e.Genomes)
	case best < otherBest:
		if best >= lowest {
			e.RunnersUp = appendRunnersUp(e.RunnersUp, e.Genomes, best)
		}
		e.Genomes = append(e.Genomes[:0], other.Genomes...)
	case otherBest >= lowest:
		e.RunnersUp = appendRunnersUp(e.RunnersUp, other.Genomes, otherBest)
	}
	e.RunnersUp = slices.DeleteFunc(append(e.RunnersUp, other.RunnersUp...), func(r RunnerUp) bool { return int(r.Points) < lowest })
	slices.SortFunc(e.RunnersUp, func(a, b RunnerUp) int { return cmp.Or(int(b.Points-a.Points), cmp.Compare(a.Genome, b.Genome)) })
	e.Levels = append(e.Levels, other.Levels...)
	slices.SortFunc(e.Levels, func(a, b Level) int { return b.Points - a.Points })
}

func appendRunnersUp(dst []RunnerUp, genomes []uint32, points int) []RunnerUp {
	from := len(dst)
	dst = slices.Grow(dst, len(genomes))[:from+len(genomes)]
	for i, genome := range genomes {
		dst[from+i] = RunnerUp{Genome: genome, Points: int32(points)}
	}
	return dst
}

// joinEqualLevels leaves one of each score among levels that are in order.
func joinEqualLevels(tree *taxonomy.Tree, levels []Level) []Level {
	kept := levels[:0]
	for _, level := range levels {
		if last := len(kept) - 1; last >= 0 && kept[last].Points == level.Points {
			kept[last].Taxon = calls.Join(tree, kept[last].Taxon, level.Taxon)
		} else {
			kept = append(kept, level)
		}
	}
	return kept
}
