package cli

import (
	"fmt"
	"os"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/refindex"
)

func indexFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "index", Aliases: []string{"x"}, Usage: "search `INDEX`, a database or an index file; repeat for shards", TakesFile: true}
}

// indexFlags say what a query searches.
func indexFlags() []cli.Flag {
	const category = "In place of -x, for small jobs"
	return append([]cli.Flag{
		indexFlag(),
		&cli.StringSliceFlag{Name: "ref", Category: category, Usage: "index this FASTA, manifest or folder, `PATH`, in memory; repeatable", TakesFile: true},
	}, buildFlags(category)...)
}

// An indexSource is an index that is not loaded yet, so that mistakes in the
// other files are found first.
type indexSource struct {
	files []string
	load  func() (*refindex.Index, error)
}

func (s *session) findIndex(c *cli.Context) (indexSource, error) {
	paths, set := c.StringSlice("index"), c.String("set")
	if (len(paths) > 0) == c.IsSet("ref") {
		return indexSource{}, misuse("give either -x INDEX or --ref FASTA")
	}
	var host []string
	if c.IsSet("host") {
		host = filesIn(c.String("host"))
	}
	if c.IsSet("ref") {
		source, _, err := s.planBuild(c, c.StringSlice("ref"))
		source.files = append(source.files, host...)
		return source, err
	}
	if c.IsSet("max-memory") && !routes(c) {
		return indexSource{}, misuse("--max-memory goes with --ref, or with classify or profile on one database: any other index is mapped whole")
	}
	for _, flag := range buildFlags("") {
		if name := flag.Names()[0]; c.IsSet(name) && name != "max-memory" {
			return indexSource{}, misuse("--%s goes with --ref: an index has its own", name)
		}
	}
	files := append(filesIn(paths...), host...)
	if set != "" {
		files = append(files, set)
	}
	return indexSource{files, func() (*refindex.Index, error) {
		if warning := sizeWarning(mappedAtOnce(c), mem.Available()); warning != "" {
			s.warn(warning)
		}
		if set == "" {
			return refindex.Open(paths...)
		}
		return openSet(set, paths)
	}}, nil
}

// routes reports whether the command classifies with one database, and so can take
// its parts in turn.
func routes(c *cli.Context) bool {
	paths := c.StringSlice("index")
	return slices.Contains([]string{"classify", "profile"}, c.Command.Name) && len(paths) == 1 && infile.IsFolder(paths[0]) && !c.IsSet("set")
}

// mappedAtOnce returns the files of -x that the command needs in memory together. Of a
// database, a look-up needs few parts, and classify can take them in turn.
func mappedAtOnce(c *cli.Context) []string {
	paths := c.StringSlice("index")
	if slices.Contains([]string{"classify", "profile", "ms", "mems", "screen"}, c.Command.Name) && !routes(c) {
		return filesIn(paths...)
	}
	return slices.DeleteFunc(slices.Clone(paths), infile.IsFolder)
}

// filesIn returns the files of indexes, so that no output replaces one.
func filesIn(paths ...string) (files []string) {
	for _, path := range paths {
		if !infile.IsFolder(path) {
			files = append(files, path)
			continue
		}
		files = append(files, index.FilesOf(path)...)
	}
	return files
}

func openSet(set string, paths []string) (*refindex.Index, error) {
	description, err := infile.Open(set)
	if err != nil {
		return nil, err
	}
	defer func() { _ = description.Close() }() // it was only read
	index, err := refindex.OpenSet(description, paths...)
	if err != nil {
		return nil, fmt.Errorf("with the set %s: %w", set, err)
	}
	return index, nil
}

// sizeWarning returns a warning if the files are larger than the free memory.
func sizeWarning(paths []string, available int) string {
	size := 0
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			size += int(info.Size())
		}
	}
	if size <= available {
		return ""
	}
	return fmt.Sprintf("the index takes %s and only %s of memory is free, so this may be very slow; "+
		"classify takes the parts of a database (dawgma index) in turn, and the other queries need a job for each shard (dawgma shard)", humanize.Bytes(uint64(size)), humanize.Bytes(uint64(available)))
}
