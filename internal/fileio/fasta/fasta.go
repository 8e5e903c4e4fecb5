// Package fasta reads references and patterns with the library bio/seqio/fastx. A guard in front of the library makes
// it accept the same forms of input as package seqio, with the same limits and messages. On its own, fastx takes any
// byte for a base, has no limits, and takes a failed first read for an empty file.
package fasta

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"unicode"

	"github.com/shenwei356/bio/seq"
	"github.com/shenwei356/bio/seqio/fastx"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

const (
	bufferBytes = 64 << 10
	// idEnds are the bytes that end an id. NCBI's nt joins headers with Ctrl-A.
	idEnds = " \t\r\n\x01"
)

// A Record is one sequence, or a stretch of a long one. Its slices are valid until the next is read.
type Record struct {
	ID          []byte
	Description []byte // It is the rest of a FASTA header, up to any Ctrl-A.
	Seq         []byte // It holds letters, '-', '.' and '*' as written.
	HasQuality  bool   // The input is FASTQ or BAM.
	// Continues says that the next Record has more of this sequence, with the same ID and Description.
	Continues bool
}

// Each calls visit for the records in the decoded text of the named file. It
// calls caughtUp, unless that is nil, before it may have to wait for more text.
// Input that is not FASTA goes to seqio, which reads FASTQ and BAM and says what
// anything else looks like.
func Each(text io.Reader, name string, caughtUp func() error, visit func(Record) error) error {
	if caughtUp == nil {
		caughtUp = func() error { return nil }
	}
	sticky := &stickyReader{src: text}
	src := bufio.NewReaderSize(sticky, bufferBytes)
	if !startsWithHeader(src) {
		return eachOther(src, name, caughtUp, visit)
	}
	var caughtUpErr error
	sticky.beforeRead = func() error {
		caughtUpErr = caughtUp()
		return caughtUpErr
	}
	err := eachFASTA(&guard{src: src, maxBases: seqio.MaxRecordBases}, name, visit)
	if caughtUpErr != nil {
		return caughtUpErr // The error is the caller's, so it is not attributed to the file.
	}
	return err
}

func eachOther(text io.Reader, name string, caughtUp func() error, visit func(Record) error) error {
	reader, err := seqio.Open(seqio.Source{Inputs: []seqio.Input{{Name: name, Reader: text}}})
	if err != nil {
		return err
	}
	defer reader.Close() //nolint:errcheck // It is only read.
	var batch seqio.Batch
	for {
		if err := reader.Next(&batch); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		for _, read := range batch.Records {
			if err := visit(Record{ID: read.ID, Seq: read.Seq, HasQuality: read.Qual != nil}); err != nil {
				return err
			}
		}
		if err := caughtUp(); err != nil {
			return err
		}
	}
}

// startsWithHeader drops white space and byte-order marks, up to seqio's limit,
// and reports whether a '>' follows.
func startsWithHeader(src *bufio.Reader) bool {
	for range seqio.MaxHeaderBytes {
		r, _, err := src.ReadRune()
		if err != nil {
			return false
		}
		if r != '\n' && r != '\ufeff' && (r > unicode.MaxASCII || !isBlank(byte(r))) {
			return src.UnreadRune() == nil && r == '>'
		}
	}
	return false
}

func eachFASTA(g *guard, name string, visit func(Record) error) error {
	// The guard's text starts with a header, so fastx never takes it for compressed.
	reader, err := fastx.NewReaderFromIO(seq.Unlimit, g, "")
	if err != nil {
		return fault(name, g.number, g.header, err)
	}
	defer reader.Close()
	var record Record
	var header []byte
	for number := 0; ; {
		if !record.Continues {
			number++
		}
		read, err := reader.Read()
		if g.fault() != nil && (err != nil || number == g.number) {
			return fault(name, g.number, g.header, g.fault())
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return fault(name, number, nil, err)
		}
		if !record.Continues {
			header = append(header[:0], read.Name...)
			record.ID, record.Description = splitHeader(header)
		}
		record.Seq = read.Seq.Seq
		record.Continues = len(record.Seq) == stretchBases
		if at := bytes.IndexFunc(record.ID, func(r rune) bool { return r < ' ' }); at >= 0 {
			return fault(name, number, record.ID[:at], fmt.Errorf("the name holds %s", seqio.QuoteByte(record.ID[at])))
		}
		if err := visit(record); err != nil {
			return err
		}
	}
}

func splitHeader(header []byte) (id, description []byte) {
	header = bytes.TrimLeft(header, " \t\r")
	end := bytes.IndexAny(header, idEnds)
	if end < 0 {
		return header, nil
	}
	description, _, _ = bytes.Cut(header[end:], []byte{1})
	return header[:end], bytes.TrimSpace(description)
}

// fault attributes cause to the record with the given header.
func fault(name string, number int, header []byte, cause error) error {
	if inner, named := errors.AsType[*fs.PathError](cause); named {
		cause = inner.Err
	}
	if id, _ := splitHeader(header); len(id) > 0 {
		return fmt.Errorf("%s: record %d (%.100q): %w", name, number, id, cause)
	}
	return fmt.Errorf("%s: record %d: %w", name, number, cause)
}

// A stickyReader repeats its first error, which a bufio.Reader gives only once.
type stickyReader struct {
	src        io.Reader
	beforeRead func() error // It may be nil.
	err        error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil && s.beforeRead != nil {
		s.err = s.beforeRead()
	}
	if s.err == nil {
		n, s.err = s.src.Read(p)
	}
	return n, s.err
}
