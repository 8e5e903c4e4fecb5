package table

import (
	"errors"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// A splitter cuts text with LF line ends into rows of cells. Unlike
// encoding/csv it allows padding around quotes and quotes inside plain cells,
// without letting a stray quote swallow the rows after it.
type splitter struct {
	rest      string
	separator byte
	line      int // lines consumed
}

func (s *splitter) skipLine() {
	_, s.rest, _ = strings.Cut(s.rest, "\n")
	s.line++
}

// next returns the trimmed cells of a row, without the empty ones at its end.
func (s *splitter) next() ([]string, error) {
	var cells []string
	filled := 0
	for {
		cell, err := s.cell()
		if err != nil {
			return nil, err
		}
		cell = strings.TrimFunc(cell, isPadding)
		cells = append(cells, cell)
		if cell != "" {
			filled = len(cells)
		}
		if s.rest == "" || s.rest[0] == '\n' {
			s.skipLine()
			return cells[:filled], nil
		}
		s.rest = s.rest[1:]
	}
}

// cell consumes a cell up to its separator or line end.
func (s *splitter) cell() (string, error) {
	if text, quoted := strings.CutPrefix(strings.TrimLeft(s.rest, " \ufeff"), `"`); quoted {
		closing := closingQuote(text)
		if closing < 0 {
			return "", errUnclosedQuote
		}
		inside, after := text[:closing], text[closing+1:]
		breaks := strings.Count(inside, "\n")
		if end := s.cellEnd(after); strings.TrimFunc(after[:end], isPadding) == "" {
			s.rest = after[end:]
			s.line += breaks
			return strings.ReplaceAll(inside, `""`, `"`), nil
		}
		if breaks > 0 {
			return "", errUnclosedQuote
		}
		// The quotes are part of the text, as in: "Candidatus" Liberibacter.
	}
	end := s.cellEnd(s.rest)
	cell := s.rest[:end]
	s.rest = s.rest[end:]
	return cell, nil
}

var errUnclosedQuote = errors.New("a double quote opens a cell and is not closed")

func (s *splitter) cellEnd(text string) int {
	for i := range len(text) {
		if text[i] == s.separator || text[i] == '\n' {
			return i
		}
	}
	return len(text)
}

// closingQuote returns the index of the first quote that is not doubled, or -1.
func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// isPadding reports whether a character is trimmed from the ends of a cell. Besides white space, that is the invisible
// characters which pasting and joining files leave: zero-width spaces, byte-order marks and DOS's end-of-file mark.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\x1a'
}

// looksLikeFormula reports whether a spreadsheet would compute a value, once any apostrophes at its start are removed.
func looksLikeFormula(value string) bool {
	value = strings.TrimLeft(value, "'")
	return value != "" && cell.StartsFormula(value[0])
}

// withoutApostrophe removes the apostrophe that Quote puts before a value that looks like a formula.
func withoutApostrophe(cell string) string {
	if looksLikeFormula(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

// Quote returns a value as a cell of a tab-separated table. Read gives the same value back, and a spreadsheet takes it
// for text.
func Quote(value string) string {
	if looksLikeFormula(value) {
		value = "'" + value
	}
	if strings.ContainsAny(value, "\"\t\n") || isComment(value) {
		return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	}
	return value
}
