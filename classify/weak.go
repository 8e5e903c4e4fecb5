package classify

import "github.com/dawgma/dawgma/refindex"

// leastHomology is the share of a read, as its reciprocal, that must be homologous to the index for a call.
// Less than that is a conserved gene or a mobile element in an organism that is not indexed.
const leastHomology = 20

// isWeak reports whether the hits of a call cover far less of its read than the read's own errors explain.
//
// Errors and differences at a rate e end a stretch of hits once in 1/e bases. So the lengths of the stretches
// give e, and hits of L bases then cover (1 − e)^L (1 + eL) of what is homologous. A noisy read has short
// hits all along it, and is not weak. Nor is one that is longer than any genome of the call's taxon.
func (c *Classifier) isWeak(call *Call, length int) bool {
	const whole = 1 << 24 // Whole numbers give the same call on all CPUs.
	if length <= leastHomology*c.Rule.MinLength {
		return false
	}
	covered, stretches := 0, 0
	for _, mate := range call.Mates {
		end := -1
		for _, hit := range mate.Hits {
			if hit.Start >= end {
				stretches++
			}
			covered, end = covered+hit.End-max(hit.Start, end), hit.End
		}
	}
	if covered*leastHomology >= length {
		return false
	}
	// One more error than was seen allows for how little a few hits tell.
	errors := whole * (stretches + 1) / (max(covered-stretches*(c.Rule.MinLength-1), 0) + stretches + 1)
	expected := whole + errors*c.Rule.MinLength
	for range c.Rule.MinLength {
		expected = expected * (whole - errors) / whole
	}
	return covered*leastHomology*whole < expected*min(length, longestGenomes(c.index)[call.Node])
}

// longestGenomes returns, by taxon, the length of the longest genome in its clade.
func longestGenomes(index *refindex.Index) []int {
	type key struct{}
	longest, _ := refindex.Derived(index, key{}, func() ([]int, error) {
		nodes := index.Catalog().Tree.Nodes
		longest := make([]int, len(nodes))
		for _, genome := range index.Catalog().Genomes {
			longest[genome.Taxon] = max(longest[genome.Taxon], genome.Known())
		}
		for node := len(nodes) - 1; node > 0; node-- {
			longest[nodes[node].Parent] = max(longest[nodes[node].Parent], longest[node])
		}
		return longest, nil
	})
	return longest
}
