package classify

import (
	"github.com/dawgma/dawgma/classify/internal/sample"
	"github.com/dawgma/dawgma/classify/internal/strains"
)

// MostStrains is how many the model tells apart in one species.
const MostStrains = strains.MostStrains

// These are the verdicts of findings and organisms.
const (
	// Present says that reads from all over the genome match it well.
	Present = sample.Present
	// Partial says that reads match well over a part of the genome. The finding is
	// present unless that part is small enough to be an element that others share.
	Partial = sample.Partial
	// NewLineage says that a strain is present, but is near none of its species' genomes.
	NewLineage = sample.NewLineage
	// Relative says that the reads are those of something near, at the identity given.
	Relative = sample.Relative
	// Shared says that another organism explains the reads.
	Shared = sample.Shared
	// TooFew says that there are too few reads to tell.
	TooFew = sample.TooFew
)

// A Composition has the Species of a sample with their strains, its Relatives, and what is Unknown.
// docs/calls.md has the model.
type Composition = sample.Composition

// An Organism is a species, a strain or a relative in a sample.
type Organism = sample.Organism

// A Finding says whether a species or a genome is in a sample.
type Finding = sample.Finding

// SampleOptions say how the reads of a sample are judged. The zero value gives the defaults.
type SampleOptions = sample.Options

// A Sorter tells which strains of a Composition a fragment may come from.
type Sorter = sample.Sorter

// Composition returns that of all that the classifier and its clones have decided on. Sample must be
// among its needs. No clone may be at work, and the index must still be open.
func (c *Classifier) Composition(options SampleOptions) (*Composition, error) {
	return c.survey.Judge(options)
}

// HasIndex reports whether the composition's strains come from the sites of the index. Otherwise
// they are the genomes that fit the reads best, which is rougher.
func (c *Classifier) HasIndex() bool { return c.survey.HasIndex }
