package seqio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"sync/atomic"
)

// Reader yields the records of a Source in order. Only Close may be called
// concurrently with its other methods.
type Reader struct {
	source Source
	lanes  [][]Input // These are not yet opened.
	err    error     // It ends the input once the records before it are delivered.
	peeked *Batch    // It has been read, and is what Next gives next.

	batchBytes int
	workers    atomic.Int64
	// With oneFormat, first is the format of the first record, which all must share.
	oneFormat bool
	first     format

	size     int64 // It is that of all inputs, or 0 if unknown.
	finished int64 // It counts the bytes of the inputs that have ended.

	headers []bamHeader // These come from the BAM files before the first record.
	written *bamHeader  // BAMHeader returned it, so later files must agree with it.
	started bool        // Next has given a record.

	mates mateWatch

	mu      sync.Mutex // It orders changes to what follows with Close.
	parsers []*parser  // There is one for each open file.
	closed  bool
}

// Open checks that the files of s can be read. Next opens each in its turn.
func Open(s Source) (*Reader, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	lanes, err := s.lanes()
	return &Reader{source: s, lanes: lanes, batchBytes: BatchBytes, size: totalSize(lanes)}, err
}

// SetBatchBytes replaces BatchBytes for the batches that follow.
func (r *Reader) SetBatchBytes(n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.batchBytes = n
	for _, p := range r.parsers {
		p.target = n / len(r.parsers)
	}
}

// SetWorkers says how many threads the records must keep busy, so that gzip is decoded on enough.
func (r *Reader) SetWorkers(n int) { r.workers.Store(int64(n)) }

// decoders returns how many threads may decode each of some files that are read side by side.
// One feeds two workers, at less cost than several would.
func (r *Reader) decoders(files int) int {
	const most = 16
	workers := int(r.workers.Load())
	if workers <= 2*files {
		return 1
	}
	return min(workers/files, most)
}

// Next refills b with at least one record, or pair, or returns an error, which
// is io.EOF at the end. It stops at about BatchBytes of input, at the end of a
// file, or when a pipe falls silent. The records before a fault are delivered
// first; the error follows, and is repeated by later calls.
func (r *Reader) Next(b *Batch) error {
	if r.peeked != nil {
		*b = *r.peeked
		r.peeked = nil
		return nil
	}
	clear(b.Records) // They would pin buffers that the stores let go.
	b.Records = b.Records[:0]
	for len(b.Records) == 0 {
		if r.err != nil {
			return r.err
		}
		r.err = r.fill(b)
	}
	r.started = true
	return nil
}

// peek reads the first batch, if there is one, and keeps it for Next.
func (r *Reader) peek() error {
	if r.started {
		return nil
	}
	first := new(Batch)
	err := r.Next(first)
	if err == nil {
		r.peeked = first
	}
	if err == io.EOF {
		return nil
	}
	return err
}

// Paired reports whether the source is one of pairs. It must come before Next.
// With PairByFlags the first record decides, so it may wait for that.
func (r *Reader) Paired() (bool, error) {
	if r.source.isPaired() || !r.source.PairByFlags {
		return r.source.isPaired(), nil
	}
	err := r.peek()
	return r.peeked != nil && r.peeked.Records[0].isFlaggedAsMate(), err
}

// StartsWithBAM reports whether the source does. It must come before Next, and waits
// for the first record.
func (r *Reader) StartsWithBAM() (bool, error) {
	err := r.peek()
	if r.peeked == nil {
		return len(r.headers) > 0, err
	}
	return r.peeked.Records[0].bam != nil, err
}

// fill adds records from the current files to b, and closes them at their end.
func (r *Reader) fill(b *Batch) error {
	parsers, err := r.openFiles()
	if err != nil {
		return err
	}
	for i, p := range parsers {
		p.attach(&b.stores[i])
	}
	b.Paired = r.source.isPaired()
	switch {
	case b.Paired:
		err = fillPairs(b, parsers[0], parsers[len(parsers)-1])
	case r.source.PairByFlags && parsers[0].isBAM():
		err = r.fillByFlags(b, parsers[0])
	default:
		err = fillSingles(b, parsers[0])
	}
	consumed := r.finished
	for _, p := range parsers {
		p.detach()
		consumed += p.src.Consumed()
		if err := cmp.Or(r.takeHeader(p), r.checkFormat(p)); err != nil {
			b.Records = b.Records[:0]
			return err
		}
	}
	if r.source.PairByFlags && r.source.Warn != nil && !r.source.isPaired() {
		r.mates.see(parsers[0].src.Name(), b, err == io.EOF, r.source.Warn)
	}
	if r.size > 0 {
		b.Share = min(float64(consumed)/float64(r.size), 1)
	}
	switch err {
	case errBatchDone:
		return nil
	case io.EOF:
		r.finished = consumed
		r.mu.Lock()
		defer r.mu.Unlock()
		return r.closeFiles()
	}
	return err
}

// RequireOneFormat makes it an error that the inputs are not all FASTA, all FASTQ or
// all BAM, since their records could then not be copied to one text.
func (r *Reader) RequireOneFormat() { r.oneFormat = true }

func (r *Reader) checkFormat(p *parser) error {
	if p.count == 0 {
		return nil
	}
	r.first = cmp.Or(r.first, p.format)
	if !r.oneFormat || p.format == r.first {
		return nil
	}
	names := [...]string{fastaFormat: "FASTA", fastqFormat: "FASTQ", bamFormat: "BAM"}
	return fmt.Errorf("%s is %s, but the reads before it are %s, and one output cannot hold both: take them apart, or write a .bam",
		p.src.Name(), names[p.format], names[r.first])
}

func fillSingles(b *Batch, p *parser) error {
	for n := 0; ; n++ {
		b.Records = append(b.Records, Record{})
		if err := p.next(&b.Records[n], n == 0); err != nil {
			b.Records = b.Records[:n]
			return err
		}
	}
}

// openFiles returns the open files, opening the next ones if there are none.
func (r *Reader) openFiles() ([]*parser, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.closed:
		return nil, fs.ErrClosed
	case len(r.parsers) > 0:
		return r.parsers, nil
	case len(r.lanes) == 0:
		return nil, io.EOF
	}
	lane := r.lanes[0]
	r.lanes = r.lanes[1:]
	for _, in := range lane {
		file, err := in.open(func() int { return r.decoders(len(lane)) })
		if err != nil {
			return nil, err
		}
		r.parsers = append(r.parsers, newParser(file, r.batchBytes/len(lane)))
	}
	if len(lane) == 2 {
		r.parsers[0].mate = r.parsers[1].src
		r.parsers[1].mate = r.parsers[0].src
	}
	return r.parsers, nil
}

func (r *Reader) closeFiles() (err error) {
	for _, p := range r.parsers {
		err = errors.Join(err, p.src.Close())
	}
	r.parsers = nil
	return err
}

// Close releases the open files and ends a Next that waits on a pipe. Batches
// already filled stay valid.
func (r *Reader) Close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	return r.closeFiles()
}
