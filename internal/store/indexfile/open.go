package indexfile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/zeebo/xxh3"
	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/internal/store/mem"
)

// Open maps the file at path and checks its header and table. Call Verify
// before trusting a section.
func Open(path string) (*File, error) {
	// The kind of file is checked first, since opening a FIFO would block.
	info, err := os.Stat(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	if !info.Mode().IsRegular() || info.Size() == 0 {
		return nil, fmt.Errorf("%w: it is empty or not a regular file", ErrNotIndex)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = file.Close() }() // The file is only read, and the map outlives it.
	info, err = file.Stat()
	if err != nil {
		return nil, err
	}
	// The map is private, since FUSE's direct mode refuses a shared one. It is never written, so it still shares the
	// page cache with other processes.
	mapped, err := unix.Mmap(int(file.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_PRIVATE)
	if err != nil {
		return nil, fmt.Errorf("mapping it into memory: %w", err)
	}
	mem.AdviseHuge(mapped)
	f, err := Parse(mapped)
	if err != nil {
		return nil, errors.Join(err, unix.Munmap(mapped))
	}
	f.mapped = mapped
	return f, nil
}

// Close unmaps the file. Its sections must not be used afterwards.
func (f *File) Close() error {
	if f.mapped == nil {
		return nil
	}
	mapped := f.mapped
	f.mapped = nil
	// The copy keeps Size, Version and Checksum working.
	f.header = bytes.Clone(f.header)
	return unix.Munmap(mapped)
}

// Parse is Open for a file that is in memory.
func Parse(data []byte) (*File, error) {
	if !bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return nil, ErrNotIndex
	}
	if len(data) < unit {
		return nil, fmt.Errorf("%w: it ends inside its header", ErrDamaged)
	}
	f := &File{header: data[:unit]}
	if f.Version() > Version && (f.Version() < DatabaseVersion || f.Version() > PartVersion(Version)) {
		return nil, fmt.Errorf("%w: its format is %d and this release reads up to %d", ErrVersion, f.Version(), Version)
	}
	count := int(le.Uint32(data[12:]))
	if f.Size() != len(data) || count >= len(data)/unit {
		return nil, fmt.Errorf("%w: it has %d bytes, and its header says %d in %d sections", ErrDamaged, len(data), f.Size(), count)
	}
	f.header = data[:unit*(1+count)]
	if headerChecksum(f.header) != le.Uint64(data[checksumAt:]) {
		return nil, fmt.Errorf("%w: its header fails its checksum", ErrDamaged)
	}
	rest := data[len(f.header):]
	for i := range count {
		entry := f.header[unit*(1+i):]
		name := string(bytes.TrimRight(entry[:nameSize], "\x00"))
		offset, size := le.Uint64(entry[nameSize+8:]), le.Uint64(entry[nameSize+16:])
		if offset != uint64(len(data)-len(rest)) || size > uint64(len(rest)) || !bytes.HasPrefix(rest[size:], padding(int(size))) {
			return nil, fmt.Errorf("%w: section %q does not fit its place", ErrDamaged, name)
		}
		f.Sections = append(f.Sections, Section{name, rest[:size:size]})
		rest = rest[int(size)+len(padding(int(size))):]
	}
	return f, nil
}

// Verify checks the sections for which wanted is true, on all CPUs. If the file is mapped, each chunk is dropped from
// the process's memory once it is hashed, unless keep is true for its range of bytes.
//
// It lists the chunks, has the CPUs hash them in any order, and then compares the
// hash of each section's hashes with the table.
func (f *File) Verify(wanted func(section string) bool, keep func(section string, from, to int) bool) error {
	type chunk struct{ section, from int }
	var chunks []chunk
	sums := make([][]byte, len(f.Sections))
	for i, section := range f.Sections {
		for from := 0; from < len(section.Data) && wanted(section.Name); from += chunkSize {
			chunks = append(chunks, chunk{i, from})
			sums[i] = le.AppendUint64(sums[i], 0)
		}
	}
	var taken atomic.Int64
	var unreadable atomic.Bool
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(chunks)) {
		group.Go(func() {
			// If the disk fails or the file is cut short while it is mapped, reading the map raises a memory fault.
			// This turns that into an error.
			debug.SetPanicOnFault(true)
			defer func() {
				fault := recover()
				if fault != nil {
					unreadable.Store(true)
				}
			}()
			for {
				i := int(taken.Add(1)) - 1
				if i >= len(chunks) {
					return
				}
				c := chunks[i]
				section := f.Sections[c.section]
				to := min(c.from+chunkSize, len(section.Data))
				le.PutUint64(sums[c.section][c.from/chunkSize*8:], xxh3.Hash(section.Data[c.from:to]))
				if f.mapped != nil && !keep(section.Name, c.from, to) {
					mem.Drop(section.Data[c.from:to])
				}
			}
		})
	}
	group.Wait()
	if unreadable.Load() {
		return fmt.Errorf("%w: part of it cannot be read", ErrDamaged)
	}
	for i, section := range f.Sections {
		if wanted(section.Name) && xxh3.Hash(sums[i]) != le.Uint64(f.header[unit*(1+i)+nameSize:]) {
			return fmt.Errorf("%w: section %q fails its checksum", ErrDamaged, section.Name)
		}
	}
	return nil
}
