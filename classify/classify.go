// Package classify turns a read's exact matches into scores for genomes, and
// those into a taxonomic call; and the calls of a sample into its Composition: the
// species and strains that it has, and their shares.
//
// A Classifier has the steps of a call, and package pipelines takes each read through them.
// Score gives the Evidence of one part of an index, Merge joins that of several, and Decide
// makes the call. Parts that are searched apart give the calls of one index, provided that
// each scores the MEMs of them all.
package classify

import (
	"cmp"
	"fmt"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/classify/internal/sample"
	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// Options say how matches become calls. The zero value gives the defaults.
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
}

// Needs say what is wanted besides each call's taxon. What is not wanted may be left out, which is quicker.
type Needs = calls.Needs

// Evidence is what some parts of an index know of a read or a pair.
type Evidence = calls.Evidence

// Joined has the MEMs of some reads in all the parts that they are searched in.
type Joined = calls.Joined

// A Classifier holds the buffers of one goroutine. The evidence and the calls that it
// gives are valid until Begin.
type Classifier struct {
	// Rule has the lengths and the needs that are in force. It must not be changed.
	Rule *calls.Rule

	index      *refindex.Index
	scorer     calls.Scorer
	arena      *calls.Arena
	confidence float64
	calls      []Call
	alone      Joined

	// These serve the composition, and are empty unless that is wanted.
	survey   *sample.Survey
	surveyor *sample.Surveyor
	groups   msengine.Lists[int32]
}

// New returns a classifier for an index. For a composition, it reads the parts that have genomes without a species.
func New(of *refindex.Index, options Options, needs Needs) (*Classifier, error) {
	catalog := of.Catalog()
	rule := calls.Rule{Catalog: catalog, Chance: catalog.ChanceLength(), MinLength: cmp.Or(options.MinLength, catalog.DefaultMinLength()), Margin: options.Margin}
	if err := catalog.CheckLength(rule.MinLength); err != nil {
		return nil, err
	}
	switch {
	case rule.MinLength <= rule.Chance:
		return nil, fmt.Errorf("matches of up to %d bases arise by chance in this index: the minimum length must be greater", rule.Chance)
	case !(0 <= options.Margin && options.Margin <= 1):
		return nil, fmt.Errorf("margin %v is not between 0 and 1", options.Margin)
	case !(0 <= options.Confidence && options.Confidence <= 1):
		return nil, fmt.Errorf("confidence %v is not between 0 and 1", options.Confidence)
	}
	rule.ProbeLength = catalog.ProbeLength(rule.MinLength)
	needs.HitTaxa = needs.HitTaxa || options.Confidence > 0
	model := &Classifier{Rule: &rule, index: of, confidence: options.Confidence}
	if needs.Sample {
		var err error
		if model.survey, err = sample.NewSurvey(of, rule.MinLength, needs); err != nil {
			return nil, err
		}
		if needs = model.survey.Needs; model.survey.HasIndex {
			rule.Groups = model.survey.Organisms
		}
	}
	if needs.RunnersUp || needs.GenomeReads {
		needs.Scores, needs.Names = true, index.AllNames
	}
	rule.Needs = needs
	return model.Clone(), nil
}

// Clone returns a classifier for another goroutine. Both add to the same Composition.
func (c *Classifier) Clone() *Classifier {
	clone := &Classifier{index: c.index, scorer: calls.Scorer{Rule: *c.Rule}, confidence: c.confidence, survey: c.survey}
	clone.Rule, clone.arena = &clone.scorer.Rule, &clone.scorer.Arena
	if c.survey != nil {
		clone.surveyor = c.survey.NewSurveyor()
	}
	return clone
}

// Begin starts a batch, and reuses the memory of the last one.
func (c *Classifier) Begin() { c.arena.Reset() }

// Score returns the evidence that a part has of each read or, with two mates, of each pair. The
// slice is valid until the next call. Only traces need the reads' qualities.
//
// joined is nil if the reads are searched in this part alone.
func (c *Classifier) Score(part *msengine.Part, reads *msengine.Reads, qualities [][]byte, mates int, joined *Joined) []Evidence {
	isAlone := joined == nil
	if isAlone {
		c.alone.MEMs, joined = *part.MEMs(reads, c.Rule.MinLength), &c.alone
	}
	evidence := c.scorer.Score(part, reads, joined, mates, !isAlone && len(part.Place.Spanning) > 0)
	if c.Rule.Traces {
		c.surveyor.Trace(part, reads, qualities, evidence, c.arena)
	}
	return evidence
}

// Merge adds to e what other parts know of the same read or pair.
func (c *Classifier) Merge(e, other *Evidence) error {
	c.arena.Shed()
	return c.arena.Merge(e, other, c.Rule)
}

// Decode reads evidence as its method AppendEncoded wrote it.
func (c *Classifier) Decode(r *record.Reader) Evidence {
	e := c.arena.Decode(r, c.Rule)
	if c.survey != nil && !c.survey.Fits(&e) {
		r.Fail()
	}
	return e
}

// DecodeUnsettled reads evidence as its method AppendUnsettled wrote it.
func (c *Classifier) DecodeUnsettled(r *record.Reader) Evidence {
	return c.arena.DecodeUnsettled(r, c.Rule)
}

// Settle readies evidence that has been merged over all the parts of an index for AppendEncoded.
func (c *Classifier) Settle(e *Evidence) {
	if len(e.Holdings) > 0 {
		c.arena.Settle(e, c.Rule)
	}
}

// DecodeEarlier is Decode and Merge for partial scores of versions 1 to 3. The caller's function
// must pass add the record of one read from each file, with what that file's header says.
func (c *Classifier) DecodeEarlier(each func(add func(r *record.Reader, version int, isPaired, hasMarkers bool) error) error) (Evidence, error) {
	var merged calls.Earlier
	err := each(func(r *record.Reader, version int, isPaired, hasMarkers bool) error {
		err := merged.Add(c.arena, c.Rule, r, version, isPaired, hasMarkers)
		if e := merged.Evidence(c.Rule); c.survey != nil && !c.survey.Fits(&e) {
			r.Fail()
		}
		return err
	})
	return merged.Evidence(c.Rule), err
}
