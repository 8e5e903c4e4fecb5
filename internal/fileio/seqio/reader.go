package seqio

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// Source says where records come from: Paths, or else Mate1 and Mate2.
type Source struct {
	Paths        []string // read one after another; none, or "-", is standard input
	Mate1, Mate2 string   // two files with the mates in the same order
	Interleaved  bool     // mates alternate within each of Paths

	// Warn is as in infile.Options: if it is nil, a doubtful file is an error.
	Warn func(message string)
}

// Files returns every path that will be read, with "-" for standard input.
func (s Source) Files() []string {
	switch {
	case s.hasMateFiles():
		return []string{s.Mate1, s.Mate2}
	case len(s.Paths) == 0:
		return []string{"-"}
	}
	return slices.Clone(s.Paths)
}

func (s Source) hasMateFiles() bool { return s.Mate1 != "" || s.Mate2 != "" }

// Reader yields the records of a Source in order. Only Close may be called
// concurrently with Next.
type Reader struct {
	paths  []string // not yet opened
	atOnce int      // files read side by side: 2 for mate files, else 1
	paired bool
	warn   func(string)
	err    error // ends the input once the records before it are delivered

	mu      sync.Mutex // orders changes to what follows with Close
	parsers []*parser  // the open files
	closed  bool
}

// Open checks that the files of s can be read. Next opens each in its turn.
func Open(s Source) (*Reader, error) {
	r := &Reader{paths: s.Files(), atOnce: 1, paired: s.Interleaved, warn: s.Warn}
	if s.hasMateFiles() {
		if s.Mate1 == "" || s.Mate2 == "" {
			return nil, errors.New("paired reads need both mate files")
		}
		if len(s.Paths) > 0 || s.Interleaved {
			return nil, errors.New("mate files cannot be combined with other or interleaved input")
		}
		r.atOnce, r.paired = 2, true
	}
	for i, path := range r.paths {
		if path == "-" && slices.Contains(r.paths[:i], "-") {
			return nil, errors.New("standard input can be read only once")
		}
		if err := infile.Check(path); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Next refills b with at least one record, or pair, or returns an error, which
// is io.EOF at the end. It stops at about BatchBytes of input, at the end of a
// file, or when a pipe falls silent. The records before a fault are delivered
// first; the error follows, and is repeated by later calls.
func (r *Reader) Next(b *Batch) error {
	clear(b.Records) // or they would pin buffers that the stores let go
	b.Records, b.Paired = b.Records[:0], r.paired
	for len(b.Records) == 0 {
		if r.err != nil {
			return r.err
		}
		r.err = r.fill(b)
	}
	return nil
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
	if r.paired {
		err = fillPairs(b, parsers[0], parsers[len(parsers)-1])
	} else {
		err = fillSingles(b, parsers[0])
	}
	for _, p := range parsers {
		p.detach()
	}
	switch err {
	case errBatchDone:
		return nil
	case io.EOF:
		r.mu.Lock()
		defer r.mu.Unlock()
		return r.closeFiles()
	}
	return err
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
	case len(r.paths) == 0:
		return nil, io.EOF
	}
	for _, path := range r.paths[:r.atOnce] {
		file, err := infile.OpenWith(path, infile.Options{Text: true, Warn: r.warn})
		if err != nil {
			return nil, err
		}
		r.parsers = append(r.parsers, newParser(file, BatchBytes/r.atOnce))
	}
	r.paths = r.paths[r.atOnce:]
	if r.atOnce == 2 {
		r.parsers[0].mate, r.parsers[1].mate = r.parsers[1].src, r.parsers[0].src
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
