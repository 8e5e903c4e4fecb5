package references

import (
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// filesIn returns, in order, the visible files in a folder or archive and below it.
func (s *Set) filesIn(root string) ([]string, error) {
	if !isZip(root) {
		return walkFolder(root, nil)
	}
	found, err := s.archiveAt(root)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, name := range slices.Sorted(maps.Keys(found.members)) {
		if !slices.ContainsFunc(strings.Split(name, "/"), isHidden) {
			files = append(files, path.Join(root, name))
		}
	}
	return files, nil
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") || name == "__MACOSX" }

// walkFolder follows symbolic links, except to one of the folders above. A
// broken link is listed, so that a missing genome is reported.
func walkFolder(dir string, above []os.FileInfo) ([]string, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(above, func(other os.FileInfo) bool { return os.SameFile(other, info) }) {
		return nil, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		file := filepath.Join(dir, entry.Name())
		if isHidden(entry.Name()) {
			continue
		}
		if entry.Type().IsRegular() || !infile.IsFolder(file) {
			files = append(files, file)
			continue
		}
		below, err := walkFolder(file, append(above, info))
		if err != nil {
			return nil, err
		}
		files = append(files, below...)
	}
	return files, nil
}
