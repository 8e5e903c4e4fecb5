// Package infile turns a path or a reader into decoded bytes.
//
// A file, a FIFO and standard input are treated alike: each is opened once, read without seeking, and recognised by its
// content rather than its name. A compressed input that is cut or damaged ends in an error, never in a clean short
// read.
//
// The library xopen decodes xz, bzip2 and lz4. It is always given a reader that this package opened, and never a path.
// The other codecs do not use it, for these reasons:
//
//   - gzip: xopen holds back a slow pipe's data. Nor does any Go library decode one
//     member in parallel, as package inflate does.
//   - zstd: xopen refuses the window of --long=31.
//   - BGZF: biogo/hts takes twice the time or more, as BenchmarkBGZF shows.
package infile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const stdinPath = "-"

// Options say how to read an input.
type Options struct {
	// Text drops a byte-order mark, converts UTF-16 to UTF-8 and turns a lone CR
	// into LF. CRLF is left to the caller. BAM data passes unchanged, so that one
	// setting serves every kind of sequence file.
	Text bool
	// Threads, if set, returns how many CPUs may decode one gzip member. It is called from another goroutine.
	Threads func() int
	// Section, unless it is empty, limits reading to those bytes. It applies only to a file that is opened by its path.
	Section Section
}

// A Section is the bytes [From, To) of a file.
type Section struct{ From, To int64 }

// File is a stream of decoded bytes. Errors other than io.EOF are
// *fs.PathError values that name it. Only Close and Consumed may be called
// concurrently with the other methods.
type File struct {
	name     string
	options  Options
	isPipe   bool         // It is not a regular file, so it may stay silent indefinitely.
	direct   io.Reader    // It is set when Read goes straight to the file.
	ahead    *readAhead   // It is set otherwise.
	consumed atomic.Int64 // It counts bytes before decoding.

	mu     sync.Mutex
	handle *os.File      // It is nil unless the File opened it, and so must close it.
	closed chan struct{} // It stops the goroutines behind ahead.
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
func Open(path string) (*File, error) { return OpenWith(path, Options{}) }

// OpenText is Open with Options.Text.
func OpenText(path string) (*File, error) { return OpenWith(path, Options{Text: true}) }

// OpenWith is Open with options.
func OpenWith(path string, options Options) (*File, error) {
	info, err := stat(path)
	if err != nil {
		return nil, err
	}
	f := newFile(DisplayName(path), info.Mode().IsRegular(), options)
	return f.start(func() (io.Reader, error) { return f.openPath(path) })
}

// FromReader is OpenWith for a reader, which it never closes. Unless src is a regular file, a goroutine reads it. If
// that goroutine is blocked in src.Read, it outlives Close until the call returns.
func FromReader(src io.Reader, name string, options Options) (*File, error) {
	isRegular := false
	if file, ok := src.(*os.File); ok {
		info, err := file.Stat()
		isRegular = err == nil && info.Mode().IsRegular()
	}
	return newFile(name, isRegular, options).start(func() (io.Reader, error) { return src, nil })
}

func newFile(name string, isRegular bool, options Options) *File {
	return &File{name: name, options: options, isPipe: !isRegular, closed: make(chan struct{})}
}

// start connects f to its source. Only a plain regular file is read directly.
func (f *File) start(open func() (io.Reader, error)) (*File, error) {
	if f.isPipe {
		// Opening a FIFO blocks until its writer arrives, and that writer may
		// be waiting for us to open another one first.
		f.ahead = startReadAhead(f.closed, func() (io.Reader, error) { return f.decodePipe(open) })
		return f, nil
	}
	src, err := open()
	if err != nil {
		return nil, err
	}
	raw := f.count(src)
	if found, _ := recognise(raw); found != nil {
		f.ahead = startReadAhead(f.closed, func() (io.Reader, error) { return f.decode(raw, nil) })
		return f, nil
	}
	f.direct, err = f.decode(raw, nil)
	if err != nil {
		_ = f.Close()
		return nil, named("read", f.name, err)
	}
	return f, nil
}

// decodePipe opens a pipe and returns its decoded bytes. A decoder reads from a queue and not from the pipe itself, so
// that Close ends all of the decoder's goroutines even while the pipe is silent.
func (f *File) decodePipe(open func() (io.Reader, error)) (io.Reader, error) {
	src, err := open()
	if err != nil {
		return nil, err
	}
	raw := f.count(src)
	if found, _ := recognise(raw); found == nil {
		return f.decode(raw, nil)
	}
	queue := startReadAhead(f.closed, func() (io.Reader, error) { return raw, nil })
	return f.decode(&peeker{src: queue}, func() bool { return queue.wait(0) })
}

// count returns src, with its bytes counted for Consumed.
func (f *File) count(src io.Reader) *peeker {
	return &peeker{src: readerFunc(func(p []byte) (int, error) {
		if isClosed(f.closed) {
			return 0, fs.ErrClosed
		}
		n, err := src.Read(p)
		f.consumed.Add(int64(n))
		return n, err
	})}
}

func (f *File) decode(raw *peeker, ready func() bool) (io.Reader, error) {
	r, err := decompress(raw, decoding{closed: f.closed, threads: f.options.Threads, ready: ready})
	if err == nil && f.options.Text {
		r = decodeText(r)
	}
	return r, err
}

func (f *File) openPath(path string) (io.Reader, error) {
	if path == stdinPath {
		return os.Stdin, nil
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
	if s := f.options.Section; s.To > s.From {
		return io.NewSectionReader(handle, s.From, s.To-s.From), nil
	}
	return handle, nil
}

// Consumed returns how many bytes have been taken from the source.
func (f *File) Consumed() int64 { return f.consumed.Load() }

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

// Unblock enlarges the read-ahead buffer if that is full and so holds up the pipe's writer. Call it while waiting on
// another pipe that the same writer may fill. It returns false if the buffer is full and has reached MaxReadAhead.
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
	return info, named("open", DisplayName(path), err)
}

// DisplayName returns what a message calls the input at path.
func DisplayName(path string) string {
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

// IsFolder reports whether path is a folder, or a link to one.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// CanReread reports whether path is a regular file other than standard input, so that it can be read more than once.
func CanReread(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && path != "-" && path != "/dev/stdin"
}
