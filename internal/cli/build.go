package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/refindex"
)

const referencesHelp = `A genome is one FASTA file, unless its headers show haplotypes or several organisms, or a
path of a GFA graph. A manifest is a table with the column path, and optionally name, taxid
or lineage, and labels; or a plain list of paths. A folder may hold genomes, a Kraken 2
database or an NCBI Datasets package, which may also be zipped.
`

// largeBuild is the memory from which a full build says that it may not be needed.
const largeBuild = 1 << 30

func (s *session) buildCommand() *cli.Command {
	return s.command("write the index to `FILE` (required)", &cli.Command{
		Name:      "build",
		Usage:     "index genomes in one file, with matches of every length",
		UsageText: "dawgma build -o INDEX (FASTA... | FOLDER | --manifest TABLE) [flags]",
		Description: referencesHelp + `
To classify reads, use dawgma index instead. A full index is for short patterns, absent
words and matching statistics of every length. --min-match prunes it, as a database is.

   dawgma build -o refs.dawg genomes/*.fa.gz
   dawgma build -o refs.dawg --min-match auto --manifest refs.tsv --taxonomy taxdump/`,
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{Name: "manifest", Usage: "read the genomes listed in `TABLE`", TakesFile: true},
		}, buildFlags("")...),
		Action: s.build,
	})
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

// findReferences checks those references. Their reading will be shown as the given activity.
func (s *session) findReferences(c *cli.Context, paths []string, activity string) (*refindex.References, error) {
	sources, err := s.sourcesOf(c, paths)
	if err != nil {
		return nil, err
	}
	steps := s.newSteps(false)
	sources.Warn = steps.warn
	sources.FileDone = func(done, total int) { steps.show(activity, done, total) }
	return refindex.FindReferences(sources)
}

// onlyFolder returns the value of a flag that cannot name two folders, or "".
func onlyFolder(c *cli.Context, flag string) (string, error) {
	only := ""
	for _, path := range c.StringSlice(flag) {
		if only != "" && filepath.Clean(path) != filepath.Clean(only) {
			return "", misuse("--%s takes one folder, but was given %q and %q", flag, only, path)
		}
		only = path
	}
	return only, nil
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

// prunedNote ends a closing line. It is "" for a full index.
func prunedNote(minMatch int) string {
	if minMatch == 0 {
		return ""
	}
	return fmt.Sprintf(", pruned to matches of %d bases or more", minMatch)
}

// contents says in a closing line what an index holds.
func contents(genomes, species, bases int) string {
	text := fmt.Sprintf("%s (%d bases)", english.Plural(genomes, "genome", ""), bases)
	if species == 0 {
		return text + " of no known species"
	}
	return fmt.Sprintf("%s of %d species", text, species)
}

func (s *session) sayLeftOut(leftOut string) {
	if leftOut != "" {
		s.say("left out %s", leftOut)
	}
}

// planBuild checks the flags and references of a build, which load then runs.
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

func (s *session) build(c *cli.Context) error {
	if c.String("output") == "" {
		return misuse("build needs -o INDEX")
	}
	if !c.Args().Present() && !c.IsSet("manifest") {
		return misuse("build needs FASTA files or --manifest")
	}
	source, refs, err := s.planBuild(c, c.Args().Slice())
	if err != nil {
		return err
	}
	out := s.newOutputs(source.files)
	file, err := out.createMain(indexKind)
	if err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	size, err := index.WriteTo(file)
	if err == nil {
		err = out.commit()
	}
	if err != nil {
		return err
	}
	catalog := index.Catalog()
	s.say("indexed %s in %.1f s: %s, with %s labels%s", contents(len(catalog.Genomes), catalog.Species(), catalog.Symbols/2),
		time.Since(s.started).Seconds(), humanize.Bytes(uint64(size)), index.Parts()[0].Labels(), prunedNote(catalog.MinMatch))
	s.sayLeftOut(refs.LeftOut())
	return nil
}

func (s *session) runBuild(refs *refindex.References, options refindex.BuildOptions) (*refindex.Index, error) {
	defer collectOften()()
	defer s.endProgress()
	steps := s.newSteps(false)
	hinted := options.MinMatch != 0
	options.Progress = func(done, total, memory int) error {
		if !hinted && memory >= largeBuild {
			hinted = true
			steps.warn("this full index will be large. To classify reads, use dawgma index: it needs far less memory, time and disk")
		}
		steps.show("building the graph", done, total)
		if done == total {
			steps.show("laying out the index", 0, 0)
		}
		return nil
	}
	return refs.Build(options)
}

// choice returns the value of a flag, which must be one of allowed.
func choice(c *cli.Context, flag string, allowed ...string) (string, error) {
	if value := c.String(flag); slices.Contains(allowed, value) {
		return value, nil
	}
	return "", misuse("--%s must be one of %v, not %q", flag, allowed, c.String(flag))
}
