package cli

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/cli/internal/console"
	"github.com/dawgma/dawgma/refindex"
)

const referencesHelp = `A genome is one FASTA file, unless its headers show haplotypes or several organisms, or a
path of a GFA graph. A manifest is a table with the column path, and optionally name, taxid
or lineage, and labels; or a plain list of paths. A folder may hold genomes, a Kraken 2
database or an NCBI Datasets package, which may also be zipped.
`

func (s *session) indexCommand() *cli.Command {
	const (
		changeCategory  = "Changing a database"
		clusterCategory = "One part a job"
	)
	return s.command("write the database to the folder `DB` (required)", &cli.Command{
		Name:      "index",
		Usage:     "build or change a database of genomes, of any size",
		UsageText: "dawgma index -o DB (FASTA... | FOLDER | --manifest TABLE) [flags]",
		Description: referencesHelp + `
If the command is stopped, the same command goes on from the parts that were finished.
A folder that holds another database needs --add, or --force to replace that.

   dawgma index -o DB genomes/*.fa.gz
   dawgma index -o DB --manifest refs.tsv --taxonomy taxdump/ --max-memory 16G
   dawgma index -o DB --add new/*.fa.gz
   dawgma index -o DB --remove 'Escherichia coli'
   dawgma index -o HOST --filter-only human.fa.gz

On a cluster, each part can be a job:

   dawgma index --plan -o PLAN --manifest refs.tsv > parts.tsv
   dawgma index --from-plan PLAN --part part_001 -o part_001.dawg
   dawgma index --from-plan PLAN -o DB part_*.dawg`,
		Flags: append(sourceFlags(""),
			&cli.StringSliceFlag{Name: "manifest", Usage: "read the genomes listed in `TABLE`", TakesFile: true},
			maxMemoryFlag("", "build within `SIZE`, such as 16G"),
			&cli.IntFlag{Name: "parts", Usage: "make `N` parts", DefaultText: "one for about 80 Mbp of distinct sequence"},
			&cli.StringFlag{Name: "min-match", Usage: "keep matches of at least `K` bases", DefaultText: "auto, which keeps all that classify counts"},
			labelsFlag(""),
			&cli.BoolFlag{Name: "filter-only", Usage: "build only what dawgma filter needs, as for a host's genome", DisableDefaultText: true},
			&cli.BoolFlag{Name: "add", Category: changeCategory, Usage: "add the references to those that DB has", DisableDefaultText: true},
			&cli.StringSliceFlag{Name: "remove", Category: changeCategory, Usage: "remove the genome or taxon with this `NAME`, accession or taxid; repeatable"},
			&cli.BoolFlag{Name: "plan", Category: clusterCategory, Usage: "only write a plan to the folder of -o, and list its parts", DisableDefaultText: true},
			&cli.StringFlag{Name: "from-plan", Category: clusterCategory, Usage: "make the database of the plan in `DIR`, from the parts that are the arguments", TakesFile: true},
			&cli.StringFlag{Name: "part", Category: clusterCategory, Usage: "only build the part `NAME` of that plan, to the file of -o"},
		),
		Action: s.index,
	})
}

func (s *session) checkIndexFlags(c *cli.Context) error {
	hasReferences := c.Args().Present() || c.IsSet("manifest")
	switch {
	case len(s.outputPaths) != 1 || c.String("output") == "-" && !c.IsSet("part"):
		return misuse("index needs -o DB, once")
	case c.IsSet("parts") && c.Int("parts") < 1:
		return misuse("--parts must be positive")
	case c.IsSet("part") && (!c.IsSet("from-plan") || c.Args().Present()):
		return misuse("--part goes with --from-plan, and without arguments")
	case c.IsSet("from-plan"):
		return refuse(c, "with --from-plan: the plan has its own",
			"manifest", "per-record", "taxonomy", "seqid2taxid", "skip-unmapped", "parts", "min-match", "labels", "add", "remove", "plan", "filter-only")
	case c.IsSet("remove") && hasReferences && !c.Bool("add"):
		return misuse("--remove takes one name: repeat it for more, or give --add for references")
	case !hasReferences && (c.Bool("add") || !c.IsSet("remove")):
		return misuse("index needs FASTA files or --manifest")
	case c.Bool("filter-only"):
		return refuse(c, "with --filter-only, which builds no parts", "add", "remove", "parts", "labels", "plan")
	case c.Bool("plan"):
		return refuse(c, "with --plan", "add", "remove")
	}
	return nil
}

func (s *session) index(c *cli.Context) error {
	sources, sourcesErr := s.sourcesOf(c, c.Args().Slice())
	build, buildErr := buildOptions(c)
	if err := cmp.Or(s.checkIndexFlags(c), sourcesErr, buildErr); err != nil {
		return err
	}
	steps := s.console.NewSteps(true)
	sources.Warn = steps.Warn
	options := refindex.DatabaseOptions{
		MinMatch: build.MinMatch, Labels: build.Labels, Parts: c.Int("parts"), FilterOnly: c.Bool("filter-only"),
		Add: c.Bool("add"), Remove: c.StringSlice("remove"), Force: s.force, Step: steps.Show,
	}
	defer collectOften()()
	if c.Bool("plan") {
		return s.planDatabase(c, sources, options, steps)
	}
	var summary refindex.DatabaseSummary
	var err error
	switch dir := c.String("output"); {
	case c.IsSet("part"):
		return s.buildPart(c, sources, options)
	case c.IsSet("from-plan"):
		summary, err = refindex.FinishDatabase(c.Context, dir, c.String("from-plan"), c.Args().Slice(), sources, options)
	default:
		summary, err = refindex.BuildDatabase(c.Context, dir, sources, options)
	}
	if err != nil {
		return err
	}
	steps.End()
	if removed := summary.Removed; len(removed) > 0 {
		s.say("removed %s: %s", english.Plural(len(removed), "genome", ""), strings.Join(removed, ", "))
	}
	kind := fmt.Sprintf("in %s (%d built now)%s", english.Plural(summary.Parts, "part", ""), summary.Built, prunedNote(summary.MinMatch))
	if options.FilterOnly {
		kind = "for dawgma filter"
	}
	s.say("%s has %s %s: %s, after %.1f s", c.String("output"), contents(summary.Genomes, summary.Species, summary.Bases),
		kind, humanize.Bytes(uint64(summary.Bytes)), time.Since(s.started).Seconds())
	s.sayLeftOut(summary.LeftOut)
	return nil
}

// collectOften makes the garbage collector run often until restore is called, which keeps a build's peak memory near
// what it really uses. That is cheap, because a build's heap is a few huge arrays without pointers.
func collectOften() (restore func()) {
	usualPercent := debug.SetGCPercent(10)
	return func() { debug.SetGCPercent(usualPercent) }
}

func (s *session) planDatabase(c *cli.Context, sources refindex.Sources, options refindex.DatabaseOptions, steps *console.Steps) error {
	parts, err := refindex.PlanDatabase(c.Context, c.String("output"), sources, options)
	if err != nil {
		return err
	}
	steps.End()
	if err := listPlanned(os.Stdout, "part", parts); err != nil {
		return err
	}
	s.say("planned %s in %s", english.Plural(len(parts), "part", ""), c.String("output"))
	return nil
}

func (s *session) buildPart(c *cli.Context, sources refindex.Sources, options refindex.DatabaseOptions) error {
	out := s.newOutputs(filesIn(c.String("from-plan")))
	file, err := out.createMain(partKind)
	if err != nil {
		return err
	}
	if err := refindex.WritePart(c.Context, file, c.String("from-plan"), c.String("part"), sources, options); err != nil {
		return err
	}
	if err := out.commit(); err != nil {
		return err
	}
	s.say("built %s in %.1f s", c.String("part"), time.Since(s.started).Seconds())
	return nil
}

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

// prunedNote returns the words with which a closing line says that an index is pruned, or "" for a full index.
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
