package pipelines

import (
	"context"

	"github.com/dawgma/dawgma/classify"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/routed"
)

// planSearch settles the job's memory and workers, and reports whether it routes
// reads. One part needs no routing, and a database among shards gets none.
func (c *classifyJob) planSearch() (routes bool, err error) {
	c.plan = routed.MemoryPlan{Threads: c.threads}
	if c.waiting != nil {
		if err := c.waiting.check(c); err != nil {
			return false, err
		}
	}
	database := shards.Of(c.index).Database()
	if database == nil || c.isMerge() || c.writesPartial() {
		return false, nil
	}
	c.plan, err = routed.PlanMemory(database, c.options.MaxMemory, c.threads)
	if c.reads != nil {
		c.reads.SetWorkers(c.plan.Decoders)
	}
	return len(database.Parts) > 1, err
}

func (c *classifyJob) routedOptions() routed.Options {
	return routed.Options{
		Rule: c.rule(), MinQuality: c.parameters.MinQuality, Exhaustive: c.options.Exhaustive,
		Genomes: !c.needsOnlyTaxa(), Sketches: c.needsPresence(),
	}
}

// beginRouting readies the workers. If the parts must be taken in turn, and that has
// not been done, it searches all the reads now. release gives back their spool.
func (c *classifyJob) beginRouting(ctx context.Context, workers []*classifyWorker) (release func(), err error) {
	release = func() {}
	for _, w := range workers {
		w.searcher, err = routed.NewSearcher(c.index, c.routedOptions())
		if err != nil {
			return release, err
		}
	}
	switch {
	case c.waiting != nil:
		return release, nil
	case c.plan.InTurn:
		ahead, err := c.searchAhead(ctx, []*Reads{c.source})
		if err != nil {
			return release, err
		}
		c.waiting = c.source.waiting
		return ahead.spool.Close, nil
	}
	c.reads.SetBatchBytes(c.plan.BatchBytes)
	if c.options.Exhaustive {
		return release, nil
	}
	loaded, err := shards.Of(c.index).Database().LoadRouter()
	for i := 0; i < len(workers) && err == nil; i++ {
		workers[i].voter = loaded.NewVoter()
	}
	return release, err
}

// routing holds a worker's means to search a database.
type routing struct {
	searcher *routed.Searcher // It is nil unless reads are routed.
	voter    *router.Voter
}

// classifyRouted searches a batch in its parts, unless it comes from the spool with
// their replies, and decides on it.
func (w *classifyWorker) classifyRouted(b *batch) (err error) {
	var evidence []classify.Evidence
	var sketches *msengine.Lists[classify.Sketch]
	if w.waiting != nil {
		b.restoreReads()
		evidence, sketches = w.searcher.Gather(&b.routed)
	} else {
		evidence, sketches, err = w.searcher.Search(w.voter, w.pack(b), w.qualitiesOf(b), b.reads.Paired)
	}
	if err != nil {
		return err
	}
	calls := w.classifier.Decide(evidence)
	b.totals.Bases = 0
	for i := range calls {
		b.totals.Bases += calls[i].Length()
		if w.surveyor == nil {
			continue
		}
		if err := w.surveyor.AddSketches(&evidence[i], sketches.At(i)); err != nil {
			return err
		}
	}
	return w.emitAll(b, calls)
}
