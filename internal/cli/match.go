package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

const defaultMEMLength = 20

func (s *session) msCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "ms",
		Usage:     "print each read's matching statistics",
		UsageText: "dawgma ms -x INDEX [READS...] [flags]",
		Description: `For each base, the length of the longest match that starts there.

   dawgma ms -x refs.dawg reads.fq.gz > ms.tsv
   dawgma ms --ref genome.fa --format spumoni reads.fa > reads.lengths`,
		Flags: readFlags(&cli.StringFlag{Name: "format", Usage: "`FORMAT` of the rows: tsv or spumoni", Value: "tsv"}),
		Action: func(c *cli.Context) error {
			format, err := choice(c, "format", "tsv", "spumoni")
			if err != nil {
				return err
			}
			return s.match(c, func(job *pipelines.Job) (pipelines.Totals, error) { return job.MS(format == "spumoni") })
		},
	})
}

func (s *session) memsCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "mems",
		Usage:     "print each read's maximal exact matches",
		UsageText: "dawgma mems -x INDEX [READS...] [flags]",
		Description: `The matches that no other match of the read contains, with their counts and genomes.

   dawgma mems -x refs.dawg -l 31 --positions 5 reads.fq.gz`,
		Flags: readFlags(
			&cli.IntFlag{Name: "min-length", Aliases: []string{"l"}, Usage: "print matches of at least `N` bases", Value: defaultMEMLength},
			&cli.IntFlag{Name: "positions", Usage: "add up to `N` places of each, as genome:contig:start:strand"},
		),
		Action: func(c *cli.Context) error {
			if c.Int("min-length") < 1 || c.Int("positions") < 0 {
				return misuse("--min-length must be positive, and --positions not negative")
			}
			if c.IsSet("partial") && c.IsSet("positions") {
				return misuse("--positions cannot be used with --partial: give all the shards with -x")
			}
			return s.match(c, func(job *pipelines.Job) (pipelines.Totals, error) { return job.MEMs(c.Int("positions")) })
		},
	})
}

// match runs a query whose only output is its rows.
func (s *session) match(c *cli.Context, do func(*pipelines.Job) (pipelines.Totals, error)) error {
	source, err := readSource(c)
	if err != nil {
		return err
	}
	index, err := s.findIndex(c)
	if err != nil {
		return err
	}
	r, err := s.newRun(c, source, index.files)
	if err != nil {
		return err
	}
	return r.printRows(c, index.load, do)
}

func (r *run) printRows(c *cli.Context, load func() (*refindex.Index, error), do func(*pipelines.Job) (pipelines.Totals, error)) error {
	if err := r.createOutput(c, c.String("output")); err != nil {
		return err
	}
	if err := r.begin("matching", load); err != nil {
		return err
	}
	totals, err := do(&r.Job)
	if err != nil {
		return err
	}
	return r.finish(totals, "")
}
