package references

import (
	"bytes"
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

// withoutOtherSnapshots keeps the current download of genome_updater. That keeps each
// in a folder with a summary and files/, and links to the current summary from above.
func (c *collection) withoutOtherSnapshots(files []string) []string {
	const summary = "assembly_summary.txt"
	snapshots := map[string][]string{} // The keys are the folders above them.
	for _, file := range files {
		if dir := filepath.Dir(file); filepath.Base(file) == summary && dir != filepath.Dir(dir) && infile.IsFolder(filepath.Join(dir, "files")) {
			snapshots[filepath.Dir(dir)] = append(snapshots[filepath.Dir(dir)], dir)
		}
	}
	var others []string
	for above, dirs := range snapshots {
		link := filepath.Join(above, summary)
		current := slices.IndexFunc(dirs, func(dir string) bool { return resolved(filepath.Join(dir, summary)) == resolved(link) })
		if current < 0 { // A copy of the folder may have a file in place of the link.
			current = slices.IndexFunc(dirs, func(dir string) bool { return haveSameBytes(link, filepath.Join(dir, summary)) })
		}
		if current >= 0 {
			others = append(others, slices.Delete(dirs, current, current+1)...)
		}
	}
	slices.Sort(others)
	c.leftOut.add(otherSnapshot, others...)
	return slices.DeleteFunc(files, func(file string) bool {
		return slices.ContainsFunc(others, func(dir string) bool { return isBelow(file, dir) })
	})
}

func isBelow(file, dir string) bool { return strings.HasPrefix(file, dir+string(filepath.Separator)) }

func haveSameBytes(a, b string) bool {
	first, err := os.ReadFile(a)
	if err != nil {
		return false
	}
	second, err := os.ReadFile(b)
	return err == nil && bytes.Equal(first, second)
}
