package cli

import (
	"fmt"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// msFormats are the values of --format for matching statistics.
var msFormats = []string{"tsv", "spumoni", "bedgraph", "summary"}

func (s *session) msCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "ms",
		Usage:     "print each read's matching statistics",
		UsageText: "dawgma ms -x INDEX [READS...] [flags]",
		Description: `For each base, the length of the longest match that starts there. An index
built with --min-match K gives the exact length from K up, and 0 below K.

   dawgma ms -x refs.dawg reads.fq.gz > ms.tsv
   dawgma ms --ref genome.fa --format spumoni reads.fa > reads.lengths
   dawgma ms -x refs.dawg --format bedgraph assembly.fa > assembly.bedgraph`,
		Flags: readFlags(
			&cli.StringFlag{Name: "format", Usage: "`FORMAT` of the rows: tsv, spumoni, bedgraph, or summary for a few figures of each read", Value: "tsv"},
			&cli.IntFlag{Name: "min-length", Aliases: []string{"l"}, Usage: "in a summary, count the bases in matches of at least `L`", DefaultText: "as in classify"},
		),
		Action: func(c *cli.Context) error {
			if _, err := choice(c, "format", msFormats...); err != nil {
				return err
			}
			if c.IsSet("min-length") && (c.Int("min-length") < 1 || c.String("format") != "summary") {
				return misuse("--min-length must be positive, and goes with --format summary")
			}
			return s.match(c, msKind, (*run).ms)
		},
	})
}

func (s *session) memsCommand() *cli.Command {
	defaultLength := fmt.Sprintf("%d, or the index's --min-match if that is more", pipelines.DefaultMEMLength)
	return s.command(toStdout, &cli.Command{
		Name:      "mems",
		Usage:     "print each read's maximal exact matches",
		UsageText: "dawgma mems -x INDEX [READS...] [flags]",
		Description: `The matches that no other match of the read contains, with their counts and genomes.

   dawgma mems -x refs.dawg -l 31 --positions 5 reads.fq.gz`,
		Flags: readFlags(
			&cli.IntFlag{Name: "min-length", Aliases: []string{"l"}, Usage: "print matches of at least `N` bases", DefaultText: defaultLength},
			maxGenomesFlag(),
			&cli.IntFlag{Name: "positions", Usage: "add up to `N` places of each, as genome:contig:start:strand"},
		),
		Action: func(c *cli.Context) error {
			if c.IsSet("min-length") && c.Int("min-length") < 1 || c.Int("positions") < 0 {
				return misuse("--min-length must be positive, and --positions not negative")
			}
			if c.IsSet("partial") && c.IsSet("positions") {
				return misuse("--positions cannot be used with --partial: give all the shards with -x")
			}
			if err := checkMaxGenomes(c); err != nil {
				return err
			}
			return s.match(c, memsKind, (*run).mems)
		},
	})
}

func (s *session) screenCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "screen",
		Usage:     "say which genomes hold each query, such as a gene",
		UsageText: "dawgma screen -x DB [QUERIES...] [flags]",
		Description: `A row for each query and each genome that has enough of its K-mers, with the genome's labels.
QUERIES are FASTA or FASTQ; none, or -, is stdin.

   dawgma screen -x DB genes.fa
   dawgma screen -x DB --min-share 0.5 plasmid.fa -o holders.tsv`,
		Flags: append(indexFlags(), &cli.Float64Flag{Name: "min-share", Usage: "list the genomes with at least `SHARE` of a query's K-mers", Value: pipelines.DefaultMinShare}),
		Action: func(c *cli.Context) error {
			if share := c.Float64("min-share"); !(0 <= share && share <= 1) {
				return misuse("--min-share must be from 0 to 1")
			}
			return s.match(c, screenKind, (*run).screen)
		},
	})
}

func (r *run) screen() (totals pipelines.Totals, note string, err error) {
	options := pipelines.ScreenOptions{MinShare: max(r.flags.Float64("min-share"), math.SmallestNonzeroFloat64), Threads: r.threads, Progress: r.progress}
	totals, err = pipelines.Screen(r.flags.Context, r.index, r.input.(*pipelines.Reads), r.rows, options)
	return totals, "", err
}

// A rowQuery is a query whose only output is its rows. The note that it returns is added to the closing line.
type rowQuery func(*run) (totals pipelines.Totals, note string, err error)

func (r *run) ms() (totals pipelines.Totals, note string, err error) {
	if least := r.index.Catalog().MinMatch; least > 0 {
		note = fmt.Sprintf("; the index is pruned, so values below %d are 0", least)
	}
	options := pipelines.MSOptions{Format: formatOf(r.flags), MinLength: r.flags.Int("min-length"), Threads: r.threads, Progress: r.progress}
	totals, err = pipelines.MS(r.flags.Context, r.index, r.input, r.rows, options)
	return totals, note, err
}

func (r *run) mems() (totals pipelines.Totals, note string, err error) {
	options := pipelines.MEMsOptions{
		Format: formatOf(r.flags), Threads: r.threads, Progress: r.progress,
		MinLength: r.flags.Int("min-length"), MaxGenomes: r.flags.Int("max-genomes"), Positions: r.flags.Int("positions"),
	}
	totals, err = pipelines.MEMs(r.flags.Context, r.index, r.input, r.rows, options)
	return totals, r.sizeHint(totals), err
}

// match runs a query on the reads that the flags name.
func (s *session) match(c *cli.Context, kind outputKind, query rowQuery) error {
	reads, err := s.readsOf(c)
	if err != nil {
		return err
	}
	index, err := s.findIndex(c)
	if err != nil {
		return err
	}
	r, err := s.newRun(c, reads, index.files)
	if err != nil {
		return err
	}
	return r.printRows(kind, index.load, query)
}

func (r *run) printRows(kind outputKind, load func() (*refindex.Index, error), query rowQuery) error {
	if err := r.begin("matching", kind, load); err != nil {
		return err
	}
	totals, note, err := query(r)
	if err != nil {
		return err
	}
	return r.finish(totals, note)
}
