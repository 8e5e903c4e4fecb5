package lineages

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// A dumpFormat describes the leading fields of one kind of .dmp file.
type dumpFormat struct {
	name    string
	fields  int
	taxids  int // This many of the first fields are taxids.
	example string
}

var (
	nodesFormat   = dumpFormat{"nodes.dmp", 3, 2, "562 | 561 | species |"}
	namesFormat   = dumpFormat{"names.dmp", 4, 1, "562 | Escherichia coli | | scientific name |"}
	mergedFormat  = dumpFormat{"merged.dmp", 2, 2, "662101 | 562 |"}
	deletedFormat = dumpFormat{"delnodes.dmp", 1, 1, "3025011 |"}
)

// A dumpFile stands between a user's file and the taxdump library. That library skips lines that it cannot parse and
// panics after short ones, and it takes some file names for commands to run or URLs to download. So it gets only
// absolute paths of files that have been checked.
type dumpFile struct {
	dumpFormat
	path string
}

// load checks the file, calls the library's loader on it or on a tidied copy,
// and returns the number of records. The loader is not called if there are none.
func (f dumpFile) load(loader func(path string) error) (records int, err error) {
	tidy := storedAsPlainText(f.path)
	var canonical []byte
	err = f.scan(func(line []byte, fields [][]byte) error {
		records++
		canonical = appendRecord(canonical[:0], fields)
		tidy = tidy && bytes.HasPrefix(line, canonical)
		return nil
	}, func() { tidy = false })
	if err != nil || records == 0 {
		return 0, err
	}
	path := f.path
	if !tidy {
		if path, err = f.writeTidyCopy(); err != nil {
			return 0, fmt.Errorf("%s: making a tidied copy: %w", f.path, err)
		}
		defer os.Remove(path) //nolint:errcheck // only a temporary file is left behind
	}
	if path, err = filepath.Abs(path); err == nil {
		err = loader(path)
	}
	if err != nil {
		return 0, fmt.Errorf("%s: %w", f.path, err)
	}
	return records, nil
}

// storedAsPlainText reports whether the file starts as NCBI writes it: not
// compressed, not UTF-16, with no byte-order mark and no carriage returns.
func storedAsPlainText(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // read only
	head, err := io.ReadAll(io.LimitReader(file, 4096))
	return err == nil && len(head) > 0 && '0' <= head[0] && head[0] <= '9' && !bytes.ContainsAny(head, "\x00\r")
}

func (f dumpFile) writeTidyCopy() (string, error) {
	file, err := os.CreateTemp("", "dawgma-*-"+f.name)
	if err != nil {
		return "", err
	}
	w := bufio.NewWriter(file)
	err = f.scan(func(_ []byte, fields [][]byte) error {
		_, err := w.Write(append(appendRecord(w.AvailableBuffer(), fields), '\n'))
		return err
	}, func() {})
	if err = errors.Join(err, w.Flush(), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// appendRecord appends fields as NCBI writes them.
func appendRecord(b []byte, fields [][]byte) []byte {
	for i, field := range fields {
		if i > 0 {
			b = append(b, '\t')
		}
		b = append(append(b, field...), "\t|"...)
	}
	return b
}

// scan calls record for each well-formed line and skipped for each blank or
// comment line. Any other line is an error.
func (f dumpFile) scan(record func(line []byte, fields [][]byte) error, skipped func()) error {
	file, err := infile.OpenText(f.path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // read only
	lines := bufio.NewScanner(file)
	fields := make([][]byte, f.fields)
	number := 1
	for ; lines.Scan(); number++ {
		line := lines.Bytes()
		if text := bytes.TrimSpace(line); len(text) == 0 || text[0] == '#' {
			skipped()
			continue
		}
		if f.split(line, fields) {
			err = record(line, fields)
		} else {
			err = fmt.Errorf("expected a %s line such as %q, found %.60q", f.name, f.example, line)
		}
		if lines.Err() != nil {
			break // The read error cut this line short, so it is the one to report.
		}
		if err != nil {
			return fmt.Errorf("%s: line %d: %w", f.path, number, err)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("%s: line %d is too long for a %s line", f.path, number, f.name)
	}
	return lines.Err()
}

// split fills fields from line and reports whether it is well formed. Editors
// may have turned the tabs around each bar into spaces.
func (f dumpFormat) split(line []byte, fields [][]byte) bool {
	separator := []byte("\t|")
	if !bytes.Contains(line, separator) {
		separator = separator[1:]
	}
	more := true
	for i := range fields {
		if !more {
			return false
		}
		fields[i], line, more = bytes.Cut(line, separator)
		fields[i] = bytes.TrimSpace(fields[i])
		if i < f.taxids {
			if _, err := parseID(fields[i]); err != nil {
				return false
			}
		} else if bytes.IndexByte(fields[i], '\t') >= 0 {
			return false
		}
	}
	return len(fields[len(fields)-1]) > 0 || more
}

func parseID(field []byte) (uint32, error) {
	id, err := strconv.ParseUint(string(field), 10, 32)
	return uint32(id), err
}
