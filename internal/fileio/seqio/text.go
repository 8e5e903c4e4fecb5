package seqio

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/seqio/internal/span"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	// deflineSeparator is Ctrl-A, with which NCBI joins the headers of equal sequences.
	deflineSeparator = 0x01
)

type stage uint8

const (
	betweenRecords stage = iota
	inHeader
	inSequence
	inSeparator // the '+' line
	inQuality
	afterQuality // Only a record whose quality may have swallowed a header gets here.
)

// textState is the progress through one FASTA or FASTQ record, so that more
// input resumes the scan and a long record takes linear time. Offsets count
// from the start of the record, which is the start of parser.rest.
type textState struct {
	stage        stage
	skipped      int // white space dropped before the record
	at           int // the next byte to scan
	line         int // where the line around at starts
	idFrom, idTo int
	seq, qual    field
	seqLines     int // how many lines hold bases

	// The latest quality line that starts with '@', which may really be the
	// next header, and the number of quality values before it.
	suspectFrom, suspectTo, beforeSuspect int
}

// A field is a sequence or its quality. It stays in the input while it is
// contiguous there, and moves to the end of store.rebuilt when it is not.
type field struct {
	from, size int
	moved      bool
}

// extend adds rest[from:to] to f.
func (p *parser) extend(f *field, from, to int) {
	switch {
	case from == to:
	case f.moved:
		copy(p.store.reserve(to-from), p.rest[from:to])
	case f.size == 0:
		f.from = from
	case f.from+f.size != from:
		first := p.bytesOf(*f)
		f.from, f.moved = len(p.store.rebuilt), true
		room := p.store.reserve(f.size + to - from)
		copy(room[copy(room, first):], p.rest[from:to])
	}
	f.size += to - from
}

func (p *parser) bytesOf(f field) []byte {
	end := f.from + f.size
	if f.moved {
		return p.store.rebuilt[f.from:end:end]
	}
	return p.rest[f.from:end:end]
}

// parseText is the general path, for every layout of FASTA and FASTQ.
func (p *parser) parseText(rec *Record) error {
	s := &p.text
	err := p.scanRecord()
	if err == errIncomplete && p.srcErr == io.EOF {
		err = p.scanLastRecord()
	}
	if err == errIncomplete || err == nil {
		// No real file has more white space than one with a CRLF after every base. Refusing more ends an endless run of
		// it.
		if s.at-3*(s.seq.size+s.qual.size) > 3*MaxHeaderBytes {
			return errors.New("the record is mostly white space")
		}
	} else if p.count == 0 && isSAMHeader(p.rest) {
		return foreignError("SAM")
	}
	if err != nil {
		return err
	}
	*rec = Record{ID: p.rest[s.idFrom:s.idTo:s.idTo], Seq: p.bytesOf(s.seq), Raw: p.rest[:s.at:s.at]}
	if p.format == fastqFormat {
		rec.Qual = p.bytesOf(s.qual)
	}
	p.rest = p.rest[s.at:]
	*s = textState{}
	return nil
}

// scanRecord advances through the stages until the record ends at text.at.
func (p *parser) scanRecord() error {
	s := &p.text
	if s.stage == betweenRecords {
		if err := p.findHeader(); err != nil {
			return err
		}
		s.stage = inHeader
	}
	if s.stage == inHeader {
		if err := p.scanHeader(); err != nil {
			return err
		}
		s.stage = inSequence
	}
	if s.stage == inSequence {
		if err := p.scanSequence(); err != nil || p.format == fastaFormat {
			return err
		}
		s.stage = inSeparator
	}
	if s.stage == inSeparator {
		if err := p.skipLine(); err != nil {
			return err
		}
		s.stage = inQuality
	}
	if s.stage == inQuality {
		if err := p.scanQuality(); err != nil || !s.mayHoldHeader() {
			return err
		}
		s.stage = afterQuality
		s.line = s.at
	}
	return p.confirmQuality()
}

// scanLastRecord settles the record that the end of the file interrupts.
func (p *parser) scanLastRecord() error {
	s := &p.text
	if s.stage == betweenRecords {
		return io.EOF
	}
	if p.rest[len(p.rest)-1] != '\n' {
		// This append does not move the buffer, since the read that returned io.EOF had room to spare.
		p.rest = append(p.rest, '\n')
		if err := p.scanRecord(); err != errIncomplete {
			return err
		}
	}
	switch {
	case p.format == fastaFormat, s.stage == afterQuality, s.stage == inQuality && s.seq.size == 0:
		return nil
	case s.stage == inQuality:
		return fmt.Errorf("the file is truncated: %w", p.wrongQualityLength())
	}
	return errors.New("the file is truncated: it ends before the record's quality")
}

// findHeader drops white space, and the byte-order marks that concatenation
// leaves, up to the next record. The first record decides the format.
func (p *parser) findHeader() error {
	for {
		var n int
		switch {
		case len(p.rest) == 0:
			return errIncomplete
		case p.rest[0] == '\n' || isBlank(p.rest[0]):
			n = 1
		case hasPrefix(p.rest, byteOrderMark):
			n = len(byteOrderMark)
		case p.rest[0] == byteOrderMark[0] && len(p.rest) < len(byteOrderMark) && p.srcErr == nil:
			return errIncomplete
		default:
			return p.checkHeaderMark()
		}
		p.rest = p.rest[n:]
		p.text.skipped += n
		if p.text.skipped > MaxHeaderBytes {
			return fmt.Errorf("more than %d MiB of white space where a header should be", MaxHeaderBytes>>20)
		}
	}
}

func (p *parser) checkHeaderMark() error {
	switch c := p.rest[0]; {
	case c == '>' && p.format != fastqFormat:
		p.format = fastaFormat
	case c == '@' && p.format != fastaFormat:
		p.format = fastqFormat
	case p.format != unknownFormat:
		return fmt.Errorf("a FASTQ header starts with '@', not %s", QuoteByte(c))
	case len(p.rest) < describeBytes && p.srcErr == nil && p.src.Wait(linger):
		return errIncomplete
	default:
		return describe(p.rest)
	}
	return nil
}

func (p *parser) skipLine() error {
	s := &p.text
	n := bytes.IndexByte(p.rest[s.at:], '\n')
	if n < 0 {
		s.at = len(p.rest)
	} else {
		s.at += n
	}
	if s.at-s.line > MaxHeaderBytes {
		return fmt.Errorf("a header line is longer than the limit of %d MiB", MaxHeaderBytes>>20)
	}
	if n < 0 {
		return errIncomplete
	}
	s.at++
	s.line = s.at
	return nil
}

func (p *parser) scanHeader() error {
	if err := p.skipLine(); err != nil {
		return err
	}
	s := &p.text
	s.idFrom = 1
	for isBlank(p.rest[s.idFrom]) {
		s.idFrom++
	}
	s.idTo = s.idFrom + span.Of(p.rest[s.idFrom:], span.ID)
	if c := p.rest[s.idTo]; c != '\n' && c != deflineSeparator && !isBlank(c) {
		return fmt.Errorf("the name holds %s", QuoteByte(c))
	}
	return nil
}

// scanSequence stops at the line that ends the sequence: the next header in
// FASTA, the '+' line in FASTQ.
func (p *parser) scanSequence() error {
	s, t := &p.text, p.rest
	terminator := byte('>')
	if p.format == fastqFormat {
		terminator = '+'
	}
	for {
		from := s.at
		s.at += span.Of(t[from:], span.Letters)
		if s.seq.size+s.at-from > p.maxBases {
			return p.tooLong()
		}
		p.extend(&s.seq, from, s.at)
		if s.at == len(t) {
			return errIncomplete
		}
		switch c := t[s.at]; {
		case c == '\n':
			if s.at-s.line > 1 || s.at > s.line && !isBlank(t[s.line]) {
				s.seqLines++
			}
			s.line = s.at + 1
		case c == '-' || c == '.' || c == '*':
			p.extend(&s.seq, s.at, s.at+1)
		case isBlank(c):
		case c == terminator && len(bytes.TrimLeft(t[s.line:s.at], blanks)) == 0:
			s.at = s.line
			return nil
		case c == byteOrderMark[0] && s.at == s.line && p.format == fastaFormat:
			if len(t)-s.at <= len(byteOrderMark) && p.srcErr == nil {
				return errIncomplete
			}
			if hasPrefix(t[s.at:], byteOrderMark+">") {
				return nil
			}
			fallthrough
		default:
			return p.badBase(c)
		}
		s.at++
	}
}

func (p *parser) badBase(c byte) error {
	s := &p.text
	switch {
	case c == '@' && s.at == s.line && p.format == fastqFormat:
		return errors.New("the next header comes before the '+' line and the quality")
	case c == '>' && p.format == fastaFormat:
		return fmt.Errorf("'>' follows base %d on the same line; were files joined without a final newline?", s.seq.size)
	}
	return fmt.Errorf("the sequence holds %s after %d bases", QuoteByte(c), s.seq.size)
}

// blanks is the white space that may stand within a line.
const blanks = " \t\r"

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

// QuoteByte names a byte in a message.
func QuoteByte(c byte) string {
	if c > ' ' && c <= '~' {
		return fmt.Sprintf("%q", c)
	}
	return fmt.Sprintf("the byte 0x%02x", c)
}
