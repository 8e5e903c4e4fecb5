package pipelines

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// MSOptions steer MS. The zero value gives the command's defaults.
type MSOptions struct {
	// Format is the format of the rows: TSV, SPUMONI, BedGraph, Summary or Partial.
	Format Format
	// MinLength serves the format Summary, which gives the share of bases in matches of at least that length. The
	// default is the shortest match that counts in a call.
	MinLength int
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
	j := newJob(index, rows, options.Format, options.Threads, options.Progress, options.Each != nil)
	header, appendRow := reporting.MSHeader, reporting.AppendMS
	switch options.Format {
	case SPUMONI:
		header, appendRow = "", reporting.AppendSPUMONI
	case BedGraph:
		header, appendRow = reporting.BedGraphHeader, reporting.AppendBedGraph
	case Summary:
		minLength := cmp.Or(options.MinLength, j.catalog.DefaultMinLength())
		header, appendRow = reporting.MSSummaryHeader, func(dst, id []byte, ms []int32, _ reporting.Spill) []byte {
			return reporting.AppendMSSummary(dst, id, ms, minLength)
		}
	}
	newStage := func(w *worker) (_ func(*batch) error, err error) {
		m := &msWorker{worker: w, appendRow: appendRow, each: options.Each}
		if j.isMerge() {
			return m.merge, nil
		}
		if j.writesPartial() {
			m.appendRow = m.encode
		}
		m.engine, err = msengine.New(index)
		return m.match, err
	}
	err := j.do(ctx, input, query{formats: []Format{SPUMONI, BedGraph, Summary}, merges: partial.MS, run: func() error {
		if err := j.checkMinLength(options.MinLength); err != nil {
			return err
		}
		j.readStats.require(j.catalog.MinMatch, "a match needs in this pruned index: use one from dawgma build without --min-match")
		return j.stream(ctx, partial.MS, header, j.threads, newStage)
	}})
	return j.totals, err
}

type msWorker struct {
	*worker
	engine    *msengine.Engine
	appendRow func(dst, id []byte, ms []int32, spill reporting.Spill) []byte
	each      func(id string, ms []int32) error
	merged    []int32
}

func (w *msWorker) match(b *batch) error {
	profiles := w.engine.MS(w.pack(b))
	if len(profiles.Items) > mostBasesAsText && w.rows != nil && w.each == nil && w.format != Summary && !w.writesPartial() {
		taken := *profiles
		*profiles = msengine.Lists[int32]{}
		b.deliveries = append(b.deliveries, func() error { return w.writeInPieces(b, &taken) })
		return nil
	}
	for i := range b.reads.Records {
		w.emit(b, w.nameOf(b, i), profiles.At(i))
	}
	return nil
}

// nameOf returns the name of read i. bedGraph would take two sequences of one name for one, so there such mates get /1
// and /2.
func (w *msWorker) nameOf(b *batch, i int) []byte {
	var id []byte
	mate := 0
	if w.isMerge() {
		if id = b.block.ID(i); w.parameters.Paired && i^1 < b.block.Len() && bytes.Equal(id, b.block.ID(i^1)) {
			mate = 1 + i%2
		}
	} else if id = b.reads.Records[i].ID; w.format == BedGraph {
		mate = b.reads.UnmarkedMate(i)
	}
	if mate == 0 || w.format != BedGraph {
		return id
	}
	return fmt.Appendf(nil, "%s/%d", id, mate)
}

// mostBasesAsText is the size of the largest batch whose rows are formatted in memory, where they take up to 30 bytes a
// base. A larger one goes through writeInPieces.
const mostBasesAsText = 1 << 20

// writeInPieces formats the rows of a batch and writes them a piece at a time. It runs on the writer's goroutine, while
// the worker is on another batch, so it must use none of the worker's buffers.
func (w *msWorker) writeInPieces(b *batch, profiles *msengine.Lists[int32]) (err error) {
	write := func(text []byte) []byte {
		if err == nil {
			_, err = w.rows.Write(text)
		}
		return text[:0]
	}
	for i := range b.reads.Records {
		b.rows = write(w.appendRow(b.rows, w.nameOf(b, i), profiles.At(i), func(text []byte) []byte {
			if len(text) < seqio.BatchBytes {
				return text
			}
			return write(text)
		}))
	}
	return err
}

// emit gives a read's statistics as a row, as a value, or both.
func (w *msWorker) emit(b *batch, id []byte, ms []int32) {
	if w.rows != nil {
		b.rows = w.appendRow(b.rows, id, ms, nil)
	}
	if w.each != nil {
		deliver(b, w.each, id, slices.Clone(ms))
	}
}

// encode appends a read's record for a partial result. The match at base i ends at i+ms[i], and those ends never
// decrease. So it stores the step from each end to the next, which is mostly 0 or 1.
//
// A 0 from a pruned index would be a step back, and is stored as no step. It then decodes as the rest of the previous
// match. That is shorter than MinMatch too, so merge makes it 0 again.
func (w *msWorker) encode(dst, id []byte, ms []int32, _ reporting.Spill) []byte {
	w.encoder.Begin(id)
	fields, end := record.Append(w.encoder.Fields, len(ms)), 0
	for i, length := range ms {
		step := max(i+int(length)-end, 0)
		fields = record.Append(fields, step)
		end += step
	}
	w.encoder.Fields = fields
	return w.encoder.AppendTo(dst)
}

func (w *msWorker) merge(b *batch) error {
	for i := range b.block.Len() {
		if err := b.block.Each(i, w.decode); err != nil {
			return err
		}
		zeroBelow(w.merged, w.catalog.MinMatch)
		w.emit(b, w.nameOf(b, i), w.merged)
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
func (w *msWorker) decode(file int, _ *partial.Header, r *record.Reader) error {
	length := r.Count()
	if file == 0 {
		w.merged = append(w.merged[:0], make([]int32, length)...)
	} else if length != len(w.merged) {
		return partial.ErrOtherLength
	}
	end := 0
	for i, longest := range w.merged {
		end += r.Int(length - end)
		w.merged[i] = max(longest, int32(end-i))
	}
	return nil
}
