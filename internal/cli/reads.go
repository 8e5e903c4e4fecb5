package cli

import (
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/pipelines/partial"
	"github.com/dawgma/dawgma/refindex"
)

const (
	shardCategory = "One shard a job"
	maxQuality    = '~' - '!'
)

// readFlags are the flags of the commands that stream reads, followed by own.
func readFlags(own ...cli.Flag) []cli.Flag {
	return slices.Concat(indexFlags(), []cli.Flag{
		&cli.StringFlag{Name: "mate1", Aliases: []string{"1"}, Usage: "read the first mates of pairs from `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "mate2", Aliases: []string{"2"}, Usage: "read the second mates from `FILE`", TakesFile: true},
		&cli.BoolFlag{Name: "interleaved", Usage: "mates alternate in READS", DisableDefaultText: true},
		&cli.IntFlag{Name: "min-quality", Usage: "treat bases of a Phred quality below `Q` as N"},
		&cli.StringFlag{Name: "set", Category: shardCategory, Usage: "-x is part of the set that 'dawgma set' described in `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "partial", Category: shardCategory, Usage: "write this shard's partial result to `FILE`, for 'dawgma merge'", TakesFile: true},
	}, own)
}

// readSource returns where the reads are.
func readSource(c *cli.Context) (seqio.Source, error) {
	source := seqio.Source{Paths: c.Args().Slice(), Mate1: c.String("mate1"), Mate2: c.String("mate2"), Interleaved: c.Bool("interleaved")}
	switch {
	case (source.Mate1 == "") != (source.Mate2 == ""):
		return source, misuse("-1 and -2 go together")
	case source.Mate1 != "" && (source.Interleaved || len(source.Paths) > 0):
		return source, misuse("give the reads either as -1 and -2 or as arguments")
	case c.Int("min-quality") < 0 || c.Int("min-quality") > maxQuality:
		return source, misuse("--min-quality must be from 0 to %d", maxQuality)
	case c.IsSet("partial") != c.IsSet("set") || c.IsSet("set") && c.IsSet("ref"):
		return source, misuse("--partial, --set and -x go together")
	}
	if c.IsSet("partial") {
		return source, refuse(c, "with --partial; it belongs to 'dawgma merge'", "output", "format")
	}
	return source, nil
}

// refuse reports a misuse if any of the flags is set.
func refuse(c *cli.Context, when string, flags ...string) error {
	for _, flag := range flags {
		if c.IsSet(flag) {
			return misuse("--%s cannot be used %s", flag, when)
		}
	}
	return nil
}

// A run is a query over one source of reads, with its inputs checked.
type run struct {
	pipelines.Job
	*session
	out     *outputs
	inputs  []string
	loading time.Duration // that the index took
	began   time.Time
}

// newRun checks the reads. No output of the run may be one of them, or of protected.
func (s *session) newRun(c *cli.Context, source seqio.Source, protected []string) (*run, error) {
	reads, err := seqio.Open(source)
	if err != nil {
		return nil, err
	}
	parameters := partial.Parameters{
		MinLength: c.Int("min-length"), MinQuality: c.Int("min-quality"), Margin: c.Float64("margin"),
		Paired: source.Interleaved || source.Mate1 != "",
	}
	job := pipelines.Job{Parameters: parameters, Threads: s.threads, Reads: reads, Partial: c.IsSet("partial")}
	return &run{Job: job, session: s, out: s.newOutputs(source.Files(), protected), inputs: source.Files()}, nil
}

// createOutput creates the file for the rows, or for the partial result.
func (r *run) createOutput(c *cli.Context, rows string) (err error) {
	if r.Partial {
		r.Output, err = r.out.CreateRaw(c.String("partial"))
	} else {
		r.Output, err = r.out.create(rows)
	}
	return err
}

// begin loads the index, and starts the clock and the progress bar.
func (r *run) begin(description string, load func() (*refindex.Index, error)) (err error) {
	started := time.Now()
	if r.Index, err = load(); err != nil {
		return err
	}
	r.loading, r.began, r.Progress = time.Since(started), time.Now(), r.showReads(description, r.out)
	return nil
}

// finish commits the outputs and prints the closing line.
func (r *run) finish(totals pipelines.Totals, outcome string) error {
	if r.Reads != nil {
		_ = r.Reads.Close() // it was only read, and to its end
	}
	if err := r.out.Commit(); err != nil {
		return err
	}
	seconds := time.Since(r.began).Seconds()
	r.say("%d reads (%d bases) in %.2f s, %.0f reads/s%s", totals.Reads, totals.Bases, seconds+r.loading.Seconds(), float64(totals.Reads)/max(seconds, 1e-9), outcome)
	return nil
}
