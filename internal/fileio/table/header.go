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
	line      int // It counts from 1, and is 0 for a list without a header.
	separator byte
	names     []string       // the cells as written
	keys      []string       // columnKey of each cell
	wanted    map[int]string // the caller's name for a cell's column
	others    []string       // the names of the other columns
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
			if h := matchHeader(line, columns); h != nil {
				h.line = i + 1
				return h, h.locate(columns)
			}
		}
	}
	if h := listHeader(lines, columns); h != nil {
		return h, nil
	}
	found := "the file is empty"
	if first, _, _ := strings.Cut(strings.TrimSpace(head), "\n"); first != "" {
		found = fmt.Sprintf("the file starts with %.60q", first)
	}
	return nil, fmt.Errorf("%w that names %s, with tabs, commas or semicolons between columns; %s",
		ErrNoHeader, `"`+strings.Join(columns.Required, `" and "`)+`"`, found)
}

// listHeader returns a header for lines that are a list without one, or nil.
func listHeader(lines []string, columns Columns) *header {
	first := slices.IndexFunc(lines, func(line string) bool { return strings.TrimSpace(line) != "" && !isComment(line) })
	if columns.IsListItem == nil || first < 0 {
		return nil
	}
	column := columns.Required[0]
	h := &header{separator: '\t', names: []string{column}, keys: []string{columnKey(column)}, wanted: map[int]string{0: column}}
	s := splitter{rest: lines[first], separator: h.separator}
	cells, err := s.next()
	if err != nil {
		return nil
	}
	row, err := h.row(cells, first+1, columns)
	if err != nil || !columns.IsListItem(row) {
		return nil
	}
	return h
}

// matchHeader returns a line as a header if it names every required column, and otherwise nil. It tries tabs as the
// separator first, so that the cells of a table with one column may hold commas.
func matchHeader(line string, columns Columns) *header {
	for _, separator := range []byte("\t,;") {
		s := splitter{rest: line, separator: separator}
		names, err := s.next()
		if err != nil {
			continue
		}
		h := &header{separator: separator, names: names}
		for _, name := range names {
			h.keys = append(h.keys, columnKey(name))
		}
		isMissing := func(column string) bool { return len(h.places(column, columns.Aliases[column])) == 0 }
		if !slices.ContainsFunc(columns.Required, isMissing) {
			return h
		}
	}
	return nil
}

// places returns the indexes of the cells that have a column's name or, if there are none, of those that have one of
// its aliases.
func (h *header) places(column string, aliases []string) []int {
	var places []int
	for _, names := range [][]string{{column}, aliases} {
		for i, key := range h.keys {
			if slices.ContainsFunc(names, func(name string) bool { return columnKey(name) == key }) {
				places = append(places, i)
			}
		}
		if len(places) > 0 {
			break
		}
	}
	return places
}

func (h *header) locate(columns Columns) error {
	h.wanted = map[int]string{}
	for _, column := range slices.Concat(columns.Required, columns.Optional) {
		places := h.places(column, columns.Aliases[column])
		if len(places) > 1 {
			return fmt.Errorf("line %d: the header has two %s columns, %q and %q", h.line, column, h.names[places[0]], h.names[places[1]])
		}
		if len(places) == 1 {
			h.wanted[places[0]] = column
		}
	}
	for i, name := range h.names {
		if h.wanted[i] == "" {
			h.others = append(h.others, name)
		}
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
