package seqio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"
)

// linger is how long a batch that has records waits on a pipe for more: too
// short to notice, yet enough for a busy writer to fill it.
const linger = 10 * time.Millisecond

var (
	errIncomplete = errors.New("the record continues beyond the buffered input")
	errBatchDone  = errors.New("the batch is full or its input is slow")
)

// input is the part of infile.File that parsing needs.
type input interface {
	io.ReadCloser
	Name() string
	Wait(limit time.Duration) bool
	Unblock() bool
	Consumed() int64
}

type format uint8

const (
	unknownFormat format = iota
	fastaFormat
	fastqFormat
	bamFormat
)

// A parser splits one file into records, within the store attached to it.
type parser struct {
	src      input
	mate     input // the other file of a pair, if any
	target   int   // bytes to read for one batch
	maxBases int

	format  format
	count   int   // records returned
	srcErr  error // the error that src gave after the bytes read so far, if any
	text    textState
	bam     bamState
	orphans map[uint64]struct{} // It has the hashed names of the records whose mates were not next to them.

	store    *store
	rest     []byte    // unparsed input; its capacity ends with that of store.input
	lent     bool      // records point into store.input, so it must not be rewritten
	deadline time.Time // when the batch stops waiting for a pipe; set at its first wait
	carry    []byte    // holds the unparsed input while no store is attached
}

func newParser(src input, target int) *parser {
	return &parser{src: src, target: target, maxBases: MaxRecordBases}
}

// attach makes s the store that the next records go to, and moves carry into it.
func (p *parser) attach(s *store) {
	s.reset(max(p.target, len(p.carry)))
	p.store = s
	p.rest = s.input[:len(p.carry)]
	copy(p.rest, p.carry)
	p.lent = false
	p.deadline = time.Time{}
}

// detach releases the store, and copies the unparsed input to carry. A record that was begun there will be scanned
// again from its start.
func (p *parser) detach() {
	if p.filled() > cap(p.store.input)/8 {
		p.store.idle = 0
	}
	p.carry = append(p.carry[:0], p.rest...)
	p.store = nil
	p.rest = nil
	p.text = textState{}
}

// filled returns how much of store.input is in use.
func (p *parser) filled() int { return cap(p.store.input) - cap(p.rest) + len(p.rest) }

// A mark is a position between records, to which rewind can return. It is valid until next is called with must set,
// since only such a call can move the buffer.
type mark struct {
	rest  []byte
	count int
}

func (p *parser) mark() mark { return mark{p.rest, p.count} }

func (p *parser) rewind(m mark) {
	p.rest = m.rest[:cap(m.rest)-cap(p.rest)+len(p.rest)]
	p.count = m.count
}

// unread puts back the record that next has just returned. The capacity of a text record's Raw is clipped, so its start
// is found by counting its length back from rest.
func (p *parser) unread(rec *Record) {
	if rec.bam != nil {
		p.rewind(mark{rec.bam, p.count - 1})
		return
	}
	input := p.store.input[:cap(p.store.input)]
	p.rewind(mark{input[len(input)-cap(p.rest)-len(rec.Raw):], p.count - 1})
}

// next parses one record into rec, or returns io.EOF. Unless must is set, it
// returns errBatchDone rather than outgrow the batch or block on a pipe.
func (p *parser) next(rec *Record, must bool) error {
	for {
		err := p.parse(rec)
		if err == nil {
			p.count++
			p.lent = true
			return nil
		}
		if err == errIncomplete {
			err = p.read(must)
		}
		if err == io.EOF || err == errBatchDone {
			return err
		}
		if err != nil {
			return p.fault(err)
		}
	}
}

// parse takes a record from rest. After a clean end of the source it returns
// io.EOF or a fault, never errIncomplete.
func (p *parser) parse(rec *Record) error {
	if p.format == fastqFormat && p.text.stage == betweenRecords && p.parseFourLines(rec) {
		return nil
	}
	if p.format == unknownFormat && !p.lookForBAM() {
		return errIncomplete
	}
	if p.format == bamFormat {
		return p.parseBAM(rec)
	}
	return p.parseText(rec)
}

// lookForBAM sets the format of a BAM file. It returns false if too little of
// the file has arrived to tell.
func (p *parser) lookForBAM() bool {
	if hasPrefix(p.rest, bamMagic) {
		p.format = bamFormat
	}
	return len(p.rest) >= len(bamMagic) || p.srcErr != nil
}

// isBAM waits for the file's first bytes if it must. It leaves faults to next.
func (p *parser) isBAM() bool {
	for p.format == unknownFormat && !p.lookForBAM() {
		if p.read(true) != nil {
			break
		}
	}
	return p.format == bamFormat
}

// read appends input to rest.
func (p *parser) read(must bool) error {
	if p.srcErr != nil {
		return p.srcErr
	}
	want := p.target - p.filled()
	switch {
	case !must:
		if want <= 0 || !p.arrivesSoon() {
			return errBatchDone
		}
	case p.mate != nil:
		if err := awaitBesideMate(p.src, p.mate); err != nil {
			return err
		}
	}
	if want <= 0 {
		// Small steps through a long record keep the scan in cache and leave
		// little to carry over.
		want = p.target
		p.makeRoom(want)
	}
	have := len(p.rest)
	// A large batch is read in steps too, each of which is parsed while it is cached.
	n, err := p.src.Read(p.rest[have : have+min(want, BatchBytes)])
	p.rest = p.rest[:have+n]
	p.srcErr = err
	return nil
}

func (p *parser) arrivesSoon() bool {
	if p.deadline.IsZero() {
		p.deadline = time.Now().Add(linger)
	}
	return p.src.Wait(time.Until(p.deadline))
}

// makeRoom moves rest if needed, so that n more bytes fit after it.
func (p *parser) makeRoom(n int) {
	need := len(p.rest) + n
	if need <= cap(p.rest) {
		return
	}
	if p.lent || need > cap(p.store.input) {
		p.store.input = make([]byte, max(2*need, cap(p.store.input)))
		p.lent = false
	}
	p.rest = append(p.store.input[:0], p.rest...)
}

// fault attributes cause to the record being parsed.
func (p *parser) fault(cause error) error {
	if inner, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = inner.Err
	}
	if _, ok := errors.AsType[foreignError](cause); ok {
		return fmt.Errorf("%s: %w", p.src.Name(), cause)
	}
	return fmt.Errorf("%s: %w", p.locate(p.count+1, p.rest[p.text.idFrom:p.text.idTo]), cause)
}

// locate names a record for an error message.
func (p *parser) locate(number int, id []byte) string {
	if len(id) == 0 {
		return fmt.Sprintf("%s: record %d", p.src.Name(), number)
	}
	return fmt.Sprintf("%s: record %d (%.100q)", p.src.Name(), number, id)
}

func (p *parser) tooLong() error {
	return fmt.Errorf("the sequence is longer than the limit of %d bases", p.maxBases)
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}
