package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/pipelines/internal/pool"
	"github.com/dawgma/dawgma/pipelines/internal/search"
	"github.com/dawgma/dawgma/refindex"
)

// SearchAhead searches the reads of several samples together, in a database that does not fit in memory. Each part is
// then read from disk at most twice in all, and not twice for each sample. With any other index, SearchAhead does
// nothing.
//
// Classify must then be called on each sample, in the same order and with the same options, and only writes the
// results. The Outputs given here need no writers. If the reads of the first sample are faulty, SearchAhead fails. If
// those of a later one are, Classify returns the error for that sample and for all that follow it.
//
// release removes the temporary file, and is to be called after the last Classify.
func SearchAhead(ctx context.Context, index *refindex.Index, samples []*Reads, options ClassifyOptions) (release func(), err error) {
	threads := max(cmp.Or(options.Threads, runtime.GOMAXPROCS(0)), 1)
	c := &classifyJob{job: newJob(index, io.Discard, options.Format, threads, nil, false), options: options}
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

// prepareAhead plans the search. It also checks the samples, so that a mistake is reported before the long search and
// not after it.
func (c *classifyJob) prepareAhead(samples []*Reads) error {
	if err := c.prepare(); err != nil || !c.plan.InTurn {
		return err
	}
	c.parameters.MinQuality = samples[0].MinQuality
	if err := c.index.Parts().Err(); err != nil {
		return err
	}
	for i, reads := range samples {
		if err := c.checkInTurn(reads); err != nil {
			return err
		}
		if reads.MinQuality != c.parameters.MinQuality || reads.waiting != nil || slices.Contains(samples[:i], reads) {
			return errors.New("samples that are searched together must differ, and have the same MinQuality")
		}
		if err := reads.open(true); err != nil {
			return err
		}
	}
	return nil
}

// checkInTurn refuses a live run, and reads that are split by barcode, where the parts must be mapped in turn. Such a
// search gives no result until all the reads have come.
func (c *classifyJob) checkInTurn(reads *Reads) error {
	if c.options.Live == nil && !reads.Watch && !reads.isShare {
		return nil
	}
	return fmt.Errorf("%w: a live run, and reads that are split by their barcodes' tags, need the whole database in memory: "+
		"allow it %s more than the search takes, or give finished files with one barcode each", mem.ErrLimit, humanize.Bytes(uint64(c.routedDatabase().Bytes())))
}

// A searchAhead searches some samples in one part at a time. Their reads and evidence wait in a spool, which is a
// temporary file.
type searchAhead struct {
	of        *classifyJob
	keep      seqio.Keep
	spool     *search.Spool
	searchers []*search.Searcher
	step      func(name string, done, total int)

	samples     []*waitingSample
	reads       int
	spoolFailed bool
}

// A waitingSample has its reads and their evidence in the spool.
type waitingSample struct {
	*searchAhead
	blocks, left int
	fault        error // It is the error in reading this sample, or one before it.
}

// searchAhead routes and scores all the reads of the samples. It sets Reads.waiting in each, from which Classify later
// makes the calls and writes the outputs.
func (c *classifyJob) searchAhead(ctx context.Context, samples []*Reads) (_ *searchAhead, err error) {
	a := &searchAhead{of: c, keep: c.keep(), step: c.options.Step}
	if a.step == nil {
		a.step = func(string, int, int) {}
	}
	for _, reads := range samples {
		reads.reader.SetWorkers(c.plan.Decoders)
		reads.readStats.requireCalls(c.classifier, c.options.Rule.MinLength)
		if a.keep >= seqio.KeepText {
			reads.reader.RequireMatesTogether()
		}
	}
	for range c.plan.Threads {
		a.searchers = append(a.searchers, search.NewSearcher(c.index.Parts(), c.classifier.Clone(), c.plan))
	}
	if a.spool, err = search.NewSpool(c.options.TempDir, len(c.index.Parts())); err != nil {
		return nil, err
	}
	if err = a.route(ctx, samples); err == nil {
		err = a.spool.Search(ctx, search.Visit{Searchers: a.searchers, MinQuality: c.parameters.MinQuality, Step: a.step})
	}
	if err != nil {
		a.spool.Close()
		return nil, err
	}
	for i, reads := range samples {
		reads.waiting = a.samples[i]
	}
	a.searchers = nil
	return a, nil
}

// keep returns how much of each record the outputs need.
func (c *classifyJob) keep() (keep seqio.Keep) {
	if c.sortsReads() {
		return seqio.KeepAll
	}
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
	if !a.of.options.Exhaustive {
		mapped, err := a.of.routedDatabase().MapRouter(true)
		if err != nil {
			return err
		}
		defer mapped.Close() //nolint:errcheck // It is only read.
		for i := range voters {
			voters[i] = mapped.NewVoter(a.of.routedDatabase().Splits())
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
	// Classify will ask whether the reads are paired, and for their BAM header. The reader can tell only at the start,
	// so both are asked now and remembered.
	if _, err := reads.isPaired(); err != nil {
		return err
	}
	if a.keep == seqio.KeepAll {
		if _, err := reads.reader.BAMHeader(); err != nil {
			return err
		}
	}
	stages := pool.Stages[batch]{
		Read: func(b *batch) error { return reads.reader.Next(&b.reads) },
		Write: func(b *batch) error {
			a.reads += len(b.reads.Records)
			a.step("routing reads", a.reads, 0)
			blocks, err := a.spool.PutRouted(&b.parcel)
			s.blocks += blocks
			s.left += blocks
			a.spoolFailed = err != nil
			return err
		},
	}
	for i, searcher := range a.searchers {
		w, block := &worker{job: &job{readStats: reads.readStats, host: a.of.options.Host}}, new(search.Block)
		w.parameters.MinQuality = reads.MinQuality
		stages.Workers = append(stages.Workers, func(b *batch) error {
			w.fillBlock(block, b, a.of.classifier.Rule.Traces)
			b.parcel.Reset(searcher)
			searcher.Route(block, &b.parcel, voters[i])
			b.parcel.Seal(block, func(dst []byte, from, to int) []byte { return b.reads.Store(dst, from, to, a.keep) })
			return nil
		})
	}
	return pool.Run(ctx, stages, reads.close)
}

// check refuses a job that the sample was not searched for, or that comes out of turn.
func (s *waitingSample) check(c *classifyJob) error {
	searched, wanted := *s.of.classifier.Rule, *c.classifier.Rule
	// It does no harm that more was found than is wanted.
	wanted.HitTaxa = wanted.HitTaxa || searched.HitTaxa
	wanted.Scores = wanted.Scores || searched.Scores
	wanted.RunnersUp = wanted.RunnersUp || searched.RunnersUp
	isOther := wanted != searched || c.options.Exhaustive != s.of.options.Exhaustive || c.parameters.MinQuality != s.of.parameters.MinQuality || c.options.Host != s.of.options.Host
	switch {
	case s.fault != nil:
		return s.fault
	case c.index != s.of.index || isOther || c.keep() > s.keep || c.writesPartial():
		return errors.New("these reads were searched ahead with another index or other options")
	case slices.ContainsFunc(s.samples[:slices.Index(s.samples, s)], func(earlier *waitingSample) bool { return earlier.left > 0 }):
		return errors.New("samples that were searched ahead must be classified in the same order")
	}
	return nil
}

// read fills a batch with the sample's next block of reads and evidence from the spool.
func (s *waitingSample) read(b *batch) error {
	if s.left == 0 {
		return io.EOF
	}
	s.left--
	b.reads.Share = 1 - float64(s.left)/float64(s.blocks)
	return s.spool.TakeBlock(&b.parcel)
}
