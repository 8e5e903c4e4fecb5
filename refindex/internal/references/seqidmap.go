package references

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/table"
)

// mostMapTitleLines is how many lines may come before a map's first row.
const mostMapTitleLines = 3

// largeMapBytes is the file size above which it pays to read the references an
// extra time and keep only their rows: NCBI's maps have 10^8 rows and more.
var largeMapBytes int64 = 64 << 20

func (s *Set) readMap() error {
	path := s.options.SeqIDMap
	if path == "" {
		return nil
	}
	var wanted map[string]bool
	if info, err := os.Stat(path); err == nil && info.Size() > largeMapBytes {
		if wanted, err = s.idsToMap(); err != nil {
			return err
		}
	}
	file, err := infile.OpenText(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // read only
	s.taxids, err = parseMap(file, wanted)
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		return fmt.Errorf("%s: %w", file.Name(), err)
	}
	return err
}

// idsToMap returns the ids that Load will look up, or nil if they cannot be known yet.
func (s *Set) idsToMap() (map[string]bool, error) {
	ids := map[string]bool{}
	for _, src := range s.sources {
		if src.TaxID != 0 {
			continue
		}
		if !canReread(src.Path) {
			return nil, nil
		}
		err := eachRecord(src.Path, func(id string, _ []byte, _ int) error {
			ids[id] = true
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// parseMap returns the taxids of the wanted ids, or of all if wanted is nil.
func parseMap(r io.Reader, wanted map[string]bool) (map[string]uint32, error) {
	taxids := map[string]uint32{}
	keeps := func(id string) bool { return id != "" && (wanted == nil || wanted[id]) }
	lines := bufio.NewScanner(r)
	rows, titles, number := 0, 0, 1
	for ; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if strings.Trim(line, ",;") == "" || line[0] == '#' {
			continue
		}
		row, ok := parseMapRow(line)
		if lines.Err() != nil {
			break // the line was cut short by this error
		}
		if !ok {
			if titles++; rows == 0 && titles <= mostMapTitleLines || strings.HasPrefix(line, "accession") {
				continue // a title, or the header of one of several joined NCBI maps
			}
			return nil, fmt.Errorf("line %d: expected a sequence id and a taxid, or the four columns of accession2taxid, found %.60q", number, line)
		}
		rows++
		if row.taxid == 0 { // NCBI's mark for none
			continue
		}
		if keeps(row.id) {
			if earlier := taxids[row.id]; earlier != 0 && earlier != row.taxid {
				return nil, fmt.Errorf("line %d: %q has taxid %d here and %d earlier", number, row.id, row.taxid, earlier)
			}
			taxids[row.id] = row.taxid
		}
		if keeps(row.unversionedID) {
			taxids[row.unversionedID] = cmp.Or(taxids[row.unversionedID], row.taxid)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d is too long for a sequence id and a taxid", number)
	} else if err != nil {
		return nil, err
	}
	if rows == 0 {
		return nil, errors.New("no line holds a sequence id and a taxid")
	}
	return taxids, nil
}

type mapRow struct {
	id, unversionedID string
	taxid             uint32
}

// parseMapRow reads "id taxid" or "accession accession.version taxid gi", with
// the first separator that yields one of these.
func parseMapRow(line string) (row mapRow, ok bool) {
	for _, separator := range "\t;, " {
		cells := strings.FieldsFunc(line, func(r rune) bool { return r == separator })
		for i, cell := range cells {
			cells[i] = strings.Trim(cell, ` "`)
		}
		if len(cells) == 4 && strings.HasPrefix(cells[1], cells[0]) {
			row.unversionedID, cells = cells[0], cells[1:3]
		}
		if len(cells) == 2 {
			var err error
			if row.taxid, err = table.ParseUint32(cells[1]); err == nil {
				// Maps made with grep keep the header's '>' and description.
				row.id, _, _ = strings.Cut(strings.TrimPrefix(cells[0], ">"), " ")
				return row, true
			}
		}
		row = mapRow{}
	}
	return row, false
}

// taxidOf returns a record's taxid, from the map or else its own id, or 0.
func (s *Set) taxidOf(id string) uint32 {
	if taxid := s.taxids[id]; taxid != 0 {
		return taxid
	}
	_, tagged, _ := strings.Cut(id, "kraken:taxid|")
	digits, _, _ := strings.Cut(tagged, "|")
	taxid, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		return 0
	}
	return uint32(taxid)
}
