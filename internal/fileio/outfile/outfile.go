// Package outfile writes a run's outputs so that they appear whole or not at
// all: regular files get their names only when every output is complete.
//
// It compresses without xopen, which writes only to a named file that it opens itself.
// A killed run would leave that behind. libraries_test.go shows this.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"
)

var (
	errFinished       = errors.New("the outputs are already committed or aborted")
	errHoldsSequences = errors.New("it holds sequences, which this output would replace: name another file, or remove that one first")
)

// Set is the outputs of one run. Its methods may be called concurrently, but
// each writer is for one goroutine at a time, and must be idle during Commit.
type Set struct {
	inputs []fs.FileInfo

	// mu is never held across a call that can block on a pipe, so that Abort
	// is always prompt.
	mu       sync.Mutex
	outputs  []*output
	finished bool
}

// An output is a destination that has been opened.
type output struct {
	destination
	file       *os.File
	staged     *stagedFile    // nil if file is the destination itself
	compressor io.WriteCloser // nil if uncompressed
	err        error          // the first failed write, which Commit must not hide
}

// NewSet returns an empty set that refuses to overwrite the given input paths,
// among which "-" is standard input.
func NewSet(inputs []string) *Set {
	s := &Set{}
	for _, path := range inputs {
		info, err := os.Stat(path)
		if path == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil {
			s.inputs = append(s.inputs, info)
		}
	}
	return s
}

// Create adds an output, compressed as the extension of path says.
// The path "-" is standard output. It fails if path is an input or another
// output, holds sequences, or cannot be written. FIFOs, devices and /dev/fd/N
// are written directly; opening a FIFO waits for its reader. Uncompressed writes
// are not buffered.
func (s *Set) Create(path string) (io.Writer, error) { return s.createCompressed(path, false) }

// CreateSequences is Create for an output of sequences, which may replace others.
func (s *Set) CreateSequences(path string) (io.Writer, error) { return s.createCompressed(path, true) }

func (s *Set) createCompressed(path string, isSequences bool) (io.Writer, error) {
	out, err := s.create(path, isSequences)
	if err != nil {
		return nil, err
	}
	out.compressor, err = newCompressor(path, out.file)
	if err != nil {
		return nil, out.fail(err)
	}
	return out, nil
}

// CreateRaw is Create without compression, whatever the name.
func (s *Set) CreateRaw(path string) (io.Writer, error) {
	out, err := s.create(path, false)
	if err != nil {
		return nil, err
	}
	return out, nil
}

func (s *Set) create(path string, isSequences bool) (*output, error) {
	dest, err := resolve(path)
	if err != nil {
		return nil, named("create", path, err)
	}
	out := &output{destination: dest}
	// Check first: opening a FIFO that is also an input would never return.
	s.mu.Lock()
	err = s.admits(dest)
	s.mu.Unlock()
	switch {
	case err != nil:
	case dest.final == "":
		out.file, err = dest.openDirect()
	case !isSequences && dest.holdsSequences():
		err = errHoldsSequences
	}
	if err == nil {
		err = s.add(out)
	}
	if err != nil {
		out.discard()
		return nil, named("create", dest.name, err)
	}
	return out, nil
}

// add stages the file under the lock, so that Abort cannot miss it.
func (s *Set) add(out *output) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.admits(out.destination)
	if err == nil && out.file == nil {
		out.staged, err = stage(out.final, out.existing)
		if err == nil {
			out.file = out.staged.file
		}
	}
	if err == nil {
		s.outputs = append(s.outputs, out)
	}
	return err
}

func (s *Set) admits(dest destination) error {
	if s.finished {
		return errFinished
	}
	for _, input := range s.inputs {
		if dest.overwrites(input) {
			return errors.New("it is also an input")
		}
	}
	for _, other := range s.outputs {
		if dest.collidesWith(other.destination) {
			return fmt.Errorf("another output already goes to %s", other.name)
		}
	}
	return nil
}

// Commit completes every output and, if all succeeded, gives each its final
// name. On failure it aborts. It does not sync: the promise is about failed
// runs, not about power cuts.
func (s *Set) Commit() error {
	defer s.Abort()
	s.mu.Lock()
	outputs, finished := s.outputs, s.finished
	s.mu.Unlock()
	if finished {
		return errFinished
	}
	for _, out := range outputs {
		if err := out.flush(); err != nil {
			return err
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.finished {
		return errFinished
	}
	for _, out := range outputs {
		if err := out.close(); err != nil {
			return named("write", out.name, err)
		}
	}
	for _, out := range outputs {
		if out.staged != nil {
			if err := out.staged.publish(); err != nil {
				return named("create", out.name, err)
			}
		}
	}
	return nil
}

// Abort discards whatever has not been committed. It may be called at any time
// from any goroutine, after which writes to files fail.
func (s *Set) Abort() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, out := range s.outputs {
		out.discard()
	}
	s.outputs = nil
	s.finished = true
}

// IsClosedPipe reports whether err means that an output's reader has gone, as
// head does. Go reports that for standard output only if SIGPIPE is ignored or
// handled; otherwise the signal ends the process.
func IsClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

func (o *output) Write(p []byte) (n int, err error) {
	switch {
	case o.err != nil:
		return 0, o.err
	case o.compressor != nil:
		n, err = o.compressor.Write(p)
	default:
		n, err = o.file.Write(p)
	}
	return n, o.fail(err)
}

func (o *output) fail(err error) error {
	o.err = named("write", o.name, err)
	return o.err
}

func (o *output) flush() error {
	if o.err != nil || o.compressor == nil {
		return o.err
	}
	return o.fail(o.compressor.Close())
}

func (o *output) close() error {
	switch {
	case o.staged != nil:
		return o.staged.close()
	case o.file == nil || o.file == os.Stdout:
		return nil
	}
	return o.file.Close()
}

// discard leaves the compressor alone: it may be in use, and without its
// trailer a partial stream cannot pass for a whole one.
func (o *output) discard() {
	if o.staged != nil {
		o.staged.discard()
	} else {
		_ = o.close()
	}
}

// named attributes err, if any, to the user's name for the file rather than
// to a temporary one.
func named(op, name string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}
