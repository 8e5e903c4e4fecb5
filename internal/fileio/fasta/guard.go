package fasta

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	// headerStart is passed on in place of each record's '>'. It keeps fastx from seeing an indented header or an empty
	// one, after which that library would leave line ends in the sequence.
	headerStart = "\n> "
	// continuation is a false header that cuts a long sequence into stretches. For a whole sequence, fastx would hold
	// three bytes a base.
	continuation = "\n> continued\n"
	// stretchBases is the length of those stretches. It is a multiple of 32, as dna.Sequence needs.
	stretchBases = 1 << 20
)

// A guard stands before fastx, which would take any byte for a base, buffer a
// line of any length, and take a failed first read for an empty file. It passes
// on only headers, bases and line ends, and remembers why it stopped.
type guard struct {
	src      *bufio.Reader
	maxBases int
	err      error  // It is io.EOF after a clean end.
	pending  string // This much of headerStart or continuation is still to be passed on.

	// These describe the record being read.
	number    int
	header    []byte
	inHeader  bool
	bases     int
	passed    int // It counts the bases before the last continuation.
	lineStart int // It is the value of bases where the line began.
	spaces    int
}

func (g *guard) Read(p []byte) (int, error) {
	n := 0
	for n == 0 && g.err == nil && len(p) > 0 {
		n, g.err = g.pass(p)
	}
	if n > 0 {
		return n, nil
	}
	return 0, g.err
}

// pass consumes some input, writes to p the part of it that fastx is to see, and returns the length of that part, which
// may be 0.
func (g *guard) pass(p []byte) (int, error) {
	if g.bases == g.passed+stretchBases {
		g.passed, g.pending = g.bases, continuation
	}
	if g.pending != "" {
		n := copy(p, g.pending)
		g.pending = g.pending[n:]
		return n, nil
	}
	if _, err := g.src.Peek(1); err != nil {
		return 0, err
	}
	text, _ := g.src.Peek(min(g.src.Buffered(), len(p), g.passed+stretchBases-g.bases))
	var length int
	var err error
	if g.inHeader {
		length, err = g.measureHeader(text)
	} else {
		length, err = g.measureLines(text)
	}
	if err != nil {
		return 0, err
	}
	if length == 0 {
		return 0, g.takeOther(text[0])
	}
	return g.src.Read(p[:length])
}

// measureHeader returns how much of text belongs to the header line.
func (g *guard) measureHeader(text []byte) (int, error) {
	if end := bytes.IndexByte(text, '\n'); end >= 0 {
		text = text[:end+1]
		g.inHeader = false
	}
	g.header = append(g.header, text...)
	if len(g.header) > seqio.MaxHeaderBytes {
		return 0, fmt.Errorf("a header line is longer than the limit of %d MiB", seqio.MaxHeaderBytes>>20)
	}
	return len(text), nil
}

// measureLines returns how much of text is bases and line ends.
func (g *guard) measureLines(text []byte) (int, error) {
	at := 0
scan:
	for at < len(text) {
		letters := seqio.CountLetters(text[at:])
		at += letters
		g.bases += letters
		if at == len(text) {
			break
		}
		switch c := text[at]; {
		case c == '-' || c == '.' || c == '*':
			g.bases++
		case c == '\n':
			g.spaces++
			g.lineStart = g.bases
		case c == '\r' && at+1 < len(text) && text[at+1] == '\n':
			g.spaces++
		default:
			break scan
		}
		at++
	}
	return at, g.checkSize()
}

func (g *guard) checkSize() error {
	if g.bases > g.maxBases {
		return fmt.Errorf("the sequence is longer than the limit of %d bases", g.maxBases)
	}
	// No real file has more white space than one with a CRLF after every base. Refusing more ends an endless run of it.
	if g.spaces-2*g.bases > 3*seqio.MaxHeaderBytes {
		return errors.New("the record is mostly white space")
	}
	return nil
}

// takeOther consumes c, the next byte, which is neither a base nor a line end.
func (g *guard) takeOther(c byte) error {
	startsLine := g.bases == g.lineStart
	length := 1
	switch {
	case isBlank(c):
		g.spaces++
	case c == '>' && startsLine:
		*g = guard{src: g.src, maxBases: g.maxBases, pending: headerStart, number: g.number + 1, header: g.header[:0], inHeader: true}
	case c == '>':
		return fmt.Errorf("'>' follows base %d on the same line; were files joined without a final newline?", g.bases)
	case c == byteOrderMark[0] && startsLine && hasNext(g.src, byteOrderMark+">"):
		length = len(byteOrderMark) // Concatenating files leaves such a mark before a header.
	default:
		return fmt.Errorf("the sequence holds %s after %d bases", seqio.QuoteByte(c), g.bases)
	}
	if _, err := g.src.Discard(length); err != nil {
		return err
	}
	return g.checkSize()
}

// fault returns the reason for which the guard stopped early, or nil.
func (g *guard) fault() error {
	if g.err == io.EOF {
		return nil
	}
	return g.err
}

func hasNext(src *bufio.Reader, text string) bool {
	next, _ := src.Peek(len(text))
	return string(next) == text
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }
