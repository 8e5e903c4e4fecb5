package classify

import (
	"github.com/dawgma/dawgma/classify/internal/presence"
	"github.com/dawgma/dawgma/refindex"
)

// These are the verdicts of findings.
const (
	// Present says that reads from all over the genome match it well.
	Present = presence.Present
	// Partial says that reads match well over a part of the genome. The finding is
	// present unless that part is small enough to be an element that others share.
	Partial = presence.Partial
	// Relative says that the reads are those of something near, at the identity given.
	Relative = presence.Relative
	// Shared says that another organism explains the reads.
	Shared = presence.Shared
	// TooFew says that there are too few reads to tell.
	TooFew = presence.TooFew
)

// A Finding says whether a species or a genome is in a sample. docs/calls.md has the model.
type Finding = presence.Finding

// Presence has the findings of a sample: its Species and Genomes, with the most reads first.
type Presence struct {
	presence.Findings

	catalog  *refindex.Catalog
	groupOf  []int32 // by genome
	amplicon bool
}

// Presence returns the findings from all that the classifier and its clones have decided on, or
// nil if they were not among its needs. No clone may be at work, and the index must still be open.
//
// amplicon says that the reads are of marker genes or tiled amplicons, whose breadth says nothing.
func (c *Classifier) Presence(amplicon bool) *Presence {
	if c.survey == nil {
		return nil
	}
	return &Presence{c.survey.Judge(amplicon), c.Rule.Catalog, c.survey.GroupOf, amplicon}
}
