package cli

import (
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/budget"
	"github.com/dawgma/dawgma/internal/references"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/internal/store/taxonomy"
	"github.com/dawgma/dawgma/refindex"
)

func (s *session) buildCommand() *cli.Command {
	return s.command("write the index to `FILE` (required)", &cli.Command{
		Name:      "build",
		Usage:     "index genomes",
		UsageText: "dawgma build -o INDEX (FASTA... | --manifest TABLE) [flags]",
		Description: `A genome is one FASTA file, or one record with --per-record. A manifest is a table
with the column path, and optionally name and either taxid or lineage.

   dawgma build -o refs.dawg genomes/*.fa.gz
   dawgma build -o refs.dawg --manifest refs.tsv --taxonomy taxdump/`,
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{Name: "manifest", Usage: "read the genomes listed in `TABLE`", TakesFile: true},
		}, buildFlags("")...),
		Action: s.build,
	})
}

func buildFlags(category string) []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "per-record", Category: category, Usage: "make each FASTA record a genome", DisableDefaultText: true},
		&cli.StringFlag{Name: "taxonomy", Category: category, Usage: "take the taxonomy from the NCBI taxdump in `DIR`", TakesFile: true},
		&cli.StringFlag{Name: "seqid2taxid", Category: category, Usage: "take the taxids of records from `MAP`", TakesFile: true},
		&cli.StringFlag{Name: "labels", Category: category, Usage: "label `STORE`: auto, packed (fastest) or grammar (no text)", Value: "auto"},
		&cli.StringFlag{Name: "max-memory", Category: category, Usage: "stop a build that would pass `SIZE`, such as 16G", DefaultText: "the free memory"},
	}
}

// A buildPlan is a build whose flags and lists have been checked.
type buildPlan struct {
	*references.Set
	labels refindex.Labels
	memory int
}

func (s *session) planBuild(c *cli.Context, sources references.Options) (plan buildPlan, err error) {
	labels, err := choice(c, "labels", "auto", "packed", "grammar")
	if err != nil {
		return plan, err
	}
	if plan.memory, err = maxMemory(c); err != nil {
		return plan, err
	}
	sources.PerRecord, sources.TaxonomyDir, sources.SeqIDMap, sources.Warn = c.Bool("per-record"), c.String("taxonomy"), c.String("seqid2taxid"), s.warn
	plan.labels = refindex.Labels(labels)
	plan.Set, err = references.Resolve(sources)
	return plan, err
}

func maxMemory(c *cli.Context) (int, error) {
	if !c.IsSet("max-memory") {
		return budget.Available(), nil
	}
	size, err := humanize.ParseBytes(c.String("max-memory"))
	if err != nil || int(size) <= 0 {
		return 0, misuse("--max-memory %q is not a size such as 500M or 16G", c.String("max-memory"))
	}
	return int(size), nil
}

func (s *session) build(c *cli.Context) error {
	if c.String("output") == "" {
		return misuse("build needs -o INDEX")
	}
	if !c.Args().Present() && !c.IsSet("manifest") {
		return misuse("build needs FASTA files or --manifest")
	}
	plan, err := s.planBuild(c, references.Options{Fastas: c.Args().Slice(), Manifests: c.StringSlice("manifest")})
	if err != nil {
		return err
	}
	out := s.newOutputs(plan.Files())
	var file io.Writer
	if file, err = out.CreateRaw(c.String("output")); err != nil {
		return err
	}
	index, err := s.runBuild(plan)
	if err != nil {
		return err
	}
	size, err := index.WriteTo(file)
	if err == nil {
		err = out.Commit()
	}
	if err != nil {
		return err
	}
	g := shards.Of(index).Open[0].Graph
	s.say("indexed %d genomes (%d bases) in %.1f s: %s, with %s labels",
		g.Genomes, g.Symbols/2, time.Since(s.started).Seconds(), humanize.Bytes(uint64(size)), labelStore(g))
	return nil
}

func (s *session) runBuild(plan buildPlan) (*refindex.Index, error) {
	// The heap is a few huge arrays without pointers, so collecting often is
	// cheap, and keeps the peak near what is in use.
	defer debug.SetGCPercent(debug.SetGCPercent(10))
	sink := &builderSink{memory: plan.memory}
	files, show := 0, s.showProgress("reading genomes", "", len(plan.Entries()))
	if err := plan.Load(sink, func() { files++; show(files) }); err != nil {
		return nil, err
	}
	defer s.endProgress()
	const steps = 1000
	show = s.showProgress("building the graph", "", steps)
	return sink.Build(refindex.BuildOptions{Labels: plan.labels, Progress: func(done, total, memory int) error {
		if show(done * steps / total); done == total {
			s.showProgress("laying out the index", "", -1)(1)
		}
		return checkMemory(memory, plan.memory, fmt.Sprintf("%d%% of the bases", 100*done/total))
	}})
}

// checkMemory stops a build as soon as the part done needs too much.
func checkMemory(needed, memory int, part string) error {
	if needed <= memory {
		return nil
	}
	size := humanize.Bytes(uint64(memory))
	return fmt.Errorf("the build would run out of memory: %s already need more than %s. Split the genomes into shards,\n"+
		"  dawgma shard --max-memory '%s' --outdir shards (FASTA... | --manifest TABLE)\n"+
		"then build each manifest in shards/, and give -x once for each index", part, size, size)
}

// builderSink passes references to a Builder.
type builderSink struct {
	refindex.Builder
	bases, memory int
}

func (b *builderSink) AddGenome(name string, lineage taxonomy.Lineage) error {
	var taxa []refindex.Taxon
	for _, taxon := range lineage {
		taxa = append(taxa, refindex.Taxon{ID: taxon.ID, Name: taxon.Name, Rank: taxon.Rank})
	}
	return b.Builder.AddGenome(name, taxa)
}

func (b *builderSink) AddSequence(name string, seq []byte) error {
	b.bases += len(seq)
	if err := checkMemory(budget.Build(0, 0, 2*b.bases), b.memory, "the bases read so far"); err != nil {
		return err
	}
	return b.Builder.AddSequence(name, seq)
}

// choice returns the value of a flag, which must be one of allowed.
func choice(c *cli.Context, flag string, allowed ...string) (string, error) {
	if value := c.String(flag); slices.Contains(allowed, value) {
		return value, nil
	}
	return "", misuse("--%s must be one of %v, not %q", flag, allowed, c.String(flag))
}
