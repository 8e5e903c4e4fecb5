package htmlreport

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"strings"
)

const (
	// bufferSize bounds the cells that are used. Lines may have any length.
	bufferSize = 128 << 10
	// maxNumber leaves room for sums without overflow.
	maxNumber = 1<<50 - 1
	// Printed shares may miss their true sum by shareRounding.
	shareRounding = 1e-3
	maxShare      = 1 + shareRounding
)

// errCut relies on every output ending in a line break.
var errCut = errors.New("the file ends inside this line: it is cut short")

// errLongLine is for the tables whose last cells matter.
var errLongLine = fmt.Errorf("the line is longer than %d bytes", bufferSize)

// A scanner reads lines of tab-separated text without holding a whole one.
type scanner struct {
	in   *bufio.Reader
	line int // This is the line being read, from 1.

	text      []byte
	truncated bool // The line was longer than text.
	cells     [][]byte
}

func newScanner(text io.Reader) *scanner {
	return &scanner{in: bufio.NewReaderSize(text, bufferSize)}
}

// locate adds the file and line to err, if there is one.
func (s *scanner) locate(name string, err error) error {
	if err == nil {
		return nil
	}
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		err = named.Err
	}
	return fmt.Errorf("%s: line %d: %w", name, max(s.line, 1), err)
}

// head returns the start of the text without consuming it.
func (s *scanner) head() ([]byte, error) {
	head, err := s.in.Peek(bufferSize)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

// eachLine calls read at the start of each line that is not blank. read must
// consume the line.
func (s *scanner) eachLine(read func() error) error {
	for {
		next, err := s.in.Peek(1)
		if err == io.EOF {
			return nil
		}
		s.line++
		if err != nil {
			return err
		}
		if next[0] == '\n' || next[0] == '\r' {
			err = s.skipBlankLine()
		} else {
			err = read()
		}
		if err != nil {
			return err
		}
	}
}

func (s *scanner) skipBlankLine() error {
	text, err := s.rest()
	if err == nil && len(text) > 0 {
		return errors.New("the line starts with a carriage return")
	}
	return err
}

// eachRow calls read with the first n cells of each line, valid during the call.
func (s *scanner) eachRow(n int, read func(cells [][]byte) error) error {
	return s.eachLine(func() error {
		line, err := s.rest()
		if err != nil {
			return err
		}
		s.cells = s.cells[:0]
		for more := true; more && len(s.cells) < n; {
			var cell []byte
			cell, line, more = bytes.Cut(line, []byte{'\t'})
			s.cells = append(s.cells, cell)
		}
		if len(s.cells) < n {
			return fmt.Errorf("the row has %d columns, not %d", len(s.cells), n)
		}
		return read(s.cells)
	})
}

// skipHeader consumes the first line.
func (s *scanner) skipHeader() error {
	s.line++
	_, err := s.rest()
	return err
}

// headings consumes the first line, and returns its cells.
func (s *scanner) headings() ([]string, error) {
	if err := s.skipHeader(); err != nil {
		return nil, err
	}
	if s.truncated {
		return nil, errLongLine
	}
	return strings.Split(string(s.text), "\t"), nil
}

// rest consumes the line, and returns up to bufferSize bytes of what was left.
func (s *scanner) rest() ([]byte, error) {
	part, err := s.in.ReadSlice('\n')
	s.text = append(s.text[:0], bytes.TrimRight(part, "\r\n")...)
	s.truncated = errors.Is(err, bufio.ErrBufferFull)
	for errors.Is(err, bufio.ErrBufferFull) {
		_, err = s.in.ReadSlice('\n')
	}
	return s.text, cutIfEOF(err)
}

// cell consumes a cell that is not the line's last. It is valid until the next read.
func (s *scanner) cell() ([]byte, error) {
	text, err := s.in.ReadSlice('\t')
	switch {
	case bytes.IndexByte(text, '\n') >= 0:
		return nil, errors.New("the row has too few columns")
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, fmt.Errorf("a cell is longer than %d bytes", bufferSize)
	}
	return bytes.TrimSuffix(text, []byte{'\t'}), cutIfEOF(err)
}

// eachNumber consumes the line as a list, which may end in its separator.
func (s *scanner) eachNumber(separator byte, use func(int)) error {
	value, started := 0, false
	for {
		part, err := s.in.ReadSlice('\n')
		for _, b := range part {
			switch {
			case '0' <= b && b <= '9':
				value = 10*value + int(b-'0')
				started = true
				if value > maxNumber {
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
		return errCut
	}
	return err
}

// number parses a whole number from 0 to maxNumber.
func number(column string, text []byte) (int, error) {
	value, valid := 0, len(text) > 0
	for i := 0; valid && i < len(text); i++ {
		value = 10*value + int(text[i]-'0')
		valid = text[i]-'0' <= 9 && value <= maxNumber
	}
	if !valid {
		return 0, fmt.Errorf("the %s %.40q is not a whole number in range", column, text)
	}
	return value, nil
}

// decimal parses a number from 0 to limit.
func decimal(column string, text []byte, limit float64) (float64, error) {
	value, err := strconv.ParseFloat(string(text), 64)
	if inRange := value >= 0 && value <= limit; err != nil || !inRange {
		return 0, fmt.Errorf("%.40q in %s is not a number from 0 to %.0f", text, column, limit)
	}
	return value, nil
}
