// Package outfile writes a run's outputs so that they appear whole or not at
// all: regular files get their names only when every output is complete. A Guard
// decides which files they may replace.
//
// The package does not compress with xopen, because that library writes only to a named file that it opens itself, and
// a killed run would leave such a file behind.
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

var errFinished = errors.New("the outputs are already committed or aborted")

// Set is the outputs of one run. Its methods may be called concurrently, but
// each writer is for one goroutine at a time, and must be idle during Commit.
type Set struct {
	// MayLosePipes, if set, is called when the reader of a pipe has gone. If it returns true, that is no error: the
	// rest of that output is dropped, and the other outputs go on.
	MayLosePipes func() bool

	guard *Guard

	// mu is never held across a call that can block on a pipe, so that Abort
	// is always prompt.
	mu       sync.Mutex
	outputs  []*output
	finished bool
}

// An output is a destination that has been opened.
type output struct {
	destination
	set        *Set
	isLost     bool // Its reader has gone, and the other outputs go on.
	file       *os.File
	staged     *stagedFile    // nil if file is the destination itself
	compressor io.WriteCloser // nil if uncompressed
	err        error          // the first failed write, which Commit must not hide
}

// NewSet returns an empty set of outputs.
func (g *Guard) NewSet() *Set { return &Set{guard: g} }

// Create adds an output, compressed as the extension of path says unless the kind is raw.
// The path "-" is standard output. It fails if the guard refuses path, if another output
// goes there, or if it cannot be written. FIFOs, devices and /dev/fd/N are written
// directly; opening a FIFO waits for its reader. Uncompressed writes are not buffered.
func (s *Set) Create(path string, kind Kind) (io.Writer, error) {
	dest, err := resolve(path)
	out := &output{destination: dest, set: s}
	if err == nil {
		// Check first: opening a FIFO that is also an input would never return.
		s.mu.Lock()
		err = s.admits(dest)
		s.mu.Unlock()
	}
	if err == nil {
		err = s.guard.admit(dest, kind)
	}
	if err == nil && dest.final == "" {
		out.file, err = dest.openDirect()
	}
	if err == nil {
		err = s.add(out)
	}
	if err != nil {
		out.discard()
		return nil, named("create", dest.name, err)
	}
	if !kind.IsRaw {
		out.compressor, err = newCompressor(path, out.file)
	}
	return out, out.fail(err)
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
	// A copy into an existing file can fail as any write can, while a rename hardly ever fails. So the copies go first,
	// while no file has been renamed yet.
	for _, isCopy := range []bool{true, false} {
		for _, out := range outputs {
			if out.staged == nil || (out.staged.fixed != nil) != isCopy {
				continue
			}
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
	case o.isLost:
	case o.compressor != nil:
		n, err = o.compressor.Write(p)
	default:
		n, err = o.file.Write(p)
	}
	if err := o.fail(err); err != nil {
		return n, err
	}
	return len(p), nil
}

func (o *output) fail(err error) error {
	if IsClosedPipe(err) && o.set.MayLosePipes != nil && o.set.MayLosePipes() {
		o.isLost, err = true, nil
	}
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

// discard drops the output. It does not close the compressor, which another goroutine may be using. That also leaves a
// partial stream without its trailer, so that it cannot pass for a whole one.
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
