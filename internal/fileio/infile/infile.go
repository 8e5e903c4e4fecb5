// Package infile turns a path into decoded bytes.
//
// A file, a FIFO and standard input are treated alike: opened once, never
// sought, and recognised by content rather than by name. A compressed input
// that is cut or damaged ends in an error, never in a clean short read.
package infile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"time"
)

const stdinPath = "-"

// File is a stream of decoded bytes. Errors other than io.EOF are
// *fs.PathError values that name it. Only Close may be called concurrently
// with the other methods.
type File struct {
	name   string
	isPipe bool       // not a regular file: it may stay silent indefinitely
	direct io.Reader  // set when Read goes straight to the file
	ahead  *readAhead // set otherwise

	mu     sync.Mutex
	handle *os.File      // nil for standard input, which is never closed
	closed chan struct{} // stops the goroutines behind ahead
}

// Check reports whether path exists, is not a directory and is readable. It
// neither opens nor consumes a FIFO. The path "-" is standard input.
func Check(path string) error {
	info, err := stat(path)
	if err != nil || path == stdinPath {
		return err
	}
	if !info.Mode().IsRegular() {
		const readable = 4 // R_OK
		return named("open", path, syscall.Access(path, readable))
	}
	handle, err := os.Open(path)
	if err != nil {
		return err
	}
	return handle.Close()
}

// Open returns the decompressed bytes of path, or of standard input for "-".
// It reads gzip, BGZF, zstd, xz, bzip2 and lz4, each with any number of
// concatenated members. Open does not wait for a FIFO's writer, so faults in
// the content are reported by Read.
func Open(path string) (*File, error) { return open(path, false) }

// OpenText is Open for text: it drops a byte-order mark, converts UTF-16 to
// UTF-8 and turns a lone CR into LF. CRLF is left to the caller. BAM data
// passes unchanged, so that one call serves every kind of sequence file.
func OpenText(path string) (*File, error) { return open(path, true) }

func open(path string, asText bool) (*File, error) {
	info, err := stat(path)
	if err != nil {
		return nil, err
	}
	f := &File{name: displayName(path), isPipe: !info.Mode().IsRegular(), closed: make(chan struct{})}
	decode := func(raw *peeker) (io.Reader, error) {
		r, err := decompress(raw, f.closed)
		if err == nil && asText {
			r = decodeText(r)
		}
		return r, err
	}
	if f.isPipe {
		// Opening a FIFO blocks until its writer arrives, and that writer may
		// be waiting for us to open another one first.
		f.ahead = startReadAhead(f.closed, func() (io.Reader, error) {
			raw, err := f.openRaw(path)
			if err != nil {
				return nil, err
			}
			return decode(raw)
		})
		return f, nil
	}
	raw, err := f.openRaw(path)
	if err != nil {
		return nil, err
	}
	if found, _ := recognise(raw); found != nil {
		f.ahead = startReadAhead(f.closed, func() (io.Reader, error) { return decode(raw) })
	} else if f.direct, err = decode(raw); err != nil {
		_ = f.Close()
		return nil, named("read", f.name, err)
	}
	return f, nil
}

func (f *File) openRaw(path string) (*peeker, error) {
	if path == stdinPath {
		return &peeker{src: os.Stdin}, nil
	}
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if isClosed(f.closed) {
		return nil, errors.Join(fs.ErrClosed, handle.Close())
	}
	f.handle = handle
	return &peeker{src: handle}, nil
}

// Name returns the path as given, or "stdin".
func (f *File) Name() string { return f.name }

// Read implements io.Reader. It returns what has arrived rather than wait to
// fill p.
func (f *File) Read(p []byte) (n int, err error) {
	if f.ahead != nil {
		n, err = f.ahead.Read(p)
	} else {
		n, err = f.direct.Read(p)
	}
	if err == io.EOF {
		return n, err
	}
	return n, named("read", f.name, err)
}

// Wait waits at most limit for input, and reports whether Read can now return
// without depending on another process. That always holds for a regular file.
func (f *File) Wait(limit time.Duration) bool {
	return !f.isPipe || f.ahead.wait(limit)
}

// Unblock makes room for a pipe's writer if it is held up by our full
// read-ahead buffer. Call it while waiting on another pipe that the same
// writer may fill. It returns false when MaxReadAhead bytes are waiting.
func (f *File) Unblock() bool {
	return !f.isPipe || f.ahead.widen()
}

// Close releases the file and ends a blocked Read. It may be called twice.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if isClosed(f.closed) {
		return nil
	}
	close(f.closed)
	if f.handle == nil {
		return nil
	}
	return f.handle.Close()
}

func stat(path string) (info fs.FileInfo, err error) {
	if path == stdinPath {
		info, err = os.Stdin.Stat()
	} else {
		info, err = os.Stat(path)
	}
	if err == nil && info.IsDir() {
		err = syscall.EISDIR
	}
	return info, named("open", displayName(path), err)
}

func displayName(path string) string {
	if path == stdinPath {
		return "stdin"
	}
	return path
}

// named attributes err, if any, to the file, naming it exactly once.
func named(op, name string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
