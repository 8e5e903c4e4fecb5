package cli

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/refindex"
)

func (s *session) mergeCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "merge",
		Usage:     "join the partial results of shards into those of one index",
		UsageText: "dawgma merge PARTIAL... [flags]",
		Description: `ms and mems take one round of jobs. classify takes two: the second scores each
shard's genomes along the matches of all.

   dawgma set -o refs.set a.dawg b.dawg
   for s in a b; do dawgma classify -x $s.dawg --set refs.set --partial $s.matches reads.fq; done
   for s in a b; do dawgma classify -x $s.dawg --set refs.set --partial $s.scores reads.fq \
      --matches a.matches --matches b.matches; done
   dawgma merge a.scores b.scores --report sample.report > calls.tsv`,
		Flags:  append(tableFlags(), &cli.StringFlag{Name: "format", Usage: "`FORMAT` of the rows, as in the command that wrote the partial results", Value: "tsv"}),
		Action: s.merge,
	})
}

var mergeFormats = map[partial.Kind][]string{partial.MS: {"tsv", "spumoni"}, partial.MEMs: {"tsv"}, partial.Scores: {"tsv", "kraken"}}

func (s *session) merge(c *cli.Context) error {
	paths := c.Args().Slice()
	if len(paths) == 0 {
		return misuse("merge needs the partial result of each shard")
	}
	group, err := partial.OpenGroup(paths)
	if err != nil {
		return err
	}
	defer group.Close()
	if mergeFormats[group.Kind] == nil {
		return fmt.Errorf("%s holds %s, which cannot be merged: the first round of classify goes to --matches in a second", group.Name(), group.Kind)
	}
	format, err := choice(c, "format", mergeFormats[group.Kind]...)
	if err != nil {
		return err
	}
	r := &run{Job: pipelines.Job{Parameters: group.Parameters, Threads: s.threads, Partials: group}, session: s, out: s.newOutputs(paths), inputs: paths}
	load := func() (*refindex.Index, error) { return group.Index, nil }
	if group.Kind == partial.Scores {
		_, err = r.classify(c, sampleName(c, paths), c.String, load)
		return err
	}
	if err := refuse(c, "with the results of "+string(group.Kind), tableNames...); err != nil {
		return err
	}
	return r.printRows(c, load, func(job *pipelines.Job) (pipelines.Totals, error) {
		if group.Kind == partial.MS {
			return job.MS(format == "spumoni")
		}
		return job.MEMs(0)
	})
}
