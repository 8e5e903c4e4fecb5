// Package references turns FASTA files, folders, packages, manifests, maps and a
// taxonomy into a stream of named genomes with their lineages.
//
// Resolve checks all that can be known without reading sequences; Load reads them.
package references

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/fileio/table"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/gfa"
)

// Options say where the references are. Files are read in the order of Paths, then of Manifests.
//
// With a taxonomy every genome needs a taxid, and without one it may have a
// lineage. Either comes from the first of these that gives one: its manifest row,
// the Maps, its header, and the folder or package that it was found in.
type Options struct {
	Paths              []string // Their kind is told from their content.
	Manifests          []string
	PerRecord, PerFile bool // With neither, the records of a file tell which make a genome.
	TaxonomyDir        string
	Maps               []string
	SkipUnmapped       bool                  // Records without a usable taxon, and genomes that are only listed, are left out and are no error.
	TaxaUnused         bool                  // Without a taxonomy, NCBI's reports give no taxa, and nothing warns of that.
	MaxMemory          int                   // It bounds what the maps and one sequence take. The default is no bound.
	Warn               func(string)          // It may be nil.
	FileDone           func(done, total int) // It may be nil.
}

// sourcesIn returns the references that a path stands for. A pipe cannot be read
// twice, so it is taken for a manifest only if the caller says that it is one.
func (s *Set) sourcesIn(path string, isManifest bool) ([]source, error) {
	if isCollection(path) {
		return s.collectionSources(path)
	}
	if !isManifest && holdsRecords(path) {
		return fileSources([]string{path}), nil
	}
	sources, err := s.readManifest(path)
	if isManifest || !errors.Is(err, table.ErrNoHeader) {
		return sources, err
	}
	if err := s.eachRecord(path, func(record) error { return nil }); err != nil {
		return nil, fmt.Errorf("%w; nor is it a manifest, whose header names a \"path\" column", err)
	}
	return fileSources([]string{path}), nil
}

func ignoreWarning(string) {}

// holdsRecords reports whether a file is to be read as sequences. That includes
// one that cannot be read, so that all such files are reported together.
func holdsRecords(path string) bool {
	if !canReread(path) || seqio.IsCompressedName(path) && isFastaName(path) {
		return true
	}
	file, err := infile.OpenText(path)
	if err != nil {
		return true
	}
	defer file.Close() //nolint:errcheck // It is only read.
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	head = bytes.TrimSpace(head)
	return err != nil || len(head) == 0 || head[0] == '>' || head[0] == '@' || gfa.Starts(head)
}

func canReread(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && path != "-" && path != "/dev/stdin"
}
