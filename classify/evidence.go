package classify

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dawgma/dawgma/internal/shards"
	"github.com/dawgma/dawgma/msengine"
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

// A Score is the points of a genome.
type Score struct {
	Genome uint32
	Points int32
}

// Evidence is what some shards know of a read or a pair.
type Evidence struct {
	Mates []Mate
	// Scores has, in order of genome, at least the genomes within the margin
	// of the best, and one with the next lower score.
	Scores []Score
}

// Merge adds what other shards of index know of the same read.
func (e *Evidence) Merge(other Evidence, index *refindex.Index) error {
	sameHit := func(a, b Hit) bool { return a.Start == b.Start && a.End == b.End }
	if !slices.EqualFunc(e.Mates, other.Mates, func(a, b Mate) bool { return a.Length == b.Length && slices.EqualFunc(a.Hits, b.Hits, sameHit) }) {
		return errors.New("the shards credited different matches")
	}
	for m, mate := range e.Mates {
		for h := range mate.Hits {
			mate.Hits[h].Taxon = join(shards.Of(index).Tree, mate.Hits[h].Taxon, other.Mates[m].Hits[h].Taxon)
		}
	}
	e.Scores = append(e.Scores, other.Scores...)
	sortScores(e.Scores)
	return nil
}

func sortScores(scores []Score) {
	slices.SortFunc(scores, func(a, b Score) int { return cmp.Compare(a.Genome, b.Genome) })
}

// Credit scores the genomes of the open shards along the given matches, which
// are the MEMs of all shards. It returns the evidence of each read or, if
// paired, of each two.
func (c *Classifier) Credit(reads *msengine.Reads, matches *msengine.Lists[msengine.Match], paired bool) []Evidence {
	c.selectHits(reads, matches, paired)
	c.scores = c.scores[:0]
	for shard, board := range c.boards {
		trails, match := c.engine.Trace(shard, reads, &c.selected), 0
		for i := range c.evidence {
			e := &c.evidence[i]
			if !c.supported[i] {
				continue
			}
			for _, mate := range e.Mates {
				for h := range mate.Hits {
					rightwards, leftwards := trails.At(match)
					taxon := board.credit(c.share(mate.Hits, h), rightwards, leftwards)
					mate.Hits[h].Taxon = join(c.set.Tree, mate.Hits[h].Taxon, taxon)
					match++
				}
			}
			from := len(c.scores)
			c.scores = board.appendLeaders(append(c.scores, e.Scores...), c.options.Margin)
			if e.Scores = slices.Clip(c.scores[from:]); shard > 0 {
				sortScores(e.Scores)
			}
		}
	}
	return c.evidence
}

// share returns the part of a mate that hit h is credited for.
//
// Scores count words: strings of one base more than the chance length, so that
// a match earns its length less the chance length. Where two hits hold the
// same words, each takes the half that is nearer to it.
func (c *Classifier) share(hits []Hit, h int) share {
	hit := hits[h]
	s := share{length: hit.End - hit.Start, chance: c.chance}
	if h > 0 {
		s.before = max(hits[h-1].End-c.chance-hit.Start, 0)
	}
	if h+1 < len(hits) {
		s.after = max(hit.End-c.chance-hits[h+1].Start, 0)
	}
	return s
}
