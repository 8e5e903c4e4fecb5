package table

import (
	"os"
	"path/filepath"
	"strings"
)

// baseDir returns the folder of a table, or "." for one that has none because
// it comes through a pipe or a descriptor.
func baseDir(path string) string {
	dir := filepath.Dir(path)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || dir == "/dev" || dir == "/dev/fd" {
		return "."
	}
	return dir
}

// File returns the path in a cell, made usable from the working directory. A
// relative path starts from the table's folder or, if the file is not there,
// from one of otherDirs. A Windows path or a leading "~/" is translated unless
// it exists as written. If nothing exists, the result is for the table's folder.
func (r Row) File(column string, otherDirs ...string) string {
	return r.Path(r.cells[column], otherDirs...)
}

// Path does what File does, for a path that is written anywhere in the row.
func (r Row) Path(written string, otherDirs ...string) string {
	translated := strings.ReplaceAll(written, `\`, "/")
	if rest, found := strings.CutPrefix(translated, "~/"); found {
		if home, err := os.UserHomeDir(); err == nil {
			translated = filepath.Join(home, rest)
		}
	}
	for _, dir := range append([]string{r.origin.dir}, otherDirs...) {
		for _, spelling := range []string{written, translated} {
			path := join(dir, spelling)
			if _, err := os.Lstat(path); err == nil {
				return path
			}
		}
	}
	return join(r.origin.dir, translated)
}

func join(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	// Join drops ".." as text, which is right only if dir has no symbolic links.
	if strings.HasPrefix(filepath.Clean(path), "..") {
		if physical, err := filepath.EvalSymlinks(dir); err == nil {
			dir = physical
		}
	}
	path = filepath.Join(dir, path)
	if path == "-" {
		return "./-" // not standard input
	}
	return path
}
