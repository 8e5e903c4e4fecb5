// Package inputs finds the files of reads that paths, patterns, folders and sample
// sheets stand for.
package inputs

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// Expand returns the files that a path stands for: those of a folder, the
// matches of a pattern, or else the path itself, even if nothing is there.
func Expand(path string) ([]string, error) {
	paths := []string{path}
	if _, err := os.Lstat(path); err != nil {
		if matches := glob(path); len(matches) > 0 {
			paths = matches
		}
	}
	var files []string
	for _, path := range paths {
		if path == "-" || !infile.IsFolder(path) {
			files = append(files, path)
			continue
		}
		found, err := readsInFolder(path)
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
	}
	return files, nil
}

// glob leaves out hidden files unless the pattern asks for them, as a shell does.
func glob(pattern string) []string {
	matches, _ := filepath.Glob(pattern) // A malformed pattern is a name that matches nothing.
	if !isHidden(pattern) {
		matches = slices.DeleteFunc(matches, isHidden)
	}
	slices.SortFunc(matches, CompareNaturally)
	return matches
}

// literalPattern escapes a path, so that as a pattern it matches only itself.
var literalPattern = strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// readsInFolder returns the files of reads in a folder. It does not descend, since the subfolders of a run, such as
// barcode01 and barcode02, are different samples. If a subfolder has reads, it returns an error rather than leave them
// out.
func readsInFolder(folder string) ([]string, error) {
	files, subfolders, err := listFolder(folder, isReads)
	if err != nil {
		return nil, err
	}
	for _, subfolder := range subfolders {
		if holdsReads(subfolder) {
			return nil, fmt.Errorf("%s: the reads in its folder %s would be left out: name that folder to read them, or the other files by a pattern such as '%s'; "+
				"profile, and classify with --outdir, take each subfolder for a sample",
				folder, filepath.Base(subfolder), filepath.Join(folder, "*.fastq.gz"))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no FASTA, FASTQ or BAM file", folder)
	}
	return files, nil
}

// holdsReads reports whether a folder has reads at any depth. It follows no links to folders below it, since they may
// form a loop. A folder that cannot be listed counts as having none.
func holdsReads(folder string) bool {
	files, subfolders, _ := listFolder(folder, isReads)
	return len(files) > 0 || slices.ContainsFunc(subfolders, func(subfolder string) bool {
		info, err := os.Lstat(subfolder)
		return err == nil && info.IsDir() && holdsReads(subfolder)
	})
}

// isReads reports whether a file's name or content is that of sequences.
func isReads(path string) bool {
	return seqio.KindOf(path) != seqio.Other || seqio.HoldsSequences(path)
}

// listFolder returns the files that are wanted, and the subfolders.
func listFolder(folder string, isWanted func(path string) bool) (files, subfolders []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		// The path is not cleaned: ".." after a linked folder is the kernel's to resolve.
		switch path := strings.TrimSuffix(folder, "/") + "/" + entry.Name(); {
		case isHidden(path):
		case infile.IsFolder(path):
			subfolders = append(subfolders, path)
		case isWanted(path):
			files = append(files, path)
		}
	}
	slices.SortFunc(files, CompareNaturally)
	return files, subfolders, err
}

var digits = regexp.MustCompile(`[0-9]+`)

// CompareNaturally puts reads_2.fq before reads_10.fq, the order of their writing.
func CompareNaturally(a, b string) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
	}
	return cmp.Or(cmp.Compare(padded(a), padded(b)), cmp.Compare(a, b))
}
