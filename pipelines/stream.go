package pipelines

import (
	"bytes"
	"context"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/internal/host"
	"github.com/dawgma/dawgma/pipelines/internal/partial"
	"github.com/dawgma/dawgma/pipelines/internal/pool"
	"github.com/dawgma/dawgma/pipelines/internal/search"
	"github.com/dawgma/dawgma/reporting"
)

// A batch is some reads, or their partial results, and all that comes of them.
type batch struct {
	reads  seqio.Batch
	block  partial.Block
	parcel search.Parcel // It serves a search of one part at a time.

	rows       []byte
	deliveries []func() error // Each hands one result to the caller.
	extracted  [][]byte       // There is one for each writer of the job's extracts.
	held       []byte         // It is the batch as it is stored for the second pass, which fills bins.
	bins       map[bin][]byte
	totals     Totals
	digest     partial.Digest
}

// A worker holds one goroutine's buffers. It packs, matches and formats its own
// batch, so that the reader only splits and the writer only orders.
type worker struct {
	*job
	packed  msengine.Reads
	encoder partial.Encoder
	matcher *host.Matcher // It is nil until a host's reads are sought.
}

// pack packs and counts the batch's reads.
func (w *worker) pack(b *batch) *msengine.Reads {
	b.totals = Totals{Reads: len(b.reads.Records), Bases: w.packRecords(b.reads.Records, w.parameters.MinQuality)}
	for i := 0; w.writesPartial() && i < len(b.reads.Records); i++ {
		record := &b.reads.Records[i]
		b.digest.Add(record.ID, record.Seq, record.Qual)
	}
	w.readStats.add(&b.reads)
	return &w.packed
}

func (w *worker) packRecords(records []seqio.Record, minQuality int) (bases int) {
	w.packed.Reset()
	w.packed.MinQuality = minQuality
	for i := range records {
		w.packed.Add(records[i].Seq, records[i].Qual)
		bases += len(records[i].Seq)
	}
	return bases
}

// stream passes all the input through the given number of workers, each of which newStage makes. It writes header and
// then the rows or, for the format Partial, a partial result of the given kind.
func (j *job) stream(ctx context.Context, kind partial.Kind, header string, threads int, newStage func(*worker) (func(*batch) error, error)) error {
	workers := make([]func(*batch) error, threads)
	for i := range workers {
		var err error
		if workers[i], err = newStage(&worker{job: j}); err != nil {
			return err
		}
	}
	if j.writesPartial() {
		return j.streamPartial(ctx, kind, workers)
	}
	rows := j.rows
	if rows == nil {
		rows = io.Discard
	}
	if _, err := io.WriteString(rows, header); err != nil {
		return err
	}
	write := func(b *batch) error { return j.write(b, rows) }
	return pool.Run(ctx, pool.Stages[batch]{Read: j.read, Workers: workers, Write: write}, j.closeInputs)
}

func (j *job) streamPartial(ctx context.Context, kind partial.Kind, workers []func(*batch) error) error {
	var set bytes.Buffer
	if err := j.index.WriteSet(&set); err != nil {
		return err
	}
	header := partial.Header{Kind: kind, Parameters: j.parameters, Set: set.Bytes(), HasTraces: j.hasTraces}
	if header.Shards = j.index.Parts().Checksums(); j.hasTraces {
		header.Paths = j.index.Parts().Paths()
	}
	out, err := partial.NewWriter(j.rows, header)
	if err != nil {
		return err
	}
	defer out.Release()
	var digest partial.Digest
	write := func(b *batch) error {
		digest += b.digest
		return j.write(b, out)
	}
	if err := pool.Run(ctx, pool.Stages[batch]{Read: j.read, Workers: workers, Write: write}, j.closeInputs); err != nil {
		return err
	}
	if j.partials != nil && digest != j.partials.Digest() {
		return j.partials.OtherReads()
	}
	return out.Finish(digest)
}

func (j *job) read(b *batch) error {
	b.reset()
	if j.isMerge() {
		return j.partials.Read(&b.block, 0)
	}
	if j.waiting != nil {
		return j.waiting.read(b)
	}
	err := j.reads.Next(&b.reads)
	if j.partials == nil || err != nil && err != io.EOF {
		return err
	}
	// At the end of the reads, ask for one more to see that the matches end too.
	want := 0
	if err == nil {
		want = len(b.reads.Records)
	}
	if err := j.partials.Read(&b.block, max(want, 1)); err != nil && err != io.EOF {
		return err
	}
	if b.block.Len() != want {
		return j.partials.OtherReads()
	}
	return err
}

func (b *batch) reset() {
	b.rows, b.held = b.rows[:0], b.held[:0]
	b.deliveries = nil
	b.totals = Totals{}
	b.digest = 0
	for i := range b.extracted {
		b.extracted[i] = b.extracted[i][:0]
	}
}

func (j *job) write(b *batch, rows io.Writer) error {
	if j.format == Themisto {
		b.rows, j.spare = reporting.AppendNumbered(j.spare[:0], b.rows, j.totals.Reads), b.rows
	}
	j.totals.Reads += b.totals.Reads
	j.totals.Bases += b.totals.Bases
	if j.progress != nil {
		j.progress(j.totals, b.reads.Share)
	}
	if _, err := rows.Write(b.rows); err != nil {
		return err
	}
	for _, delivery := range b.deliveries {
		if err := delivery(); err != nil {
			return err
		}
	}
	if j.hold != nil {
		return j.hold(b)
	}
	return j.writeExtracted(b)
}

// deliver queues a call of each, with a value that shares no memory with a worker.
func deliver[T any](b *batch, each func(id string, value T) error, id []byte, value T) {
	name := string(id)
	b.deliveries = append(b.deliveries, func() error { return each(name, value) })
}
