package references

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/fileio/table"
	"github.com/dawgma/dawgma/internal/index"
)

// A mapRow is what one line of a map says.
type mapRow struct {
	id       string
	alias    string // It is a second key, such as the accession without its version.
	value    string // It is a taxid or a lineage, as written.
	organism string
	bin      string
	labels   index.Labels
	// mayBeBin says that no header tells what the value is, so a plain name there may be a bin. isOfLabels says that
	// the table gives nothing but labels.
	mayBeBin, isOfLabels bool
}

// A mapLayout learns the separator and columns of a map from its lines.
type mapLayout struct {
	lineages  bool   // The values wanted are lineages, not taxids.
	separator string // It is that of the header, or of the last good row.
	header    *columns
	hasRows   bool // A row has been read since the header.
	isAssumed bool // The header comes from the file's extension, and not from a line of the file.
}

// takeHeader reports whether line names the columns, and then remembers them.
func (l *mapLayout) takeHeader(line string) bool {
	for _, separator := range []string{"\t", ";", ","} {
		cells := splitCells(line, separator)
		if c, isHeader := columnsOf(cells, true); isHeader && len(cells) > 1 && !slices.ContainsFunc(cells, isDigits) {
			l.header, l.separator, l.hasRows, l.isAssumed = &c, separator, false, false
			return true
		}
	}
	return false
}

const headerAdvice = "a table of bins needs a header unless it has a contig, a tab and a bin on each line: " +
	"if the bin comes first, add the first line bin,contig, and otherwise contig,bin"

// withHeaderAdvice adds advice to the fault of a row, if that may be due to the table's lack of a header. That is so if
// the second cell is a plain name, which may be a contig's or a bin's. fault may be nil.
func (l *mapLayout) withHeaderAdvice(fault error, row mapRow) error {
	if fault == nil || l.header != nil && !l.isAssumed {
		return fault
	}
	second := cmp.Or(row.bin, row.value)
	if !strings.ContainsFunc(second, unicode.IsLetter) && row.bin == "" || strings.Contains(second, ";") || lineageStart.MatchString(second) {
		return fault
	}
	return fmt.Errorf("%w; %s", fault, headerAdvice)
}

// isHeaderOfBins reports whether a line names both a column of contigs and one of bins.
func isHeaderOfBins(line string) bool {
	var l mapLayout
	return l.takeHeader(line) && l.header.bin >= 0 && slices.Contains(contigColumns, headerKey(l.header.headings[l.header.id]))
}

// row parses a line of data, and returns false if it has too few cells. The value may be empty only in a table with a
// header.
func (l *mapLayout) row(line string) (row mapRow, isRow bool) {
	if h := l.header; h != nil {
		// A user may have typed a header with commas above rows with tabs.
		if !l.hasRows && strings.Contains(line, "\t") && !strings.Contains(line, l.separator) {
			l.separator = "\t"
		}
		cells := splitCells(line, l.separator)
		if !l.hasRows {
			*h, l.hasRows = h.seeing(cells), true
		}
		// Where maps were concatenated, rows of the short form without a header may follow a header. They are parsed
		// below.
		if last := max(h.taxid, h.lineage); len(cells) > last || h.ranks != nil {
			row = l.rowBelowHeader(cells)
			return row, row.id != ""
		} else if last > 2 {
			return mapRow{}, false
		}
	}
	if l.lineages {
		row = lineageRow(strings.TrimSpace(line))
	} else {
		row = l.taxidRow(strings.TrimSpace(line))
	}
	row.mayBeBin = true
	return row, strings.TrimPrefix(row.id, ">") != ""
}

// rowBelowHeader parses a row by the header's columns. The value is a lineage or a taxid, whichever is wanted. If the
// table has only the other kind, that is returned, so that seqMap.check can say why it is refused.
func (l *mapLayout) rowBelowHeader(cells []string) mapRow {
	h := l.header
	row := mapRow{
		id: cellAt(cells, h.id), alias: cellAt(cells, h.alias), value: cellAt(cells, h.taxid), organism: cellAt(cells, h.organism),
		bin: cellAt(cells, h.bin), labels: h.labelsIn(cells), isOfLabels: !h.describes(),
	}
	if row.bin == "0" && h.hasHeadings(metaBATHeader) {
		row.bin = unbinned
	}
	if (h.lineage >= 0 || h.ranks != nil) && (l.lineages || h.taxid < 0) {
		row.value = h.lineageIn(cells)
	}
	// SILVA's taxmap has the parts of an id in three columns, and the organism apart from its path.
	if len(cells) > 4 && strings.EqualFold(h.headings[0], "primaryAccession") {
		if row.id = strings.Join(cells[:3], "."); l.lineages {
			row.value = cells[3] + strings.ReplaceAll(row.organism, ";", ",")
		}
	}
	return row
}

// lineageRow reads an id and a lineage, which may hold any separator but a tab.
func lineageRow(line string) mapRow {
	at := strings.IndexByte(line, '\t')
	if at < 0 {
		at = strings.IndexAny(line, ", ;")
	}
	if at < 0 {
		return mapRow{}
	}
	if separator := line[at : at+1]; separator == "\t" || separator == "," {
		return rowFromCells(splitCells(line, separator))
	}
	return mapRow{id: line[:at], value: strings.TrimSpace(line[at+1:])}
}

// taxidRow splits a line at tabs or at the separator of the rows before it, so
// that "198,112" is one bad value. Failing those, it takes the first separator
// that yields a taxid.
func (l *mapLayout) taxidRow(line string) mapRow {
	separators := []string{";", ",", " "}
	switch {
	case strings.Contains(line, "\t"):
		separators = []string{"\t"}
	case l.separator != "" && l.separator != " " && strings.Contains(line, l.separator):
		separators = []string{l.separator}
	case l.separator == " " && len(strings.Fields(line)) == 2 && !strings.Contains(line, ", "):
		separators = []string{" "}
	}
	var first mapRow
	for _, separator := range separators {
		cells := splitCells(line, separator)
		row := rowFromCells(cells)
		if separator == "," && len(cells) == 3 && isDigits(cells[1]) && len(cells[1]) <= 3 && isDigits(cells[2]) && len(cells[2]) == 3 {
			row.value += "," + cells[2] // It may be one number with a thousands separator.
		}
		if _, err := table.ParseUint32(row.value); err == nil {
			if l.header == nil {
				l.separator = separator
			}
			return row
		}
		if first.value == "" {
			first = row
		}
	}
	return first
}

// rowFromCells reads a row without a header. It knows "id value", NCBI's "accession accession.version taxid", and
// Kraken's "TAXID id taxid" and "ACCNUM id accession", of which the last gives no taxid. More cells may follow the
// first two forms.
func rowFromCells(cells []string) mapRow {
	cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
	switch {
	case len(cells) < 2:
		return mapRow{}
	case len(cells) > 2 && strings.HasPrefix(cells[1], cells[0]) && !isDigits(cells[1]):
		return mapRow{id: cells[1], alias: cells[0], value: cells[2]}
	case len(cells) == 3 && cells[0] == "TAXID":
		return mapRow{id: cells[1], value: cells[2]}
	case len(cells) == 3 && cells[0] == "ACCNUM":
		return mapRow{id: cells[1], value: "0"}
	}
	return mapRow{id: cells[0], value: cells[1]}
}

// splitCells returns cells without their padding and quotes.
func splitCells(line, separator string) []string {
	cells := strings.Split(line, separator)
	if separator != "\t" && strings.Contains(line, `"`) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma = rune(separator[0])
		if quoted, err := reader.Read(); err == nil {
			cells = quoted
		}
	}
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, ` "`)
	}
	return cells
}
