package seqio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
)

// Reader yields the records of a Source in order. Only Close may be called
// concurrently with its other methods.
type Reader struct {
	source  Source
	lanes   []*lane // These have not begun.
	current *lane   // It is nil between lanes.
	// laneParsers is the memory for parsers. A lane has one file, or two of mates.
	laneParsers [2]*parser
	// byStem has the openings of the files whose mates do not alternate. It is nil before the first survey.
	byStem map[string][]*opening
	// singleHeads has the first head of each stem in the openings of the files of single reads.
	singleHeads map[string]namedHead
	err         error  // It ends the input once the records before it are delivered.
	peeked      *Batch // It has been read, and is what Next gives next.

	batchBytes int
	workers    atomic.Int64
	// With oneFormat, first is the format of the first record, which all must share.
	oneFormat     bool
	first         format
	matesMustMeet bool

	size     int64 // It is that of all inputs, or 0 if unknown.
	finished int64 // It counts the bytes of the inputs that have ended.

	headers []bamHeader // These come from the BAM files before the first record.
	written *bamHeader  // BAMHeader returned it, so later files must agree with it.
	started bool        // Next has given a record.

	mu     sync.Mutex // It orders changes to what follows with Close.
	opened map[*parser]bool
	closed bool
}

// Open checks that the files of s can be read. Next opens each in its turn.
func Open(s Source) (*Reader, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	lanes, err := s.lanes()
	r := &Reader{source: s, batchBytes: BatchBytes, size: totalSize(lanes), opened: map[*parser]bool{}}
	for _, inputs := range lanes {
		l := &lane{interleaved: s.Interleaved}
		for _, in := range inputs {
			l.files = append(l.files, &laneFile{Input: in})
		}
		r.lanes = append(r.lanes, l)
	}
	return r, err
}

// SetBatchBytes replaces BatchBytes for the batches that follow.
func (r *Reader) SetBatchBytes(n int) {
	r.batchBytes = n
	for _, p := range r.parsers() {
		p.target = n / len(r.current.files)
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
	} else {
		clear(b.Records) // They would pin buffers that the stores let go.
		b.Records = b.Records[:0]
	}
	for len(b.Records) == 0 {
		if r.err != nil {
			return r.err
		}
		r.err = r.fill(b)
	}
	r.started = true
	if r.matesMustMeet && !b.Paired {
		if err := b.checkLateMates(); err != nil {
			r.err = err
			return err
		}
	}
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
// With FindPairs the first record decides, so it may wait for that.
func (r *Reader) Paired() (bool, error) {
	if r.source.isPaired() || !r.source.FindPairs {
		return r.source.isPaired(), nil
	}
	err := r.peek()
	return r.peeked != nil && (r.peeked.Paired || r.peeked.Records[0].isFlaggedAsMate()), err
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
	if r.current == nil {
		if len(r.lanes) == 0 {
			return io.EOF
		}
		if err := r.beginLane(); err != nil {
			return err
		}
	}
	parsers := r.parsers()
	for i, p := range parsers {
		p.attach(&b.stores[i])
	}
	var err error
	b.Paired = len(parsers) == 2 || r.current.interleaved
	switch {
	case b.Paired:
		err = fillPairs(b, parsers[0], parsers[len(parsers)-1])
		if errors.Is(err, errOutOfStep) && !r.source.isPaired() {
			err = fmt.Errorf("%w; the first reads were taken for pairs by their names, which --interleaved=false forbids", err)
		}
	case r.current.mixed || r.source.FindPairs && parsers[0].isBAM():
		err = r.fillMixed(b, parsers[0])
	default:
		err = fillSingles(b, parsers[0])
		err = cmp.Or(r.watchSlowPipe(r.current.files[0], b), err)
	}
	b.opening, b.before = r.current.files[0].opening, parsers[0].count-len(b.Records)
	consumed := r.finished
	for _, p := range parsers {
		p.detach()
		consumed += p.src.Consumed()
		if err := cmp.Or(r.takeHeader(p), r.checkFormat(p)); err != nil {
			b.Records = b.Records[:0]
			return err
		}
	}
	if r.size > 0 {
		b.Share = min(float64(consumed)/float64(r.size), 1)
	}
	switch err {
	case errBatchDone:
		return nil
	case io.EOF:
		r.finished = consumed
		err = nil
		for _, f := range r.current.files {
			err = errors.Join(err, r.close(f))
		}
		r.current = nil
	}
	return err
}

// parsers returns those of the current lane. They are valid until the next call.
func (r *Reader) parsers() []*parser {
	if r.current == nil {
		return nil
	}
	for i, f := range r.current.files {
		r.laneParsers[i] = f.parser
	}
	return r.laneParsers[:len(r.current.files)]
}

// RequireOneFormat makes it an error that the inputs are not all FASTA, all FASTQ or
// all BAM, since their records could then not be copied to one text.
func (r *Reader) RequireOneFormat() { r.oneFormat = true }

// RequireMatesTogether makes it an error that a read which was given singly turns out to have a
// mate. Where reads are sorted into files, the mate of a host's read would otherwise pass.
func (r *Reader) RequireMatesTogether() { r.matesMustMeet = true }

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

// Close releases the open files and ends a Next that waits on a pipe. Batches
// already filled stay valid.
func (r *Reader) Close() (err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = true
	for p := range r.opened {
		err = errors.Join(err, p.src.Close())
	}
	clear(r.opened)
	return err
}
