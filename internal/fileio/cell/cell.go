// Package cell writes the fields of tab-separated output.
package cell

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// isActive reports whether a spreadsheet takes a cell that starts with b for a
// formula or for quoted text.
func isActive(b byte) bool { return StartsFormula(b) || b == '"' }

// StartsFormula reports whether a spreadsheet would compute a cell that starts with b.
func StartsFormula(b byte) bool { return b == '=' || b == '+' || b == '-' || b == '@' }

// AppendText appends a name that holds no tab or line break. One that a
// spreadsheet would act on gets an apostrophe before it.
func AppendText[T string | []byte](dst []byte, name T) []byte {
	if len(name) > 0 && isActive(name[0]) {
		dst = append(dst, '\'')
	}
	return append(dst, name...)
}

// Text returns any name as a single cell that a spreadsheet takes for plain text.
func Text(name string) string { return string(AppendText(nil, OneLine(name))) }

// Name undoes AppendText.
func Name(text string) string {
	if len(text) > 1 && text[0] == '\'' && isActive(text[1]) {
		return text[1:]
	}
	return text
}

// OneLine replaces tabs, line breaks and other control characters with spaces.
func OneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}

// AppendInt appends n, which must not be negative, and then the separator that is given as after.
func AppendInt(dst []byte, n int, after byte) []byte {
	// Most numbers in a table are small, and are written without a call of strconv.
	u := uint(n)
	switch {
	case u < 10:
		return append(dst, '0'+byte(u), after)
	case u < 100:
		return append(dst, '0'+byte(u/10), '0'+byte(u%10), after)
	case u < 1000:
		return append(dst, '0'+byte(u/100), '0'+byte(u/10%10), '0'+byte(u%10), after)
	}
	return append(strconv.AppendInt(dst, int64(n), 10), after)
}

// WithLabels returns a header line with further columns: for each label, its name with each of the endings. If one of
// those headings is taken, the label's name gets the prefix "label_".
func WithLabels(header string, labels []string, endings ...string) string {
	columns := strings.Split(header, "\t")
	for _, name := range labels {
		name = Text(name)
		for slices.ContainsFunc(endings, func(ending string) bool { return slices.Contains(columns, name+ending) }) {
			name = "label_" + name
		}
		for _, ending := range endings {
			columns = append(columns, name+ending)
		}
	}
	return strings.Join(columns, "\t") + "\n"
}
