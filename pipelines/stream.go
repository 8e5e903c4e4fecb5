package pipelines

import (
	"bytes"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/refindex"
)

// A Job is what the three queries have in common.
type Job struct {
	Index      *refindex.Index
	Parameters partial.Parameters
	Threads    int
	// Reads is nil for a merge, whose only input is Partials. With both,
	// Partials has the matches of all shards in those reads.
	Reads    *seqio.Reader
	Partials *partial.Group

	// Output gets the rows or, if Partial is set, a partial result.
	Output   io.Writer
	Partial  bool
	Progress func(reads int)
}

// Totals count the input. A pair that gets one call is one read.
type Totals struct{ Reads, Bases int }

type batch struct {
	reads seqio.Batch
	block partial.Block

	rows      []byte
	extracted [][]byte // by extra output
	Totals
	digest partial.Digest
}

// A worker holds one goroutine's buffers.
type worker struct {
	*Job
	packed  msengine.Reads
	encoder partial.Encoder
	genomes []uint32
}

// pack packs and counts the batch's reads.
func (w *worker) pack(b *batch) *msengine.Reads {
	w.packed.Reset()
	w.packed.MinQuality, b.Reads = w.Parameters.MinQuality, len(b.reads.Records)
	for i := range b.reads.Records {
		record := &b.reads.Records[i]
		w.packed.Add(record.Seq, record.Qual)
		if b.Bases += len(record.Seq); w.Partial {
			b.digest.Add(record.ID, record.Seq, record.Qual)
		}
	}
	return &w.packed
}

// stream runs one worker for each thread. Rows follow header; a partial result
// is of the given kind. extras get each batch's extracted records.
func (j *Job) stream(kind partial.Kind, header string, extras []io.Writer, newWorker func(*worker) func(*batch) error) (Totals, error) {
	var totals Totals
	var digest partial.Digest
	out, finish, err := j.begin(kind, header)
	if err != nil {
		return totals, err
	}
	stages := Stages[batch]{
		Read: func(b *batch) error { return j.read(b, len(extras)) },
		Write: func(b *batch) error {
			totals.Reads, totals.Bases, digest = totals.Reads+b.Reads, totals.Bases+b.Bases, digest+b.digest
			if j.Progress != nil {
				j.Progress(totals.Reads)
			}
			if _, err := out.Write(b.rows); err != nil {
				return err
			}
			return writeTogether(extras, b.extracted)
		},
	}
	for range j.Threads {
		stages.Workers = append(stages.Workers, newWorker(&worker{Job: j}))
	}
	if err := Run(stages); err != nil {
		return totals, err
	}
	if j.Reads != nil && j.Partials != nil && digest != j.Partials.Digest() {
		return totals, j.otherReads()
	}
	return totals, finish(digest)
}

// begin starts the output.
func (j *Job) begin(kind partial.Kind, header string) (out io.Writer, finish func(partial.Digest) error, err error) {
	if !j.Partial {
		_, err = io.WriteString(j.Output, header)
		return j.Output, func(partial.Digest) error { return nil }, err
	}
	var set bytes.Buffer
	if err := j.Index.WriteSet(&set); err != nil {
		return nil, nil, err
	}
	h := partial.Header{Kind: kind, Parameters: j.Parameters, Set: set.Bytes()}
	for _, shard := range shards.Of(j.Index).Open {
		h.Shards = append(h.Shards, shard.Checksum)
	}
	w, err := partial.NewWriter(j.Output, h)
	return w, w.Finish, err
}

func (j *Job) read(b *batch, extras int) error {
	b.rows, b.Totals, b.digest = b.rows[:0], Totals{}, 0
	if b.extracted == nil {
		b.extracted = make([][]byte, extras)
	}
	for i := range b.extracted {
		b.extracted[i] = b.extracted[i][:0]
	}
	if j.Reads == nil {
		return j.Partials.Read(&b.block, 0)
	}
	err := j.Reads.Next(&b.reads)
	if j.Partials == nil || err != nil && err != io.EOF {
		return err
	}
	// At the end of the reads, ask for one more to see that the matches end too.
	want := 0
	if err == nil {
		want = len(b.reads.Records)
	}
	if err := j.Partials.Read(&b.block, max(want, 1)); err != nil && err != io.EOF {
		return err
	}
	if b.block.Len() != want {
		return j.otherReads()
	}
	return err
}

func (j *Job) otherReads() error {
	return fmt.Errorf("%s is from different reads than this run's", j.Partials.Name())
}
