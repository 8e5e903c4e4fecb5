package shardplan

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/dawgma/dawgma/refindex/internal/references"
)

var planFileName = regexp.MustCompile(`^(shard_\d{3,})\.(tsv|part_\d+\.fa)$`)

// isPlanned reports whether a file in dir is a shard's manifest as Write writes it, or
// a file of sequences that such a manifest lists.
func isPlanned(dir, name string) bool {
	parts := planFileName.FindStringSubmatch(name)
	if parts == nil {
		return false
	}
	manifest, _ := os.ReadFile(filepath.Join(dir, parts[1]+".tsv")) // A missing one lists nothing.
	return bytes.HasPrefix(manifest, []byte(references.ManifestHeader)) && (parts[2] == "tsv" || bytes.Contains(manifest, []byte(name)))
}

// Replaceable returns the files of an earlier plan in dir, none of which may be
// among the inputs.
func Replaceable(dir string, inputs []string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var paths []string
	bySize := map[int64][]os.FileInfo{}
	for _, entry := range entries {
		if !isPlanned(dir, entry.Name()) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		paths = append(paths, path)
		if info, err := os.Stat(path); err == nil {
			bySize[info.Size()] = append(bySize[info.Size()], info)
		}
	}
	for _, path := range inputs {
		input, err := os.Stat(path)
		if err == nil && slices.ContainsFunc(bySize[input.Size()], func(old os.FileInfo) bool { return os.SameFile(old, input) }) {
			return nil, fmt.Errorf("%s is an input, but a new plan in %s would replace it: choose another --outdir", path, dir)
		}
	}
	return paths, nil
}

// Write writes each shard's manifest into dir, and beside it the shard's part of
// each file that is split by record. It opens them with create.
func (plan *Plan) Write(dir string, create func(path string) (io.Writer, error)) error {
	copies := map[int]map[int]references.Copy{} // The keys are a file and a record.
	var allParts []*bufio.Writer
	for _, shard := range plan.Shards {
		var entries []references.Entry
		parts := map[int]*bufio.Writer{} // The keys are files.
		for _, u := range shard.units {
			if u.record == wholeFile {
				entries = append(entries, plan.entries[u.file])
				entries[len(entries)-1].Division = cmp.Or(u.division, plan.entries[u.file].Division)
				continue
			}
			places := u.group
			if places == nil {
				places = []references.RecordPlace{{File: u.file, Record: u.record}}
			}
			for _, at := range places {
				if parts[at.File] == nil {
					entry := plan.entries[at.File]
					entry.Path, entry.Division = filepath.Join(dir, fmt.Sprintf("%s.part_%d.fa", shard.Name, len(parts)+1)), u.division
					part, err := create(entry.Path)
					if err != nil {
						return err
					}
					parts[at.File] = bufio.NewWriter(part)
					allParts, entries = append(allParts, parts[at.File]), append(entries, entry)
				}
				if copies[at.File] == nil {
					copies[at.File] = map[int]references.Copy{}
				}
				copies[at.File][at.Record] = references.Copy{To: parts[at.File], NewID: u.newID}
			}
		}
		manifest, err := create(filepath.Join(dir, shard.Name+".tsv"))
		if err != nil {
			return err
		}
		if err := references.WriteManifest(manifest, dir, entries, plan.MinMatch); err != nil {
			return err
		}
	}
	for _, file := range slices.Sorted(maps.Keys(copies)) {
		if err := plan.set.CopyRecords(plan.entries[file].Path, copies[file]); err != nil {
			return err
		}
	}
	for _, part := range allParts {
		if err := part.Flush(); err != nil {
			return err
		}
	}
	return nil
}
