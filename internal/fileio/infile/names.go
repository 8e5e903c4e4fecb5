package infile

import "path/filepath"

// WithoutFolders returns the base names of paths, for use in a summary. Users pass summaries and pages on to others,
// and a folder may be named after a user or a patient.
func WithoutFolders(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
	}
	return names
}
