package cli

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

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

// routes reports whether the command classifies reads with exactly one database. Only then does a router choose the
// parts, which can be mapped one at a time.
func routes(c *cli.Context) bool {
	paths := c.StringSlice("index")
	return slices.Contains([]string{"classify", "profile"}, c.Command.Name) && len(paths) == 1 && infile.IsFolder(paths[0]) && !c.IsSet("set")
}

// mappedAtOnce returns the files of -x that the command needs in memory together. A database's files are left out for a
// command that routes, and for one such as extract, which maps only the parts that it needs.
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

// sourceFlags say how references are read.
func sourceFlags(category string) []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "per-record", Category: category, Usage: "make each FASTA record a genome, or with =false each file; by default, the headers tell", DisableDefaultText: true},
		&cli.StringSliceFlag{Name: "taxonomy", Category: category, Usage: "take the taxonomy from the NCBI taxdump in `DIR`", TakesFile: true},
		&cli.StringSliceFlag{Name: "seqid2taxid", Category: category, Usage: "take the taxids, lineages, bins or labels of records or genomes from the table `MAP`; repeatable", TakesFile: true},
		&cli.BoolFlag{Name: "skip-unmapped", Category: category, Usage: "leave out records without a known taxon and genomes that are listed but missing, and name them", DisableDefaultText: true},
	}
}

func minMatchFlag(category string) cli.Flag {
	return &cli.StringFlag{
		Name: "min-match", Category: category, DefaultText: "a full index",
		Usage: "prune the index to matches of at least `K` bases; auto keeps all that classify counts",
	}
}

func labelsFlag(category string) cli.Flag {
	return &cli.StringFlag{Name: "labels", Category: category, Usage: "label `STORE`: auto, packed (fastest) or grammar (no text)", Value: "auto"}
}

func buildFlags(category string) []cli.Flag {
	return append(sourceFlags(category),
		minMatchFlag(category),
		labelsFlag(category),
		maxMemoryFlag(category, "stop a build that would pass `SIZE`, such as 16G"),
	)
}

// sourcesOf returns the references in paths and --manifest.
func (s *session) sourcesOf(c *cli.Context, paths []string) (refindex.Sources, error) {
	taxonomy, taxonomyErr := onlyFolder(c, "taxonomy")
	memory, memoryErr := maxMemory(c)
	return refindex.Sources{
		Fastas:       paths,
		Manifests:    c.StringSlice("manifest"),
		PerRecord:    c.Bool("per-record"),
		PerFile:      c.IsSet("per-record") && !c.Bool("per-record"),
		Taxonomy:     taxonomy,
		Maps:         slices.DeleteFunc(c.StringSlice("seqid2taxid"), func(path string) bool { return path == "" }),
		SkipUnmapped: c.Bool("skip-unmapped"),
		TaxaUnused:   !slices.Contains([]string{"index", "build", "shard", "classify", "profile"}, c.Command.Name),
		MaxMemory:    memory,
	}, cmp.Or(taxonomyErr, memoryErr)
}

// findReferences finds and checks the references in paths and --manifest. When they are read later, the progress bar
// will be labelled with activity.
func (s *session) findReferences(c *cli.Context, paths []string, activity string) (*refindex.References, error) {
	sources, err := s.sourcesOf(c, paths)
	if err != nil {
		return nil, err
	}
	steps := s.console.NewSteps(false)
	sources.Warn = steps.Warn
	sources.FileDone = func(done, total int) { steps.Show(activity, done, total) }
	return refindex.FindReferences(sources)
}

// buildOptions returns the kind of index that the flags ask for.
func buildOptions(c *cli.Context) (refindex.BuildOptions, error) {
	length, err := minMatch(c)
	if err != nil || !c.IsSet("labels") {
		return refindex.BuildOptions{MinMatch: length}, err
	}
	labels, err := choice(c, "labels", "auto", "packed", "grammar")
	return refindex.BuildOptions{Labels: refindex.Labels(labels), MinMatch: length}, err
}

// minMatch returns the refindex.BuildOptions.MinMatch that --min-match asks for.
func minMatch(c *cli.Context) (int, error) {
	const least, greatest = 3, 1000
	if !c.IsSet("min-match") {
		return 0, nil
	}
	value := c.String("min-match")
	if value == "auto" {
		return refindex.AutoMinMatch, nil
	}
	length, err := strconv.Atoi(value)
	if err != nil || length < least || length > greatest {
		return 0, misuse("--min-match must be auto or a number of bases from %d to %d, not %q", least, greatest, value)
	}
	return length, nil
}

// planBuild checks the flags and references of a build. The build itself runs when the returned source is loaded.
func (s *session) planBuild(c *cli.Context, paths []string) (indexSource, *refindex.References, error) {
	options, err := buildOptions(c)
	if err != nil {
		return indexSource{}, nil, err
	}
	refs, err := s.findReferences(c, paths, "reading genomes")
	if err != nil {
		return indexSource{}, nil, err
	}
	return indexSource{refs.Files, func() (*refindex.Index, error) { return s.runBuild(refs, options) }}, refs, nil
}

// largeBuild is the memory at which the build of a full index warns that a database would be far cheaper.
const largeBuild = 1 << 30

func (s *session) runBuild(refs *refindex.References, options refindex.BuildOptions) (*refindex.Index, error) {
	defer collectOften()()
	defer s.console.EndProgress()
	steps := s.console.NewSteps(false)
	hinted := options.MinMatch != 0
	options.Progress = func(done, total, memory int) error {
		if !hinted && memory >= largeBuild {
			hinted = true
			steps.Warn("this full index will be large. To classify reads, use dawgma index: it needs far less memory, time and disk")
		}
		steps.Show("building the graph", done, total)
		if done == total {
			steps.Show("laying out the index", 0, 0)
		}
		return nil
	}
	return refs.Build(options)
}
