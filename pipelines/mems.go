package pipelines

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/index"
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
	// Format is the format of the rows: TSV or Partial.
	Format Format
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// MinLength is the length of the shortest match. A merge takes it from the
	// partial results. One below a pruned index's MinMatch is refindex.ErrPruned.
	MinLength int
	// MaxGenomes is the most genomes that a row names. By default a row names up to 1,000, and only 20 if there are
	// more. The function Each always gets them all.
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
	j := newJob(index, rows, options.Format, options.Threads, options.Progress, options.Each != nil)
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
	j.parameters.MinLength = cmp.Or(options.MinLength, max(DefaultMEMLength, j.catalog.MinMatch))
	need := "a match needs to be printed: lower -l"
	if j.parameters.MinLength == j.catalog.MinMatch {
		need += ", with an index from dawgma build without --min-match"
	}
	j.readStats.require(j.parameters.MinLength, need)
	header := reporting.MEMsHeader
	if options.Positions > 0 {
		header = reporting.MEMsPositionsHeader
	}
	formatter, err := reporting.NewFormatter(j.catalog, reporting.Options{MaxGenomes: options.MaxGenomes})
	if err != nil {
		return err
	}
	return j.stream(ctx, partial.MEMs, header, j.threads, func(w *worker) (_ func(*batch) error, err error) {
		m := &memsWorker{worker: w, options: options, formatter: formatter}
		if j.isMerge() {
			return m.merge, nil
		}
		m.engine, err = msengine.New(j.index)
		return m.match, err
	})
}

type memsWorker struct {
	*worker
	options   MEMsOptions
	formatter *reporting.Formatter
	engine    *msengine.Engine
	mem       reporting.MEM
	kept      []reporting.MEM // These are the current read's, for the caller.

	// These hold what all shards have found in the current read of a merge.
	length  int
	merging []shardMEM
	genomes []uint32
}

func (w *memsWorker) match(b *batch) error {
	matches := w.engine.MEMs(w.pack(b), w.parameters.MinLength)
	for i := range b.reads.Records {
		read := &b.reads.Records[i]
		if w.writesPartial() {
			b.rows = w.encode(b.rows, read, matches.At(i))
			continue
		}
		for _, match := range matches.At(i) {
			w.describe(match)
			w.emit(b, read.ID, &w.mem)
		}
		w.endRead(b, read.ID)
	}
	return nil
}

// describe fills w.mem, and reuses its memory.
func (w *memsWorker) describe(match msengine.Match) {
	names := index.NameLimit(w.options.MaxGenomes)
	if w.delivers || w.writesPartial() {
		names = index.AllNames
	}
	w.mem = reporting.MEM{Start: match.Start, End: match.End, Count: w.engine.Count(match), Genomes: w.mem.Genomes, Positions: w.mem.Positions[:0]}
	w.mem.Genomes, w.mem.Unlisted = w.engine.AppendNamed(w.mem.Genomes[:0], match, names)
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

// encode appends a read's record: its length and, for each MEM, the distance from the last
// one's start, its length, its count and its genomes.
func (w *memsWorker) encode(dst []byte, read *seqio.Record, matches []msengine.Match) []byte {
	w.encoder.Begin(read.ID)
	fields, start := record.Append(w.encoder.Fields, len(read.Seq), len(matches)), 0
	for _, match := range matches {
		w.describe(match)
		fields = record.AppendAscending(record.Append(fields, match.Start-start, match.End-match.Start, w.mem.Count), w.mem.Genomes)
		start = match.Start
	}
	w.encoder.Fields = fields
	return w.encoder.AppendTo(dst)
}

// A shardMEM is a MEM that one shard has found.
type shardMEM reporting.MEM

func (m shardMEM) Bounds() (start, end int) { return m.Start, m.End }

func (w *memsWorker) decode(file int, _ *partial.Header, r *record.Reader) error {
	length := r.Int(seqio.MaxRecordBases)
	if file > 0 && length != w.length {
		return partial.ErrOtherLength
	}
	w.length = length
	var mem shardMEM
	for range r.Count() {
		mem.Start += r.Int(length - mem.Start)
		mem.End = mem.Start + r.Int(length-mem.Start)
		mem.Count = r.Int(1 << 56)
		from := len(w.genomes)
		w.genomes = r.Ascending(w.genomes, len(w.catalog.Genomes))
		mem.Genomes = w.genomes[from:]
		w.merging = append(w.merging, mem)
	}
	return nil
}

// join adds the count and the genomes that another shard has for the same MEM to kept.
func (w *memsWorker) join(kept, same *shardMEM) {
	from := len(w.genomes)
	w.genomes = append(append(w.genomes, kept.Genomes...), same.Genomes...)
	kept.Count += same.Count
	kept.Genomes = w.genomes[from:]
	slices.Sort(kept.Genomes)
}

func (w *memsWorker) merge(b *batch) error {
	for i := range b.block.Len() {
		w.merging, w.genomes = w.merging[:0], w.genomes[:0]
		if err := b.block.Each(i, w.decode); err != nil {
			return err
		}
		id, mems := b.block.ID(i), msengine.Maximal(w.merging, w.join)
		for m := range mems {
			w.emit(b, id, (*reporting.MEM)(&mems[m]))
		}
		w.endRead(b, id)
		b.totals.Reads++
		b.totals.Bases += w.length
	}
	return nil
}
