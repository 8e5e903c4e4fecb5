package partial

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
)

// A reader reads one partial result, already decompressed.
type reader struct {
	name   string
	in     *bufio.Reader
	header Header
	digest Digest // valid once next has returned io.EOF
}

func newReader(name string, in io.Reader) (*reader, error) {
	r := &reader{name: name, in: bufio.NewReaderSize(in, 1<<16)}
	if start, err := r.in.Peek(len(magic)); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	} else if string(start) != magic {
		return nil, fmt.Errorf("%s: not a partial result of dawgma", name)
	}
	_, _ = r.in.Discard(len(magic)) // they were just peeked
	line, err := r.in.ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(line, &r.header)
	}
	if err != nil {
		return nil, r.damaged(err)
	}
	if r.header.Version > version {
		return nil, fmt.Errorf("%s: a partial result from a newer dawgma", name)
	}
	return r, nil
}

func (r *reader) damaged(cause error) error {
	if cause == io.EOF { // only a bare EOF would read as a clean end
		cause = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("%s: damaged partial result: %w", r.name, cause)
}

// next appends a record's bytes to dst, or returns io.EOF after the last.
func (r *reader) next(dst []byte) ([]byte, error) {
	length, err := binary.ReadUvarint(r.in)
	if err != nil {
		return dst, r.damaged(err)
	}
	if length == 0 {
		trailer, err := io.ReadAll(io.LimitReader(r.in, 9))
		if err == nil && len(trailer) != 8 {
			err = errors.New("it does not end with its digest")
		}
		if err != nil {
			return dst, r.damaged(err)
		}
		r.digest = Digest(binary.LittleEndian.Uint64(trailer))
		return dst, io.EOF
	}
	// A damaged length could be huge, so the buffer grows only as the bytes really arrive.
	for length > 0 {
		n := int(min(length, 1<<20))
		dst = slices.Grow(dst, n)
		if _, err := io.ReadFull(r.in, dst[len(dst):len(dst)+n]); err != nil {
			return dst, r.damaged(err)
		}
		dst = dst[:len(dst)+n]
		length -= uint64(n)
	}
	return dst, nil
}

// A Block holds the records of some reads, from every file of a Group.
type Block struct {
	group  *Group
	first  int // the number of reads before it
	data   []byte
	ends   []int
	reader record.Reader
}

// Len returns the number of reads.
func (b *Block) Len() int { return len(b.ends) / len(b.group.readers) }

// open turns b.reader to read i's record in a file, and returns the id that it starts with.
func (b *Block) open(i, file int) (id []byte) {
	at, start := i*len(b.group.readers)+file, 0
	if at > 0 {
		start = b.ends[at-1]
	}
	b.reader = record.Reader{Rest: b.data[start:b.ends[at]]}
	return b.reader.Bytes()
}

// ID returns the name of read i.
func (b *Block) ID(i int) []byte { return b.open(i, 0) }

// Each calls decode with read i's record from each file, and that file's header. The
// records must agree on the id, and decode must read all the rest of each.
func (b *Block) Each(i int, decode func(file int, header *Header, r *record.Reader) error) error {
	first := b.ID(i)
	for file, reader := range b.group.readers {
		id := b.open(i, file)
		if !bytes.Equal(id, first) {
			return fmt.Errorf("%s and %s are from different reads: record %d is %q in one and %q in the other",
				b.group.Name(), reader.name, b.first+i+1, first, id)
		}
		err := decode(file, &reader.header, &b.reader)
		if err := cmp.Or(err, b.reader.Err()); err != nil {
			return fmt.Errorf("%s: record %d (%s): %w", reader.name, b.first+i+1, id, err)
		}
	}
	return nil
}

// Group returns the files that the block is from.
func (b *Block) Group() *Group { return b.group }

// ErrOtherLength is for a decoder that finds a read's length to differ between files.
var ErrOtherLength = errors.New("the read has another length here: the results are from different reads")
