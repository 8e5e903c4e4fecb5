package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/refindex"
)

func (s *session) classifyCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "classify",
		Usage:     "call each read's taxon and best genomes",
		UsageText: "dawgma classify -x INDEX [READS... | -1 A -2 B | --samples SHEET --outdir DIR] [flags]",
		Description: `READS are FASTA, FASTQ or unaligned BAM, plain or compressed; none, or -, is stdin.

   zcat reads.fq.gz | dawgma classify -x refs.dawg --report sample.report > calls.tsv
   dawgma classify -x refs.dawg -1 r1.fq.gz -2 r2.fq.gz --abundance abundance.tsv -o calls.tsv.gz
   dawgma classify -x host.dawg --unclassified-out - reads.fq.gz | gzip > depleted.fq.gz
   dawgma classify -x refs.dawg --samples samples.csv --outdir results`,
		Flags: readFlags(slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "format", Usage: "`FORMAT` of the rows: tsv or kraken", Value: "tsv"},
			&cli.IntFlag{Name: "min-length", Aliases: []string{"l"}, Usage: "count matches of at least `N` bases", DefaultText: "from the index's size"},
			&cli.Float64Flag{Name: "margin", Usage: "call the common ancestor of genomes within `SHARE` of the best score"},
			&cli.StringSliceFlag{Name: "matches", Category: shardCategory, Usage: "score along the first round's partial result in `FILE`; one for each shard", TakesFile: true},
		}, tableFlags(), filterFlags(), sampleFlags())...),
		Action: s.classify,
	})
}

func checkClassifyFlags(c *cli.Context) error {
	if _, err := choice(c, "format", "tsv", "kraken"); err != nil {
		return err
	}
	switch margin := c.Float64("margin"); {
	case !(0 <= margin && margin <= 1):
		return misuse("--margin must be from 0 to 1")
	case c.IsSet("min-length") && c.Int("min-length") < 1:
		return misuse("--min-length must be positive")
	case c.IsSet("taxon") != (c.IsSet("taxon-out") || c.IsSet("other-out")):
		return misuse("--taxon goes with --taxon-out or --other-out")
	case c.IsSet("samples") != c.IsSet("outdir"):
		return misuse("--samples and --outdir go together")
	case c.IsSet("partial"):
		return refuse(c, "with --partial", slices.Concat(tableNames, filterNames, []string{"samples"})...)
	}
	return refuse(c, "without --partial", "matches")
}

func (s *session) classify(c *cli.Context) error {
	source, err := readSource(c)
	if err != nil {
		return err
	}
	if err := checkClassifyFlags(c); err != nil {
		return err
	}
	index, err := s.findIndex(c)
	if err != nil {
		return err
	}
	if c.IsSet("samples") {
		return s.classifySamples(c, index)
	}
	r, err := s.newRun(c, source, slices.Concat(index.files, c.StringSlice("matches")))
	if err != nil {
		return err
	}
	if c.IsSet("matches") {
		if r.Partials, err = partial.OpenGroup(c.StringSlice("matches")); err != nil {
			return err
		}
		defer r.Partials.Close()
	}
	_, err = r.classify(c, sampleName(c, r.inputs), c.String, index.load)
	return err
}

// classify runs one sample. pathOf gives the path for each output flag, or "".
func (r *run) classify(c *cli.Context, sample string, pathOf func(flag string) string, load func() (*refindex.Index, error)) (*classify.Profile, error) {
	tables, err := r.createTables(pathOf)
	if err != nil {
		return nil, err
	}
	filters, err := r.createFilters(pathOf)
	if err != nil {
		return nil, err
	}
	if pathOf("output") == "" && slices.Contains(r.out.paths, "-") {
		r.Output = io.Discard // another output has stdout
	} else if err := r.createOutput(c, pathOf("output")); err != nil {
		return nil, err
	}
	if err := r.begin("classifying "+sample, load); err != nil {
		return nil, err
	}
	options := pipelines.ClassifyOptions{Kraken: c.String("format") == "kraken", Abundances: tables.needAbundances()}
	if options.Filters, err = filters.resolve(r.Index, c.StringSlice("taxon")); err != nil {
		return nil, err
	}
	totals, profile, err := r.Classify(options)
	if err != nil {
		return nil, err
	}
	if r.Partial {
		return profile, r.finish(totals, "")
	}
	if err := tables.write(r, sample, totals, profile); err != nil {
		return nil, err
	}
	classified := totals.Reads - profile.Unclassified()
	return profile, r.finish(totals, fmt.Sprintf("; %d classified (%.2f%%) in %s", classified, 100*float64(classified)/float64(max(totals.Reads, 1)), sample))
}
