package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// ErrNoHeader means that no line near the top names the required columns.
var ErrNoHeader = errors.New("no header line")

type header struct {
	line      int // 1-based
	separator byte
	keys      []string       // columnKey of each cell
	wanted    map[int]string // the caller's name for a cell's column
}

// findHeader returns the first line that names every required column. A comment
// that does so ("#path") counts only if no other line does. Excel's "sep=;" line
// needs no reading, as the header shows the same.
func findHeader(head string, columns Columns) (*header, error) {
	if strings.HasPrefix(head, "PK\x03\x04") || strings.HasPrefix(head, "\xd0\xcf\x11\xe0") {
		return nil, errors.New("this looks like a spreadsheet workbook or a zip archive: save the table as CSV or tab-separated text")
	}
	lines := strings.Split(head, "\n")
	for _, commented := range []bool{false, true} {
		for i, line := range lines {
			if isComment(line) != commented {
				continue
			}
			if h := matchHeader(line, columns.Required); h != nil {
				h.line = i + 1
				return h, h.locate(slices.Concat(columns.Required, columns.Optional))
			}
		}
	}
	found := "the file is empty"
	if first, _, _ := strings.Cut(strings.TrimSpace(head), "\n"); first != "" {
		found = fmt.Sprintf("the file starts with %.60q", first)
	}
	return nil, fmt.Errorf("%w that names %s, with tabs, commas or semicolons between columns; %s",
		ErrNoHeader, `"`+strings.Join(columns.Required, `" and "`)+`"`, found)
}

// matchHeader tries tabs first, so that the cells of a table with one column
// may hold commas.
func matchHeader(line string, required []string) *header {
	for _, separator := range []byte("\t,;") {
		s := splitter{rest: line, separator: separator}
		cells, err := s.next()
		if err != nil {
			continue
		}
		for i, cell := range cells {
			cells[i] = columnKey(cell)
		}
		if !slices.ContainsFunc(required, func(column string) bool { return !slices.Contains(cells, columnKey(column)) }) {
			return &header{separator: separator, keys: cells}
		}
	}
	return nil
}

func (h *header) locate(columns []string) error {
	h.wanted = map[int]string{}
	for _, column := range columns {
		key := columnKey(column)
		i := slices.Index(h.keys, key)
		if i < 0 {
			continue
		}
		if slices.Contains(h.keys[i+1:], key) {
			return fmt.Errorf("line %d: the header has two %s columns", h.line, column)
		}
		h.wanted[i] = column
	}
	return nil
}

// columnKey makes "Tax ID", "tax_id" and "#taxid" the same column.
func columnKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("#_-.", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
