// Package table reads tables with a header line, as spreadsheets and people
// save them.
//
// Cells are separated by tabs, commas or semicolons, whichever the header uses,
// and may be quoted or padded. Column names match whatever their case, spaces,
// dots, dashes and underscores. Lines above the header, empty rows, repeats of
// the header and comments, which start with '#', are ignored.
package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

const (
	headerSearchBytes = 64 << 10
	maxTableBytes     = 256 << 20
)

// Columns names the columns to read. A required one must be in the header and
// filled in every row.
type Columns struct {
	Required, Optional []string
	// Aliases gives other names for a column. They count only in a header that
	// lacks the column's own name, and rows always use that name.
	Aliases map[string][]string
	// KeepHashRows keeps a line that starts with '#' if it has the shape of data:
	// no space follows the '#', its cells fit the header, and the required ones
	// are filled. Row.StartsWithHash tells such rows from the others.
	KeepHashRows bool
	// IsListItem, if set, allows a file without a header: a list of the values of
	// the only required column, one a line. It is asked about the first of them.
	IsListItem func(first Row) bool
}

// Read returns the rows of the table in a file, which may be compressed or UTF-16.
func Read(path string, columns Columns) ([]Row, error) {
	file, err := infile.OpenText(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // read only
	from := &origin{path: file.Name(), dir: baseDir(path)}
	if isListItem := columns.IsListItem; isListItem != nil {
		columns.IsListItem = func(first Row) bool {
			first.origin = from
			return isListItem(first)
		}
	}
	rows, err := parse(file, columns)
	if _, named := errors.AsType[*fs.PathError](err); named {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	for i := range rows {
		rows[i].origin = from
	}
	return rows, nil
}

func parse(r io.Reader, columns Columns) ([]Row, error) {
	// The header is found first, so that a large file of another kind is not read.
	buffered := bufio.NewReaderSize(r, headerSearchBytes)
	head, err := buffered.Peek(headerSearchBytes)
	if err != nil && err != io.EOF {
		return nil, err
	}
	header, err := findHeader(lineEnds.Replace(string(head)), columns)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(buffered, maxTableBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxTableBytes {
		return nil, fmt.Errorf("the table is larger than %d MiB", maxTableBytes>>20)
	}

	s := splitter{rest: lineEnds.Replace(string(data)), separator: header.separator}
	for s.line < header.line {
		s.skipLine()
	}
	var rows []Row
	for s.rest != "" {
		line := s.line + 1
		if isComment(s.rest) {
			text, _, _ := strings.Cut(s.rest, "\n")
			s.skipLine()
			if row, isData := header.hashRow(text, line, columns); isData {
				rows = append(rows, row)
			}
			continue
		}
		cells, err := s.next()
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		if header.ignores(cells) {
			continue
		}
		row, err := header.row(cells, line, columns)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// hashRow returns the row on a line that starts with '#', if it is to be kept.
func (h *header) hashRow(text string, line int, columns Columns) (row Row, isData bool) {
	if !columns.KeepHashRows {
		return Row{}, false
	}
	s := splitter{rest: text, separator: h.separator}
	cells, err := s.next()
	if err != nil || h.ignores(cells) {
		return Row{}, false
	}
	if afterHash := strings.TrimLeft(cells[0], "#"); afterHash == "" || afterHash[0] == ' ' {
		return Row{}, false
	}
	row, err = h.row(cells, line, columns)
	row.startsWithHash = true
	return row, err == nil
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func isComment(line string) bool {
	return strings.HasPrefix(strings.TrimLeft(line, " \ufeff"), "#")
}

// ignores reports whether a row is empty, repeats the header (as in joined
// files), or is a comment that a spreadsheet has put in quotes.
func (h *header) ignores(cells []string) bool {
	return len(cells) == 0 ||
		len(cells) == 1 && len(h.keys) > 1 && isComment(cells[0]) ||
		slices.EqualFunc(cells, h.keys, func(cell, key string) bool { return columnKey(cell) == key })
}

// row sorts cells into the wanted columns and the others.
func (h *header) row(cells []string, line int, columns Columns) (Row, error) {
	if len(cells) > len(h.keys) {
		return Row{}, fmt.Errorf("%d cells, but the header names %d columns: put a value that holds %q in double quotes",
			len(cells), len(h.keys), h.separator)
	}
	row := Row{line: line, cells: make(map[string]string, len(h.wanted)), otherHeadings: h.others}
	for i, cell := range append(cells, make([]string, len(h.keys)-len(cells))...) {
		column, wanted := h.wanted[i]
		if !wanted {
			row.others = append(row.others, withoutApostrophe(cell))
			continue
		}
		if !utf8.ValidString(cell) {
			return Row{}, fmt.Errorf("the %s %q is in a legacy code page: save the table as UTF-8 (\"CSV UTF-8\" in Excel)", column, cell)
		}
		row.cells[column] = withoutApostrophe(cell)
	}
	for _, column := range columns.Required {
		if row.cells[column] == "" {
			return Row{}, errors.New("the " + column + " column is empty")
		}
	}
	return row, nil
}
