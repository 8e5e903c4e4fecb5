package classify

import (
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/refindex"
)

// Unclassified is the Node of a read without a call.
const Unclassified = taxonomy.None

var unclassifiedTaxon = refindex.Taxon{Name: "unclassified", Rank: "no rank"}

// A Call is the result for a read or a pair.
type Call struct {
	// Taxon is the lowest common ancestor of the genomes within the margin of the best, unless
	// Options.Confidence has moved it further up. Its ID is the taxid, or 0 without a call.
	Taxon refindex.Taxon
	// Node is that taxon's place in the catalog's tree, or Unclassified.
	Node int
	// Score is that of the best genomes, and SecondScore the next lower one.
	Score, SecondScore int
	// Genomes is the pseudo-alignment: the places in the catalog of all genomes with the best score, in order.
	Genomes []uint32
	// Unlisted counts the further genomes with that score, which a limit on names has left out.
	Unlisted int
	// RunnersUp has, from the best down, the other genomes that are about one difference from the best.
	RunnersUp []uint32
	Mates     []Mate
}

// A Mate is a read, or one of a pair. It has a Length, and Hits.
type Mate = calls.Mate

// A Hit is a MEM that counts: the bases [Start, End) of a mate. Its Node is the lowest common
// ancestor of the genomes that hold it, or Unclassified if the read has too little evidence.
type Hit = calls.Hit

// Decide turns the evidence of all parts into calls, and counts it towards the Composition
// unless isSpare, which may be nil, says otherwise.
func (c *Classifier) Decide(evidence []Evidence, isSpare func(i int) bool) []Call {
	c.groups.Reset()
	c.calls = slices.Grow(c.calls[:0], len(evidence))[:len(evidence)]
	for i := range evidence {
		e, call := &evidence[i], &c.calls[i]
		c.Settle(e)
		call.Mates, call.Node = e.Mates, e.Node(c.Rule)
		length := call.Length()
		if call.Node != Unclassified && c.isWeak(call, length-e.Ambiguous) {
			call.Node = Unclassified
		}
		if call.Node != Unclassified && c.confidence > 0 {
			call.Node = c.confidentNode(call, length-e.Ambiguous)
		}
		if c.surveyor != nil {
			if isSpare == nil || !isSpare(i) {
				c.groups.Items = append(c.groups.Items, c.surveyor.Add(e, length, call.Node != Unclassified)...)
			}
			c.groups.EndList()
		}
		if call.Node == Unclassified {
			*call = Call{Taxon: unclassifiedTaxon, Node: Unclassified, Mates: e.Mates}
			continue
		}
		call.Taxon = c.Rule.Catalog.Tree.Nodes[call.Node].Taxon
		call.Score, call.SecondScore = e.Scores(c.Rule)
		call.Genomes, call.RunnersUp = e.Leaders()
		call.Unlisted = e.Unlisted
	}
	if c.surveyor != nil {
		c.surveyor.Flush()
	}
	return c.calls
}

// Groups returns the species that fit call i of the last batch best, as a Sorter takes them. Sample must be among the needs.
func (c *Classifier) Groups(i int) []int32 { return c.groups.At(i) }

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
			longest = max(longest, hit.End-hit.Start)
			covered += hit.End - max(hit.Start, end)
			end = hit.End
		}
	}
	return longest, covered
}
