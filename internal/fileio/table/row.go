package table

import (
	"fmt"
	"strconv"
	"strings"
)

// A Row is one line of data.
type Row struct {
	origin                *origin
	line                  int
	cells                 map[string]string
	otherHeadings, others []string

	startsWithHash bool
}

// An origin is the file that rows were read from.
type origin struct {
	path string
	dir  string // what paths in its cells are relative to
}

// Where names the row's file and line, for messages.
func (r Row) Where() string {
	return fmt.Sprintf("%s: line %d", r.origin.path, r.line)
}

// Text returns a cell, or "" if the table lacks the column.
func (r Row) Text(column string) string { return r.cells[column] }

// Others returns the headings of the unknown columns as the header spells them, and the row's cells below those.
func (r Row) Others() (headings, cells []string) { return r.otherHeadings, r.others }

// StartsWithHash reports whether the row starts with '#', and so would be a comment without Columns.KeepHashRows.
func (r Row) StartsWithHash() bool { return r.startsWithHash }

// Has reports whether a cell holds a value: it is neither empty nor one of the
// marks that R, pandas and spreadsheets write for a missing one.
func (r Row) Has(column string) bool {
	switch strings.ToLower(r.cells[column]) {
	case "", "-", "na", "n/a", "#n/a", "nan", "none", "null":
		return false
	}
	return true
}

// ParseUint32 reads a whole number, which may have been saved as "562.0" or
// "562,00". It refuses "562.000" and "1,234", whose values depend on the locale.
func ParseUint32(text string) (uint32, error) {
	digits := text
	if i := strings.IndexAny(text, ".,"); i >= 0 && (text[i+1:] == "0" || text[i+1:] == "00") {
		digits = text[:i]
	}
	value, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a whole number below 2^32 in plain digits, without separators or an exponent", text)
	}
	return uint32(value), nil
}
