package references

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strconv"

	"github.com/dawgma/dawgma/internal/fileio/table"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

var manifestColumns = table.Columns{Required: []string{"path"}, Optional: []string{"name", "taxid", "lineage"}}

func readManifest(path string) ([]source, error) {
	rows, err := table.Read(path, manifestColumns)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: the manifest lists no references", path)
	}
	sources := make([]source, len(rows))
	for i, row := range rows {
		sources[i].row = row.Where()
		if sources[i].Entry, err = entryFromRow(row); err != nil {
			return nil, fmt.Errorf("%s: %w", row.Where(), err)
		}
	}
	return sources, nil
}

func entryFromRow(row table.Row) (e Entry, err error) {
	e.Path = row.File("path")
	e.Name = cmp.Or(row.Text("name"), nameFromPath(e.Path))
	if row.Has("taxid") {
		if e.TaxID, err = table.ParseUint32(row.Text("taxid")); err != nil {
			return Entry{}, fmt.Errorf("the taxid %w", err)
		}
	}
	if row.Has("lineage") {
		e.LineageText = row.Text("lineage")
		e.Lineage, err = taxonomy.ParseLineage(e.LineageText)
	}
	return e, err
}

// WriteManifest writes a tab-separated manifest that gives the same entries when
// it is stored in dir. Absolute paths stay absolute.
func WriteManifest(w io.Writer, dir string, entries []Entry) error {
	workingDir, err := physicalPath(".")
	if err != nil {
		return err
	}
	if dir, err = physicalPath(dir); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	_, _ = out.WriteString("path\tname\ttaxid\tlineage\n") // Flush reports any error
	for _, e := range entries {
		path := e.Path
		if !filepath.IsAbs(path) {
			if path, err = filepath.Rel(dir, filepath.Join(workingDir, path)); err != nil {
				return err
			}
		}
		taxid := ""
		if e.TaxID != 0 {
			taxid = strconv.FormatUint(uint64(e.TaxID), 10)
		}
		_, _ = fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", table.Quote(path), table.Quote(e.Name), taxid, table.Quote(e.LineageText))
	}
	return out.Flush()
}

// physicalPath returns an absolute path without symbolic links, in which ".."
// means what it says. The last parts of the path need not exist yet.
func physicalPath(path string) (string, error) {
	if !filepath.IsAbs(path) {
		workingDir, err := filepath.Abs(".")
		if err == nil {
			workingDir, err = filepath.EvalSymlinks(workingDir)
		}
		if err != nil {
			return "", err
		}
		path = filepath.Join(workingDir, path)
	}
	physical, err := filepath.EvalSymlinks(path)
	if parent := filepath.Dir(filepath.Clean(path)); errors.Is(err, fs.ErrNotExist) && parent != path {
		physical, err = physicalPath(parent)
		return filepath.Join(physical, filepath.Base(filepath.Clean(path))), err
	}
	return physical, err
}
