package classify

import "slices"

// A Call is the result for a read or a pair.
type Call struct {
	Mates []Mate
	// Taxon is the lowest common ancestor of the genomes within the margin of
	// the best, as a place in Index.Taxa, or Unclassified.
	Taxon int
	// Score is the best genome's points, and SecondScore the next lower score.
	Score, SecondScore int
	// Genomes is the pseudo-alignment: all genomes with the best score, in order.
	Genomes []uint32
}

// Decide turns the evidence of all shards into calls.
func (c *Classifier) Decide(evidence []Evidence) []Call {
	c.calls, c.genomes = c.calls[:0], c.genomes[:0]
	for _, e := range evidence {
		var leaders podium
		for _, score := range e.Scores {
			leaders.add(score.Points)
		}
		from, floor := len(c.genomes), leaders.floor(c.options.Margin)
		var taxa clade
		for _, score := range e.Scores {
			if score.Points >= floor {
				taxa.add(c.set.Genomes[score.Genome].Taxon)
			}
			if score.Points == leaders.best {
				c.genomes = append(c.genomes, score.Genome)
			}
		}
		c.calls = append(c.calls, Call{e.Mates, taxa.top(c.set.Tree), int(leaders.best), int(leaders.second), slices.Clip(c.genomes[from:])})
	}
	return c.calls
}

// Length returns the number of bases in all mates.
func (c *Call) Length() (length int) {
	for _, mate := range c.Mates {
		length += mate.Length
	}
	return length
}

// Coverage returns the length of the longest hit, and the number of bases in any.
func (c *Call) Coverage() (longest, covered int) {
	for _, mate := range c.Mates {
		end := 0
		for _, hit := range mate.Hits {
			longest, covered, end = max(longest, hit.End-hit.Start), covered+hit.End-max(hit.Start, end), hit.End
		}
	}
	return longest, covered
}
