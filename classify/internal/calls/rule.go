package calls

import (
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// slack is how far behind the best a genome's count may be for it to be a runner-up: the most
// that one difference can cost in a lone hit, which is that hit and two probes.
const slack = hitWeight + 2*probeWeight

// A Rule has the settings on which evidence depends. All parts must be scored by the same.
type Rule struct {
	Catalog *refindex.Catalog
	// Chance is the chance length C: the least for which a text of n symbols has
	// n <= 4^(C-1). A random string of C+x bases occurs with a probability of at most 4^-(x+1).
	Chance int
	// MinLength is the length of the shortest hit, and ProbeLength that of a probe.
	MinLength, ProbeLength int
	// Margin is the share of the best count by which a genome may fall short and still widen the call.
	Margin float64
	Needs
	// Groups is nil unless the evidence is to have Fits.
	Groups Grouper
}

// A Grouper gives the grouping of a part or, if that is nil, of the whole catalog.
type Grouper interface {
	GroupingOf(*msengine.Part) *msengine.Grouping
}

func (r *Rule) groupingOf(part *msengine.Part) *msengine.Grouping {
	if r.Groups == nil {
		return nil
	}
	return r.Groups.GroupingOf(part)
}

// Needs say what the evidence must tell besides a fragment's hits and its call. All that is
// not needed may be left out or, for the scores, have any value.
type Needs struct {
	// HitTaxa is the taxon of each hit.
	HitTaxa bool
	// Scores is the best score, its genomes, and the second score.
	Scores bool
	// Names limits the list of those genomes, unless RunnersUp is set.
	Names index.NameLimit
	// RunnersUp needs Scores too.
	RunnersUp bool
	// Sample is what the model of a sample counts, and Traces the part of that which tells what is present.
	Sample, Traces bool
	// GenomeReads adds to the model the reads that fit each genome best.
	GenomeReads bool
}

// lowestInMargin returns the lowest count that widens a call.
func (r *Rule) lowestInMargin(best int) int { return best - int(r.Margin*float64(best)) }

// lowestListed returns the lowest count whose genomes are listed.
func (r *Rule) lowestListed(best int) int {
	switch {
	case r.RunnersUp:
		return best - slack
	case r.Scores:
		return best
	}
	return best + 1
}
