// Package classify turns a read's exact matches into scores for genomes, and
// those into a taxonomic call; and the calls of a sample into abundances, and
// into findings of what is present.
//
// A call takes three steps: Matches, Credit and Decide. Classify runs them all.
// Shards that are searched apart give the same calls as one index if the
// matches of all are merged before Credit, and the evidence of all before Decide.
package classify

import (
	"fmt"

	"github.com/dawgma/dawgma/classify/internal/calls"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// Unclassified is the taxon of a read without a call.
const Unclassified = calls.Unclassified

// Options steer a Classifier. The zero value gives the defaults.
type Options struct {
	// MinLength is the length of the shortest MEM that counts. By default it
	// follows from the size of the index.
	MinLength int
	// Margin, from 0 to 1, widens a call to the genomes whose score is within
	// that share of the best.
	Margin float64
	// Confidence, from 0 to 1, moves a call up the taxonomy until hits that only
	// its clade has cover that share of the read, and a little more of a short one.
	Confidence float64
	// BestOnly leaves out the runners-up, which only abundances and presence need.
	BestOnly bool
}

// A Classifier holds the buffers of one goroutine; make one for each. A method's
// result is valid until that method is called again.
type Classifier struct {
	options  Options
	index    *refindex.Index
	set      *shards.Set
	engine   *msengine.Engine
	slack    int                 // It is that of the evidence.
	boards   []*calls.Scoreboard // These are by open shard.
	knowsAll bool                // All shards are open.

	selection calls.Selection
	plain     []int    // These are the fragments that need no scores.
	members   []uint32 // These are the genomes of one score or colour.

	// The results point into these.
	evidence  []Evidence
	recounts  []Evidence
	mates     []Mate
	hits      []Hit
	levels    []Level
	genomes   []uint32
	runnersUp []RunnerUp
	reaches   []Reach
	calls     []Call
}

// New returns a classifier for index. It loads and searches every part of a
// database; pipelines.Classify is what routes reads.
func New(index *refindex.Index, options Options) (*Classifier, error) {
	set := shards.Of(index)
	for _, shard := range set.Open {
		if err := shard.Load(); err != nil {
			return nil, err
		}
	}
	c := &Classifier{options: options, index: index, set: set, engine: msengine.New(index)}
	chance := graph.ChanceLength(set.Symbols)
	if options.MinLength == 0 {
		c.options.MinLength = graph.DefaultMinLength(set.Symbols, set.MinMatch)
	}
	if err := index.CheckLength(c.options.MinLength); err != nil {
		return nil, err
	}
	if c.options.MinLength <= chance {
		return nil, fmt.Errorf("matches of up to %d bases arise by chance in this index: the minimum length must be greater", chance)
	}
	if !(0 <= options.Margin && options.Margin <= 1) {
		return nil, fmt.Errorf("margin %v is not between 0 and 1", options.Margin)
	}
	if !(0 <= options.Confidence && options.Confidence <= 1) {
		return nil, fmt.Errorf("confidence %v is not between 0 and 1", options.Confidence)
	}
	c.selection.Rule = calls.Rule{Chance: chance, MinLength: c.options.MinLength}
	if !options.BestOnly {
		// A lone difference costs at most this, next to the end of a hit.
		c.slack = c.options.MinLength
	}
	c.knowsAll = !set.IsView && len(set.OpenChecksums()) == len(set.Members)
	c.followShards()
	return c, nil
}

// followShards gives each open shard a board. Those of a view change.
func (c *Classifier) followShards() {
	for i, shard := range c.set.Open {
		if i == len(c.boards) {
			c.boards = append(c.boards, new(calls.Scoreboard))
		}
		if c.boards[i].Shard != shard {
			c.boards[i].TurnTo(c.set, shard)
		}
	}
}

// Options returns the options in force, with the defaults filled in.
func (c *Classifier) Options() Options { return c.options }

// ShortestRead returns the length below which no read gets a call. With two mates, it is
// the length that the longer one needs.
func (c *Classifier) ShortestRead(mates int) int { return c.selection.ShortestRead(mates) }

// Classify returns a call for each read or, if paired, for each two. It panics
// if paired reads are odd in number.
func (c *Classifier) Classify(reads *msengine.Reads, paired bool) []Call {
	return c.Decide(c.Credit(reads, c.Matches(reads), paired))
}

// Matches returns the MEMs that are long enough to count.
func (c *Classifier) Matches(reads *msengine.Reads) *msengine.Lists[msengine.Match] {
	return c.engine.MEMs(reads, c.options.MinLength)
}
