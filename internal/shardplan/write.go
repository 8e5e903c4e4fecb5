package shardplan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/dawgma/dawgma/internal/references"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

var planFileName = regexp.MustCompile(`^shard_\d{3,}\.(tsv|part_\d+\.fa)$`)

// Files returns the files in dir that are named like those that Write makes.
func Files(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var paths []string
	for _, entry := range entries {
		if planFileName.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, err
}

// Write writes each shard's manifest into dir, and beside it the shard's part of
// each file that is split by record. It opens them with create.
func (plan *Plan) Write(dir string, create func(path string) (io.Writer, error)) error {
	splitters := map[int]*splitter{} // by file
	for _, shard := range plan.Shards {
		var entries []references.Entry
		parts := map[int]*bufio.Writer{} // by file
		for _, u := range shard.units {
			entry := plan.entries[u.file]
			if u.record == wholeFile {
				entries = append(entries, entry)
				continue
			}
			if parts[u.file] == nil {
				entry.Path = filepath.Join(dir, fmt.Sprintf("%s.part_%d.fa", shard.Name, len(parts)+1))
				part, err := create(entry.Path)
				if err != nil {
					return err
				}
				parts[u.file] = bufio.NewWriter(part)
				entries = append(entries, entry)
			}
			if splitters[u.file] == nil {
				splitters[u.file] = &splitter{parts: map[int]*bufio.Writer{}}
			}
			splitters[u.file].parts[u.record] = parts[u.file]
		}
		manifest, err := create(filepath.Join(dir, shard.Name+".tsv"))
		if err != nil {
			return err
		}
		if err := references.WriteManifest(manifest, dir, entries); err != nil {
			return err
		}
	}
	for _, file := range slices.Sorted(maps.Keys(splitters)) {
		if err := splitters[file].split(plan.entries[file].Path); err != nil {
			return err
		}
	}
	return nil
}

// A splitter copies the records of one file to their parts.
type splitter struct {
	parts  map[int]*bufio.Writer // by record
	record int
}

var errChanged = errors.New("the file changed while its shards were planned")

func (s *splitter) split(path string) error {
	set, err := references.Resolve(references.Options{Fastas: []string{path}, PerRecord: true})
	if err != nil {
		return err
	}
	if err := set.Load(s, nil); err != nil {
		return err
	}
	if s.record != len(s.parts) {
		return fmt.Errorf("%s: %w", path, errChanged)
	}
	for _, part := range s.parts {
		if err := part.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func (*splitter) AddGenome(string, taxonomy.Lineage) error { return nil }

func (s *splitter) AddSequence(name string, seq []byte) error {
	part := s.parts[s.record]
	if s.record++; part == nil {
		return errChanged
	}
	_, err := fmt.Fprintf(part, ">%s\n%s\n", name, seq)
	return err
}
