package pipelines

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// DefaultMEMLength is the length of the shortest match that MEMs gives by default.
// On a pruned index, the default is no less than its MinMatch.
const DefaultMEMLength = 20

// MEMsOptions steer MEMs. The zero value gives the command's defaults.
type MEMsOptions struct {
	// Format is that of the rows: TSV or Partial.
	Format Format
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// MinLength is the length of the shortest match. A merge takes it from the
	// partial results. One below a pruned index's MinMatch is refindex.ErrPruned.
	MinLength int
	// MaxGenomes, if positive, is the most genomes that a row names. Each gets all.
	MaxGenomes int
	// Positions is the most places to give of each match. It needs all shards open.
	Positions int
	// Each, if set, gets every read's matches, even if it has none, in input order
	// and on the goroutine that called MEMs. It may keep them. An error from it
	// ends the query.
	Each func(id string, mems []reporting.MEM) error
	// Progress, if set, is called on that goroutine too.
	Progress ProgressFunc
}

// MEMs finds the maximal exact matches of each read or mate: those that no other
// of its matches contains. It writes a row for each unless rows is nil.
func MEMs(ctx context.Context, index *refindex.Index, input Input, rows io.Writer, options MEMsOptions) (Totals, error) {
	j := &job{index: index, rows: rows, format: options.Format, threads: options.Threads, progress: options.Progress, delivers: options.Each != nil}
	err := j.do(ctx, input, query{merges: partial.MEMs, run: func() error { return j.findMEMs(ctx, options) }})
	return j.totals, err
}

func (j *job) findMEMs(ctx context.Context, options MEMsOptions) error {
	switch {
	case options.MinLength < 0 || options.Positions < 0:
		return errors.New("the minimum length and the number of positions cannot be negative")
	case options.Positions > 0 && (j.isMerge() || j.writesPartial()):
		return errors.New("partial results hold no positions")
	}
	if err := j.checkMinLength(options.MinLength); err != nil {
		return err
	}
	j.parameters.MinLength = cmp.Or(options.MinLength, max(DefaultMEMLength, j.index.MinMatch()))
	need := "a match needs to be printed: lower -l"
	if j.parameters.MinLength == j.index.MinMatch() {
		need += ", with an index from dawgma build without --min-match"
	}
	j.census.require(j.parameters.MinLength, need)
	header := reporting.MEMsHeader
	if options.Positions > 0 {
		header = reporting.MEMsPositionsHeader
	}
	formatter, err := reporting.NewFormatterWith(j.index, reporting.Options{MaxGenomes: options.MaxGenomes})
	if err != nil {
		return err
	}
	if err := shards.Of(j.index).Load(); err != nil {
		return err
	}
	return j.stream(ctx, partial.MEMs, header, j.workers(func(w *worker) func(*batch) error {
		m := &memsWorker{worker: w, options: options, formatter: formatter}
		if j.isMerge() {
			m.merger.genomeCount = len(shards.Of(j.index).Genomes)
			return m.merge
		}
		m.engine = msengine.New(j.index)
		return m.match
	}))
}

type memsWorker struct {
	*worker
	options   MEMsOptions
	formatter *reporting.Formatter
	engine    *msengine.Engine
	merger    matchMerger
	mem       reporting.MEM
	kept      []reporting.MEM // These are the current read's, for the caller.
}

func (w *memsWorker) match(b *batch) error {
	matches := w.engine.MEMs(w.pack(b), w.parameters.MinLength)
	for i := range b.reads.Records {
		record := &b.reads.Records[i]
		if w.writesPartial() {
			b.rows = w.encodeMatches(b.rows, record, matches.At(i), w.engine)
			continue
		}
		for _, match := range matches.At(i) {
			w.describe(match)
			w.emit(b, record.ID, &w.mem)
		}
		w.endRead(b, record.ID)
	}
	return nil
}

// describe fills w.mem, and reuses its memory.
func (w *memsWorker) describe(match msengine.Match) {
	w.mem = reporting.MEM{
		Start: match.Start, End: match.End, Count: w.engine.Count(match),
		Genomes: w.engine.AppendGenomes(w.mem.Genomes[:0], match), Positions: w.mem.Positions[:0],
	}
	if w.options.Positions == 0 {
		return
	}
	for at := range w.engine.Occurrences(match) {
		w.mem.Positions = append(w.mem.Positions, at)
		if len(w.mem.Positions) == w.options.Positions {
			break
		}
	}
}

// emit gives a match as a row, keeps it for endRead, or both.
func (w *memsWorker) emit(b *batch, id []byte, mem *reporting.MEM) {
	if w.rows != nil {
		b.rows = w.formatter.AppendMEM(b.rows, id, mem)
	}
	if w.delivers {
		kept := *mem
		kept.Genomes = slices.Clone(mem.Genomes)
		kept.Positions = slices.Clone(mem.Positions)
		w.kept = append(w.kept, kept)
	}
}

func (w *memsWorker) endRead(b *batch, id []byte) {
	if w.delivers {
		deliver(b, w.options.Each, id, w.kept)
		w.kept = nil
	}
}

func (w *memsWorker) merge(b *batch) error {
	for i := range b.block.Len() {
		id, err := w.merger.merge(&b.block, i)
		if err != nil {
			return err
		}
		for m := range w.merger.mems {
			w.emit(b, id, &w.merger.mems[m])
		}
		w.endRead(b, id)
		b.totals.Reads++
		b.totals.Bases += w.merger.length
	}
	return nil
}
