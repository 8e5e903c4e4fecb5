// Package tsv reads tab-separated text in bounded memory, however long its lines are.
package tsv

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

const (
	// BufferSize bounds the part of a line that can be used as cells.
	BufferSize = 128 << 10
	// MaxNumber leaves room for sums without overflow.
	MaxNumber = 1<<50 - 1
)

// ErrCut is for a last line without its line break. A file that was cut exactly
// between two lines can be told from a whole one only by its content.
var ErrCut = errors.New("the file ends inside this line: it is cut short")

// A Scanner reads lines without holding a whole one.
type Scanner struct {
	In   *bufio.Reader
	Line int // This is the line being read, from 1.

	text      []byte
	truncated bool // The line was longer than text.
}

// NewScanner returns a Scanner at the start of text.
func NewScanner(text io.Reader) *Scanner {
	return &Scanner{In: bufio.NewReaderSize(text, BufferSize)}
}

// EachLine calls read at the start of each line that is not empty. read must
// consume the line.
func (s *Scanner) EachLine(read func() error) error {
	for {
		next, err := s.In.Peek(1)
		if err == io.EOF {
			return nil
		}
		s.Line++
		if err != nil {
			return err
		}
		if next[0] == '\n' || next[0] == '\r' {
			err = s.skipEmptyLine()
		} else {
			err = read()
		}
		if err != nil {
			return err
		}
	}
}

func (s *Scanner) skipEmptyLine() error {
	text, err := s.Rest()
	if err == nil && len(text) > 0 {
		return errors.New("the line starts with a carriage return")
	}
	return err
}

// EachRow calls read with the first n cells of each line, valid during the call.
func (s *Scanner) EachRow(n int, read func(cells [][]byte) error) error {
	cells := make([][]byte, n)
	return s.EachLine(func() error {
		line, err := s.Rest()
		if err != nil {
			return err
		}
		for i, more := 0, true; i < n; i++ {
			if !more {
				return fmt.Errorf("the row has %d columns, not %d", i, n)
			}
			cells[i], line, more = bytes.Cut(line, []byte{'\t'})
		}
		return read(cells)
	})
}

// Header consumes the first line, and returns its cells.
func (s *Scanner) Header() ([]string, error) {
	s.Line++
	text, err := s.Rest()
	return strings.Split(string(text), "\t"), err
}

// Rest consumes the line, and returns up to BufferSize bytes of what was left.
func (s *Scanner) Rest() ([]byte, error) {
	part, err := s.In.ReadSlice('\n')
	s.text = append(s.text[:0], bytes.TrimRight(part, "\r\n")...)
	s.truncated = errors.Is(err, bufio.ErrBufferFull)
	for errors.Is(err, bufio.ErrBufferFull) {
		_, err = s.In.ReadSlice('\n')
	}
	return s.text, cutIfEOF(err)
}

// CheckWhole fails if the end of the latest line did not fit in the buffer.
func (s *Scanner) CheckWhole() error {
	if s.truncated {
		return fmt.Errorf("the line is longer than %d bytes", BufferSize)
	}
	return nil
}

// Cell consumes a cell that is not the line's last. It is valid until the next read.
func (s *Scanner) Cell() ([]byte, error) {
	text, err := s.In.ReadSlice('\t')
	switch {
	case bytes.IndexByte(text, '\n') >= 0:
		return nil, errors.New("the row has too few columns")
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, fmt.Errorf("a cell is longer than %d bytes", BufferSize)
	}
	return bytes.TrimSuffix(text, []byte{'\t'}), cutIfEOF(err)
}

// EachNumber consumes the line as a list, which may end in its separator.
func (s *Scanner) EachNumber(separator byte, use func(int)) error {
	value, started := 0, false
	for {
		part, err := s.In.ReadSlice('\n')
		for _, b := range part {
			switch {
			case '0' <= b && b <= '9':
				value = 10*value + int(b-'0')
				started = true
				if value > MaxNumber {
					return errors.New("a value is too large")
				}
			case started && (b == separator || b == '\r' || b == '\n'):
				use(value)
				value, started = 0, false
			case b != '\r' && b != '\n':
				return fmt.Errorf("found %q where a digit should be", b)
			}
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return cutIfEOF(err)
		}
	}
}

func cutIfEOF(err error) error {
	if err == io.EOF {
		return ErrCut
	}
	return err
}

// Number parses a whole number from 0 to MaxNumber.
func Number(column string, text []byte) (int, error) {
	value, err := strconv.ParseUint(string(text), 10, 64)
	if err != nil || value > MaxNumber {
		return 0, fmt.Errorf("the %s %.40q is not a whole number in range", column, text)
	}
	return int(value), nil
}

// Decimal parses a number from 0 to limit.
func Decimal(column string, text []byte, limit float64) (float64, error) {
	value, err := strconv.ParseFloat(string(text), 64)
	if inRange := value >= 0 && value <= limit; err != nil || !inRange {
		return 0, fmt.Errorf("%.40q in %s is not a number from 0 to %.0f", text, column, limit)
	}
	return value, nil
}
