package infile

import "path/filepath"

// WithoutFolders returns the names of the files at paths, for a summary. Summaries and pages are
// passed on, and the name of a folder may be a user's or a patient's.
func WithoutFolders(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	return names
}
