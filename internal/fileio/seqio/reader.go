package seqio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Reader yields the records of a Source in order. Only Close may be called
// concurrently with its other methods.
type Reader struct {
	source  Source
	lanes   []*lane // These are the lanes that are still to be read.
	current *lane   // It is nil between lanes.
	// laneParsers backs the result of the method parsers, so that it allocates nothing. A lane has at most two files.
	laneParsers [2]*parser
	// byStem has the openings of the files whose mates do not alternate. It is nil before the first survey.
	byStem map[string][]*opening
	// singleHeads has, for each stem of a read's name, the first head with that stem in the openings of the files of
	// single reads.
	singleHeads map[string]namedHead
	err         error    // It ends the input once the records before it are delivered.
	ahead       []*Batch // These have been read, and are what Next gives next.
	parents     int      // It is parentsUnknown, parentsSpare or parentsCounted.

	batchBytes int
	workers    atomic.Int64
	// With oneFormat, first is the format of the first record, which all must share.
	oneFormat     bool
	first         format
	matesMustMeet bool
	// barcodeOf has the first barcode that was seen in each sample. If oneBarcode is set, all reads count as one
	// sample.
	oneBarcode bool
	barcodeOf  map[string]string

	// A Reader that Split made for one barcode has no files. Its records come from feed, and once that is closed,
	// feedErr is the error to return.
	feed    chan share
	feedErr error

	size     int64 // It is the total size of the inputs, or 0 if that is unknown.
	finished int64 // It counts the bytes of the inputs that have ended.

	headers []bamHeader // These come from the BAM files before the first record.
	written *bamHeader  // BAMHeader returned it, so later files must agree with it.
	started bool        // Next has given a record.

	mu     sync.Mutex // It guards opened and the closing of done, since Close may run at any time.
	opened map[*parser]bool
	done   chan struct{} // Close closes it.
}

// Open checks that the files of s can be read. Next opens each in its turn.
func Open(s Source) (*Reader, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	lanes, err := s.lanes()
	if err == nil && s.FindPairs {
		err = checkDistinct(slices.Concat(lanes...))
	}
	r := &Reader{source: s, batchBytes: BatchBytes, opened: map[*parser]bool{}, barcodeOf: map[string]string{}, done: make(chan struct{})}
	if r.addLanes(lanes); s.More == nil {
		r.size = totalSize(lanes)
	}
	if s.Stop != nil {
		go r.closeAtStop()
	}
	return r, err
}

func (r *Reader) addLanes(lanes [][]Input) {
	for _, inputs := range lanes {
		l := &lane{interleaved: r.source.Interleaved && len(inputs) == 1}
		for _, in := range inputs {
			l.files = append(l.files, &laneFile{Input: in})
		}
		r.lanes = append(r.lanes, l)
	}
}

func (r *Reader) closeAtStop() {
	select {
	case <-r.source.Stop:
		_ = r.Close() // Its files were only read.
	case <-r.done:
	}
}

// ComesOfStop reports whether a fault of a pipe is due to the signal that closes stop, which may be nil. Ctrl-C also
// ends the program at the pipe's other end, perhaps within a record. The fault may then be seen before the signal, so
// ComesOfStop waits a moment for stop to close.
func ComesOfStop(stop <-chan struct{}) bool {
	const signalDelay = 100 * time.Millisecond
	if stop == nil {
		return false
	}
	select {
	case <-stop:
		return true
	case <-time.After(signalDelay):
		return false
	}
}

func (r *Reader) isClosed() bool {
	select {
	case <-r.done:
		return true
	default:
		return false
	}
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

// decoders returns how many threads may decode each file, if the given number of files are read side by side. One
// thread can feed two workers, and serial decoding takes less CPU time than parallel, so more are used only above that
// ratio.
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
func (r *Reader) Next(b *Batch) (err error) {
	if len(r.ahead) > 0 {
		*b, r.ahead[0], r.ahead = *r.ahead[0], nil, r.ahead[1:]
	} else if !r.read(b) {
		return r.err
	}
	r.started = true
	if r.matesMustMeet && !b.Paired {
		err = b.checkLateMates()
	}
	if err == nil && r.oneBarcode {
		err = r.checkBarcodes(b)
	}
	if err == nil && r.source.FindPairs && r.feed == nil {
		err = r.markParents(b)
	}
	if err != nil {
		r.err, r.ahead = err, nil
	}
	return err
}

// read refills b, and reports whether it has any record. If not, r.err says why.
func (r *Reader) read(b *Batch) bool {
	clear(b.Records) // They would pin buffers that the stores let go.
	for b.Records = b.Records[:0]; len(b.Records) == 0 && r.err == nil; {
		if r.err = r.fill(b); r.err != nil && r.err != io.EOF && ComesOfStop(r.source.Stop) {
			r.err = io.EOF
		}
	}
	return len(b.Records) > 0
}

// readAhead reads one more batch, if there is one, and keeps it for Next.
func (r *Reader) readAhead() bool {
	b := new(Batch)
	if !r.read(b) {
		return false
	}
	r.ahead = append(r.ahead, b)
	return true
}

// peek reads the first batch, unless that has been done.
func (r *Reader) peek() error {
	if r.started {
		return nil
	}
	if r.started = r.readAhead(); r.started || r.err == io.EOF {
		return nil
	}
	return r.err
}

// Paired reports whether the source is one of pairs. It must come before Next.
// With FindPairs the first record decides, so it may wait for that.
func (r *Reader) Paired() (bool, error) {
	if r.source.isPaired() || !r.source.FindPairs {
		return r.source.isPaired(), nil
	}
	err := r.peek()
	return len(r.ahead) > 0 && (r.ahead[0].Paired || r.ahead[0].Records[0].isFlaggedAsMate()), err
}

// HasPairs reports whether the source is known to have pairs, as far as the starts of its files tell. It must be called
// after Paired, and before Next.
func (r *Reader) HasPairs() bool {
	return r.hasKind(true, func(l *lane) bool { return len(l.files) == 2 || l.interleaved || l.mixed })
}

// HasSingles is like HasPairs, for single reads.
func (r *Reader) HasSingles() bool {
	return r.hasKind(false, func(l *lane) bool {
		o := l.files[0].opening
		return len(l.files) == 1 && !l.interleaved && (o != nil && len(o.heads) > 0 || o == nil && len(r.source.Singles) > 0)
	})
}

func (r *Reader) hasKind(paired bool, has func(*lane) bool) bool {
	return slices.ContainsFunc(r.ahead, func(b *Batch) bool { return b.Paired == paired }) || r.current != nil && has(r.current) || slices.ContainsFunc(r.lanes, has)
}

// StartsWithBAM reports whether the first record comes from a BAM file or, if there is no record, whether any input is
// BAM. It must be called before Next, and waits for the first record.
func (r *Reader) StartsWithBAM() (bool, error) {
	err := r.peek()
	if len(r.ahead) == 0 {
		return len(r.headers) > 0, err
	}
	return r.ahead[0].Records[0].bam != nil, err
}

// fill adds records from the current files to b, and closes them at their end.
func (r *Reader) fill(b *Batch) error {
	if r.feed != nil {
		return r.fillFromFeed(b)
	}
	if r.current == nil {
		if err := r.awaitLanes(); err != nil {
			return err
		}
		if err := r.beginLane(); err != nil {
			return err
		}
	}
	parsers := r.parsers()
	if r.current.mixed {
		// In a mixed file, a batch ends wherever pairs and single reads change over, and the input that it has read
		// beyond that point is copied to the next batch. Reading little at a time keeps those copies small.
		parsers[0].target = min(parsers[0].target, openingBytes/4)
	}
	for i, p := range parsers {
		p.attach(&b.stores[i])
	}
	var err error
	b.Paired, b.input = len(parsers) == 2 || r.current.interleaved, r.current.files[0].Input
	switch {
	case b.Paired:
		if err = fillPairs(b, parsers[0], parsers[len(parsers)-1], !r.source.Interleaved); err == errLoneRead {
			r.current.interleaved, r.current.mixed, err = false, true, errBatchDone
		}
		if errors.Is(err, errOutOfStep) && r.current.files[0].opening != nil {
			err = fmt.Errorf("%w; the first reads were taken for pairs by their names, which --interleaved=false forbids", err)
		} else if errors.Is(err, errOutOfStep) && len(parsers) == 1 {
			err = fmt.Errorf("%w; without --interleaved, a file may have single reads among its pairs", err)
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

// awaitLanes returns nil if there is another lane to read, and io.EOF if there is none. If the source has More, it may
// wait for that to give further inputs.
func (r *Reader) awaitLanes() error {
	for len(r.lanes) == 0 && r.source.More != nil {
		more, err := r.source.More(r.done)
		if err != nil {
			return err
		}
		// More gives the files of two mates in one call, so the earlier files can be forgotten. Memory then does not
		// grow with their number.
		r.byStem = nil
		for _, in := range more {
			r.addLanes([][]Input{{in}})
		}
	}
	if len(r.lanes) == 0 {
		return io.EOF
	}
	return nil
}

// parsers returns the parsers of the current lane. The slice is valid until the next call.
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

// RequireMatesTogether makes it an error that a read which was returned as single turns out to have a mate. A command
// that sorts reads into files needs this: otherwise it might remove a host's read and keep that read's mate.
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
	if !r.isClosed() {
		close(r.done)
	}
	for p := range r.opened {
		err = errors.Join(err, p.src.Close())
	}
	clear(r.opened)
	return err
}
