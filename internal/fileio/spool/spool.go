// Package spool keeps many queues of bytes in one temporary file, so that a run needs neither the memory to hold them
// nor an open file for each.
package spool

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A File holds queues. Only one goroutine may write to it, and each of its readers is for one goroutine too.
type File struct {
	file   *os.File
	parent string // It is the folder that the user chose.
	folder string
	size   int64

	waiting     []*Queue // These have bytes that are not yet in the file.
	held, limit int      // held is the memory that those bytes take, and limit its bound.
}

// Create makes a file in a private folder under parent, or under the system's
// temporary folder if that is "". Its queues hold up to memory bytes together before
// they are written.
//
// The file and its folder are unlinked at once, so that not even SIGKILL leaves them behind.
func Create(parent string, memory int) (*File, error) {
	if parent == "" {
		parent = os.TempDir()
	}
	f := &File{parent: parent, limit: memory}
	var err error
	f.folder, err = os.MkdirTemp(parent, "dawgma-")
	if err != nil {
		return nil, f.fault(err)
	}
	f.file, err = os.OpenFile(filepath.Join(f.folder, "spool"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	// NFS keeps the folder while the file is open, so Close tries again.
	_ = os.RemoveAll(f.folder)
	if err != nil {
		return nil, f.fault(err)
	}
	return f, nil
}

// Close gives back the file's space.
func (f *File) Close() {
	_ = f.file.Close() // Its content is no longer wanted.
	_ = os.RemoveAll(f.folder)
}

// fault names the folder that the user knows, in place of the file.
func (f *File) fault(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("temporary files in %s: %w", f.parent, err)
}

// A Queue is bytes in order. Its zero value is empty.
type Queue struct {
	extents []extent
	pending []byte
}

// An extent is some bytes of the file.
type extent struct{ offset, size int64 }

// IsEmpty reports whether nothing has been appended.
func (q *Queue) IsEmpty() bool { return len(q.extents) == 0 && len(q.pending) == 0 }

// Append adds data to a queue.
func (f *File) Append(q *Queue, data []byte) error {
	// Data of this size is worth a write of its own, which spares copying it to pending.
	const directBytes = 64 << 10
	if len(data) == 0 || len(q.pending) == 0 && len(data) >= directBytes {
		return f.write(q, data)
	}
	if q.pending == nil {
		f.waiting = append(f.waiting, q)
	}
	f.held -= cap(q.pending)
	q.pending = append(q.pending, data...)
	f.held += cap(q.pending)
	if f.held > f.limit {
		return f.Flush()
	}
	if len(q.pending) < directBytes {
		return nil
	}
	err := f.write(q, q.pending)
	q.pending = q.pending[:0]
	return err
}

// Flush writes all that the queues hold in memory.
func (f *File) Flush() error {
	for _, q := range f.waiting {
		if err := f.write(q, q.pending); err != nil {
			return err
		}
		q.pending = nil
	}
	f.waiting = f.waiting[:0]
	f.held = 0
	return nil
}

func (f *File) write(q *Queue, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if _, err := f.file.WriteAt(data, f.size); err != nil {
		return f.fault(err)
	}
	if last := len(q.extents) - 1; last >= 0 && q.extents[last].offset+q.extents[last].size == f.size {
		q.extents[last].size += int64(len(data))
	} else {
		q.extents = append(q.extents, extent{f.size, int64(len(data))})
	}
	f.size += int64(len(data))
	return nil
}

type reader struct {
	file    *File
	extents []extent // These are the extents that are still to be read.
}

// NewReader returns a reader of what q held at the last Flush.
func (f *File) NewReader(q *Queue) io.Reader { return &reader{f, slices.Clone(q.extents)} }

func (r *reader) Read(p []byte) (int, error) {
	if len(r.extents) == 0 {
		return 0, io.EOF
	}
	next := &r.extents[0]
	n, err := r.file.file.ReadAt(p[:min(int64(len(p)), next.size)], next.offset)
	if err != nil {
		return n, r.file.fault(err)
	}
	next.offset += int64(n)
	if next.size -= int64(n); next.size == 0 {
		r.extents = r.extents[1:]
	}
	return n, nil
}
