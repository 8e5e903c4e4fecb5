package pipelines

import (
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

var errOtherLength = errors.New("the read has another length here: the results are from different reads")

// MSOptions steer MS. The zero value gives the command's defaults.
type MSOptions struct {
	// Format is that of the rows: TSV, SPUMONI, BedGraph or Partial.
	Format Format
	// Threads is the number of workers. The default is one for each usable CPU.
	Threads int
	// Each, if set, gets every read's values in input order, on the goroutine
	// that called MS. It may keep them. An error from it ends the query.
	Each func(id string, ms []int32) error
	// Progress, if set, is called on that goroutine too.
	Progress ProgressFunc
}

// MS finds the matching statistics of each read or mate: for each base, the
// length of the longest match that starts there. It writes them unless rows is nil.
// A pruned index gives 0 in place of each value below its MinMatch.
func MS(ctx context.Context, index *refindex.Index, input Input, rows io.Writer, options MSOptions) (Totals, error) {
	j := &job{index: index, rows: rows, format: options.Format, threads: options.Threads, progress: options.Progress, delivers: options.Each != nil}
	header, appendRow := reporting.MSHeader, reporting.AppendMS
	switch options.Format {
	case SPUMONI:
		header, appendRow = "", reporting.AppendSPUMONI
	case BedGraph:
		header, appendRow = reporting.BedGraphHeader, reporting.AppendBedGraph
	}
	newStage := func(w *worker) func(*batch) error {
		m := &msWorker{worker: w, appendRow: appendRow, each: options.Each}
		if j.isMerge() {
			return m.merge
		}
		if j.writesPartial() {
			m.appendRow = m.encode
		}
		m.engine = msengine.New(index)
		return m.match
	}
	err := j.do(ctx, input, query{formats: []Format{SPUMONI, BedGraph}, merges: partial.MS, run: func() error {
		if err := shards.Of(index).Load(); err != nil {
			return err
		}
		j.census.require(index.MinMatch(), "a match needs in this pruned index: use one from dawgma build without --min-match")
		return j.stream(ctx, partial.MS, header, j.workers(newStage))
	}})
	return j.totals, err
}

type msWorker struct {
	*worker
	engine    *msengine.Engine
	appendRow func(dst, id []byte, ms []int32) []byte
	each      func(id string, ms []int32) error
	merged    []int32
}

func (w *msWorker) match(b *batch) error {
	profiles := w.engine.MS(w.pack(b))
	for i := range b.reads.Records {
		w.emit(b, b.reads.Records[i].ID, profiles.At(i))
	}
	return nil
}

// emit gives a read's statistics as a row, as a value, or both.
func (w *msWorker) emit(b *batch, id []byte, ms []int32) {
	if w.rows != nil {
		b.rows = w.appendRow(b.rows, id, ms)
	}
	if w.each != nil {
		deliver(b, w.each, id, slices.Clone(ms))
	}
}

// encode stores how far each match ends after the last, which is mostly 0 or 1.
// Ends never fall, so a 0 from a pruned index is stored as the rest of the last
// match. That is below MinMatch too, and merge makes it 0 again.
func (w *msWorker) encode(dst, id []byte, ms []int32) []byte {
	w.encoder.Begin(id)
	w.encoder.Put(len(ms))
	end := 0
	for i, length := range ms {
		step := max(i+int(length)-end, 0)
		w.encoder.Put(step)
		end += step
	}
	return w.encoder.AppendTo(dst)
}

func (w *msWorker) merge(b *batch) error {
	for i := range b.block.Len() {
		id, err := b.block.Each(i, w.decode)
		if err != nil {
			return err
		}
		zeroBelow(w.merged, w.index.MinMatch())
		w.emit(b, id, w.merged)
		b.totals.Reads++
		b.totals.Bases += len(w.merged)
	}
	return nil
}

func zeroBelow(ms []int32, least int) {
	if least == 0 {
		return
	}
	for i, length := range ms {
		if int(length) < least {
			ms[i] = 0
		}
	}
}

// decode keeps the greatest value of any shard at each base.
func (w *msWorker) decode(file int, r *partial.Record) error {
	length := r.Count()
	if file == 0 {
		w.merged = append(w.merged[:0], make([]int32, length)...)
	} else if length != len(w.merged) {
		return errOtherLength
	}
	end := 0
	for i, longest := range w.merged {
		end += r.Int(length - end)
		w.merged[i] = max(longest, int32(end-i))
	}
	return nil
}
