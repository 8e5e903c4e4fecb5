package pipelines

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/fileio/spool"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/pipelines/internal/routed"
	"github.com/dawgma/dawgma/refindex"
)

// SearchAhead lets several samples share the two readings of each part of a
// database that does not fit in memory. It searches all their reads now. Classify
// must then be called on each of them, in the same order and with the same options,
// and only writes the results. The Outputs given here need no writers. A fault in
// the reads of a later sample than the first is an error of Classify from that one on.
//
// release gives back the temporary file. With any other index, SearchAhead does nothing.
func SearchAhead(ctx context.Context, index *refindex.Index, samples []*Reads, options ClassifyOptions) (release func(), err error) {
	j := &job{index: index, format: options.Format, rows: io.Discard, threads: max(cmp.Or(options.Threads, runtime.GOMAXPROCS(0)), 1)}
	c := &classifyJob{job: j, options: options}
	if len(samples) > 0 {
		err = c.prepareAhead(samples)
	}
	if err != nil || !c.plan.InTurn {
		return func() {}, err
	}
	a, err := c.searchAhead(ctx, samples)
	if err != nil {
		return func() {}, blameContext(ctx, err)
	}
	return a.spool.Close, nil
}

// prepareAhead plans the search, and finds the mistakes that would waste it.
func (c *classifyJob) prepareAhead(samples []*Reads) error {
	if _, err := c.planSearch(); err != nil || !c.plan.InTurn {
		return err
	}
	c.parameters.MinQuality = samples[0].MinQuality
	_, taxaErr := c.chooseTaxa(c.options.Taxa)
	if err := cmp.Or(shards.Of(c.index).Err(), c.checkMinLength(c.options.Rule.MinLength), taxaErr); err != nil {
		return err
	}
	for i, reads := range samples {
		if reads.MinQuality != c.parameters.MinQuality || reads.waiting != nil || slices.Contains(samples[:i], reads) {
			return errors.New("samples that are searched together must differ, and have the same MinQuality")
		}
		if err := reads.open(true); err != nil {
			return err
		}
	}
	return nil
}

// A searchAhead is the search of some samples in one part at a time. Package routed
// describes its passes.
type searchAhead struct {
	set       *shards.Set
	options   routed.Options
	keep      seqio.Keep
	spool     *routed.Spool
	searchers []*routed.Searcher
	step      func(name string, done, total int)

	samples     []*waitingSample
	reads       int
	spoolFailed bool
}

// A waitingSample has its reads and their evidence in the spool.
type waitingSample struct {
	*searchAhead
	batches, left int
	fault         error // It is that of the reads of this sample, or of one before it.
}

// searchAhead makes all passes but the last, and leaves each sample waiting for it.
func (c *classifyJob) searchAhead(ctx context.Context, samples []*Reads) (_ *searchAhead, err error) {
	a := &searchAhead{set: shards.Of(c.index), options: c.routedOptions(), keep: c.keep(), step: c.options.Step}
	if a.step == nil {
		a.step = func(string, int, int) {}
	}
	classifier, err := classify.New(routed.NewView(c.index), a.options.Rule)
	if err != nil {
		return nil, err
	}
	for _, reads := range samples {
		reads.reader.SetWorkers(c.plan.Decoders)
		reads.census.requireCalls(classifier, a.options.Rule)
	}
	for range c.plan.Threads {
		searcher, err := routed.NewSearcher(c.index, a.options)
		if err != nil {
			return nil, err
		}
		a.searchers = append(a.searchers, searcher)
	}
	a.spool, err = routed.NewSpool(c.options.TempDir, len(a.set.Open))
	if err != nil {
		return nil, err
	}
	passes := []func() error{
		func() error { return a.route(ctx, samples) },
		func() error { return a.visit(ctx, "searching parts", routed.Alone, routed.Match) },
		func() error { return a.pass(ctx, a.spool.TakeMatches, join, a.spool.PutJoined) },
		func() error { return a.visit(ctx, "scoring reads of several parts", routed.Credit) },
		func() error { return a.pass(ctx, a.spool.TakeCredits, (*routed.Searcher).Merge, a.spool.PutMerged) },
	}
	for _, pass := range passes {
		err = pass()
		if err == nil {
			err = a.spool.Flush()
		}
		if err != nil {
			a.spool.Close()
			return nil, err
		}
	}
	for i, reads := range samples {
		reads.waiting = a.samples[i]
	}
	a.searchers = nil
	return a, nil
}

// keep returns how much of each record the outputs need.
func (c *classifyJob) keep() (keep seqio.Keep) {
	for _, output := range c.options.Outputs {
		switch {
		case selections[output.Content] == nil:
		case output.BAM:
			return seqio.KeepAll
		default:
			keep = seqio.KeepText
		}
	}
	return keep
}

func (a *searchAhead) route(ctx context.Context, samples []*Reads) (err error) {
	voters := make([]*router.Voter, len(a.searchers))
	if !a.options.Exhaustive {
		mapped, err := a.set.Database().MapRouter(true)
		if err != nil {
			return err
		}
		defer mapped.Close() //nolint:errcheck // It is only read.
		for i := range voters {
			voters[i] = mapped.NewVoter()
		}
	}
	var fault error
	for i, reads := range samples {
		sample := &waitingSample{searchAhead: a}
		a.samples = append(a.samples, sample)
		if fault == nil {
			fault = sample.route(ctx, reads, voters)
		}
		// The samples before a bad one are still written, as they are when each is searched alone.
		if fault != nil && (i == 0 || ctx.Err() != nil || a.spoolFailed) {
			return fault
		}
		sample.fault = fault
	}
	return nil
}

func (s *waitingSample) route(ctx context.Context, reads *Reads, voters []*router.Voter) error {
	a := s.searchAhead
	defer reads.close()
	defer context.AfterFunc(ctx, reads.close)()
	// What Classify will ask of the start of the input must be noted before it is gone.
	if _, err := reads.isPaired(); err != nil {
		return err
	}
	if a.keep == seqio.KeepAll {
		if _, err := reads.reader.BAMHeader(); err != nil {
			return err
		}
	}
	stages := Stages[batch]{
		Read: func(b *batch) error { return reads.reader.Next(&b.reads) },
		Write: func(b *batch) error {
			s.batches++
			s.left++
			a.reads += len(b.reads.Records)
			a.step("routing reads", a.reads, 0)
			err := a.spool.PutRouted(&b.routed, b.stored)
			a.spoolFailed = err != nil
			return err
		},
	}
	for i, searcher := range a.searchers {
		w := &classifyWorker{worker: &worker{job: &job{census: reads.census}}}
		w.parameters.MinQuality = reads.MinQuality
		stages.Workers = append(stages.Workers, func(b *batch) error {
			searcher.Route(&b.routed, voters[i], w.pack(b), w.qualitiesOf(b), b.reads.Paired)
			b.rows = b.reads.Store(b.rows[:0], a.keep)
			words, start := spool.Begin(b.stored[:0])
			b.stored = spool.End(spool.AppendBytes(words, b.rows), start)
			return nil
		})
	}
	return run(ctx, stages, reads.close)
}

// visit maps in turn each part that has requests of the given rounds, and answers them.
func (a *searchAhead) visit(ctx context.Context, step string, rounds ...routed.Round) error {
	for number, part := range a.set.Open {
		a.step(step, number, len(a.set.Open))
		if !a.spool.HasRequests(number, rounds...) {
			continue
		}
		err := part.Visit(func(loaded *shards.Shard) error {
			for _, round := range rounds {
				if err := a.answer(ctx, loaded, number, round); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (a *searchAhead) answer(ctx context.Context, part *shards.Shard, number int, round routed.Round) error {
	type exchange struct{ requests, replies []uint32 }
	stages := Stages[exchange]{
		Read: func(e *exchange) (err error) {
			e.requests, err = a.spool.TakeRequests(e.requests, number, round)
			return err
		},
		Write: func(e *exchange) error { return a.spool.PutReplies(e.replies, number, round) },
	}
	for _, searcher := range a.searchers {
		stages.Workers = append(stages.Workers, func(e *exchange) error {
			e.replies = searcher.Answer(e.replies[:0], part, round, e.requests)
			return nil
		})
	}
	return run(ctx, stages, func() {})
}

func join(searcher *routed.Searcher, b *routed.Block) error {
	searcher.Join(b)
	return nil
}

// pass takes every block of the fragments with several parts through some work.
func (a *searchAhead) pass(ctx context.Context, take func(*routed.Block) error, work func(*routed.Searcher, *routed.Block) error, put func(*routed.Block) error) error {
	stages := Stages[routed.Block]{Read: take, Write: put}
	for _, searcher := range a.searchers {
		stages.Workers = append(stages.Workers, func(b *routed.Block) error { return work(searcher, b) })
	}
	return run(ctx, stages, func() {})
}

// check refuses a job that the sample was not searched for, or that comes out of turn.
func (s *waitingSample) check(c *classifyJob) error {
	wanted := c.routedOptions()
	wanted.Genomes = wanted.Genomes || s.options.Genomes
	switch {
	case s.fault != nil:
		return s.fault
	case shards.Of(c.index) != s.set || wanted != s.options || c.keep() > s.keep || c.writesPartial():
		return errors.New("these reads were searched ahead with another index or other options")
	case slices.ContainsFunc(s.samples[:slices.Index(s.samples, s)], func(earlier *waitingSample) bool { return earlier.left > 0 }):
		return errors.New("samples that were searched ahead must be classified in the same order")
	}
	return nil
}

// read fills a batch for the last pass.
func (s *waitingSample) read(b *batch) (err error) {
	if s.left == 0 {
		return io.EOF
	}
	s.left--
	b.reads.Share = 1 - float64(s.left)/float64(s.batches)
	b.stored, err = s.spool.TakeAnswered(&b.routed, b.stored)
	return err
}

// restoreReads gives a batch from the spool its records.
func (b *batch) restoreReads() {
	stored, _ := spool.CutBytes(b.stored[1:])
	b.reads.Restore(stored)
}
