package pipelines

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/classify"
)

// needsPresence reports whether the job must find what is present.
func (c *classifyJob) needsPresence() bool {
	return c.options.Presence || c.options.PresentOnly || c.wants(PresenceTable)
}

func (c *classifyJob) wants(content Content) bool {
	return slices.ContainsFunc(c.options.Outputs, func(o Output) bool { return o.Content == content })
}

// beginSurvey gives each worker a surveyor, if the job needs them.
func (c *classifyJob) beginSurvey(workers []*classifyWorker) (err error) {
	switch {
	case c.options.PresentOnly && c.writesPartial():
		return errors.New("a partial result has no abundances to limit")
	case c.options.Amplicon && c.writesPartial():
		return errors.New("a partial result is the same for amplicons: give that option to the merge")
	case c.options.Amplicon && !c.needsPresence() && !c.needsAbundances():
		return errors.New("the option for amplicons changes only presence and abundances, which nothing asks for")
	case !c.needsPresence():
		return nil
	case c.isMerge() && c.partials.Unsketched() != "":
		return fmt.Errorf("%s lacks what presence needs: repeat the second round of classify on its shard with --for-presence", c.partials.Unsketched())
	}
	c.survey, err = classify.NewSurvey(workers[0].classifier)
	if err != nil {
		return err
	}
	c.survey.Amplicon = c.options.Amplicon
	c.sketched = c.writesPartial() && c.options.Matches != nil
	for _, w := range workers {
		w.surveyor = c.survey.NewSurveyor()
	}
	return nil
}

// keepPresence also warns if the findings may be wrong for want of an option.
func (c *classifyJob) keepPresence(presence *classify.Presence) {
	c.presence = presence
	if presence.LooksLikeAmplicons {
		c.warn("most reads lie on a few short stretches: if they are amplicons, give --amplicon")
	}
}

// qualitiesOf returns those of each read of a batch.
func (w *classifyWorker) qualitiesOf(b *batch) [][]byte {
	w.qualities = w.qualities[:0]
	for i := range b.reads.Records {
		w.qualities = append(w.qualities, b.reads.Records[i].Qual)
	}
	return w.qualities
}
