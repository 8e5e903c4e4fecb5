package htmlreport

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const stdinPath = "-"

// AddFile adds the output at path, which may be compressed.
func (r *Report) AddFile(path string) error {
	file, err := infile.OpenText(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It is only read.
	// A path under /dev may share its position with an open file.
	canReopen := isRegular(path) && !strings.HasPrefix(path, "/dev/")
	return r.newInput(file.Name()).read(file, canReopen)
}

// load reads a file whose reading was put off.
func (in *input) load() error {
	if in.lastLine > 0 {
		return nil
	}
	file, err := infile.OpenText(in.name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It is only read.
	return in.read(file, false)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return path != stdinPath && err == nil && info.Mode().IsRegular()
}

func isFolder(path string) bool {
	return path != stdinPath && infile.IsFolder(path)
}

// Files replaces each folder among paths by the outputs in it and in its
// subfolders, one level down. It checks that every file can be read.
func Files(paths []string) ([]string, error) {
	var files []string
	for _, path := range paths {
		if !isFolder(path) {
			if err := infile.Check(path); err != nil {
				return nil, err
			}
			files = append(files, path)
			continue
		}
		found, err := outputsIn(path, 1)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("%s: the folder holds no output of classify, ms or mems", path)
		}
		files = append(files, found...)
	}
	return files, nil
}

func outputsIn(folder string, levelsDown int) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var found []string
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case !isFolder(path):
			if isOutput(path) {
				found = append(found, path)
			}
		case levelsDown > 0:
			below, err := outputsIn(path, levelsDown-1)
			if err != nil {
				return nil, err
			}
			found = append(found, below...)
		}
	}
	return found, nil
}

// isOutput reports whether a file in a folder belongs on the page. One that is
// named like an output always does, so that its damage is reported.
func isOutput(path string) bool {
	if standardName().MatchString(filepath.Base(path)) {
		return true
	}
	if !isRegular(path) {
		return false
	}
	file, err := infile.OpenText(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // It is only read.
	s := tsv.NewScanner(file)
	f, err := recognise(s)
	if err != nil || f.holds == kindEmpty {
		return false
	}
	// Other programs leave JSON too.
	head, _ := s.In.Peek(tsv.BufferSize)
	return f.holds != kindSummary || bytes.Contains(head, []byte(`"checksum"`))
}
