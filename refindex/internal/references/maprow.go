package references

import (
	"encoding/csv"
	"slices"
	"strings"
	"unicode"

	"github.com/dawgma/dawgma/internal/fileio/table"
)

// A mapRow is what one line of a map says.
type mapRow struct {
	id       string
	alias    string // It is the accession without its version, if that has a column.
	value    string // It is a taxid or a lineage, as written.
	organism string
}

// The names of columns in a map's header, in the form that headerKey gives.
var (
	idColumns      = []string{"accessionversion", "assemblyaccession", "accession", "featureid", "seqid", "sequenceid", "id"}
	taxidColumns   = []string{"taxid", "taxonid", "taxonomyid", "ncbitaxid", "organismtaxonomicid"}
	lineageColumns = []string{"lineage", "taxon", "taxonomy", "gtdbtaxonomy"}
)

// A mapLayout learns the separator and columns of a map from its lines.
type mapLayout struct {
	lineages  bool   // The values wanted are lineages, not taxids.
	separator string // It is that of the last good row.
	header    *mapHeader
}

// A mapHeader holds the places of columns, or -1 for those that are missing.
type mapHeader struct {
	separator                  string
	id, alias, value, organism int
	isSILVA                    bool
}

func headerKey(cell string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, cell)
}

// takeHeader reports whether line names the columns, and then remembers them.
func (l *mapLayout) takeHeader(line string) bool {
	for _, separator := range []string{"\t", ";", ","} {
		keys := splitCells(line, separator)
		for i, cell := range keys {
			keys[i] = headerKey(cell)
		}
		find := func(names ...string) int {
			for _, name := range names {
				if i := slices.Index(keys, name); i >= 0 {
					return i
				}
			}
			return -1
		}
		h := mapHeader{separator: separator, id: find(idColumns...), alias: -1, value: find(taxidColumns...), organism: find("organismname")}
		h.isSILVA = len(keys) > 4 && keys[0] == "primaryaccession" && keys[3] == "path"
		if lineage := find(lineageColumns...); lineage >= 0 && (l.lineages || h.value < 0) {
			h.value = lineage
		} else if h.isSILVA && l.lineages {
			h.value = find("path")
		}
		if len(keys) < 2 || h.value < 0 || slices.ContainsFunc(keys, isDigits) {
			continue
		}
		if h.id < 0 {
			h.id = 1 - min(h.value, 1)
		}
		if keys[h.id] == "accessionversion" {
			h.alias = find("accession")
		}
		l.header = &h
		return true
	}
	return false
}

// row returns false for a line that is too short. Only below a header may a value
// be empty.
func (l *mapLayout) row(line string) (mapRow, bool) {
	var cells []string
	if l.header != nil {
		cells = splitCells(line, l.header.separator)
	}
	var row mapRow
	switch {
	// Maps that were joined may have shorter rows below a header.
	case l.header != nil && len(cells) > l.header.value:
		row = l.header.row(cells, l.lineages)
	case l.header != nil && l.header.value > 2:
		return mapRow{}, false
	case l.lineages:
		row = lineageRow(strings.TrimSpace(line))
	default:
		row = l.taxidRow(strings.TrimSpace(line))
	}
	// Maps made with grep keep the header's '>' and description.
	row.id, _, _ = strings.Cut(strings.TrimPrefix(row.id, ">"), " ")
	return row, row.id != ""
}

func (h *mapHeader) row(cells []string, lineages bool) mapRow {
	cell := func(i int) string {
		if i < 0 || i >= len(cells) {
			return ""
		}
		return cells[i]
	}
	row := mapRow{id: cell(h.id), alias: cell(h.alias), value: cell(h.value), organism: cell(h.organism)}
	if h.isSILVA {
		row.id += "." + cell(1) + "." + cell(2)
		if lineages {
			row.value += strings.ReplaceAll(row.organism, ";", ",")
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
			l.separator = separator
			return row
		}
		if first.value == "" {
			first = row
		}
	}
	return first
}

// rowFromCells reads "id value", NCBI's "accession accession.version taxid" or
// Kraken's "TAXID id taxid". More cells may follow.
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
