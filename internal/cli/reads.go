package cli

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/inputs"
	"github.com/dawgma/dawgma/pipelines"
)

const (
	shardCategory = "One shard a job"
	maxQuality    = '~' - '!'
)

// inputFlags say what the reads are.
func inputFlags() []cli.Flag {
	return []cli.Flag{
		pathFlag("mate1", "", "read the first mates of pairs from `FILE`; repeat for lanes", "1"),
		pathFlag("mate2", "", "read the second mates from `FILE`; repeat for lanes", "2"),
		&cli.BoolFlag{Name: "interleaved", Usage: "mates alternate in READS, even if unmarked; =false says that all reads are single", DisableDefaultText: true},
	}
}

// readFlags are the flags of the commands that stream reads, followed by own.
// One of own takes the place of a flag of --ref with the same name.
func readFlags(own ...cli.Flag) []cli.Flag {
	isOwn := func(flag cli.Flag) bool {
		return slices.ContainsFunc(own, func(other cli.Flag) bool { return slices.Equal(flag.Names(), other.Names()) })
	}
	return slices.Concat(slices.DeleteFunc(indexFlags(), isOwn), inputFlags(), []cli.Flag{
		&cli.IntFlag{Name: "min-quality", Usage: "treat bases of a Phred quality below `Q` as N"},
		&cli.StringFlag{Name: "set", Category: shardCategory, Usage: "-x is part of the set that 'dawgma set' described in `FILE`", TakesFile: true},
		pathFlag("partial", shardCategory, "write this shard's partial result to `FILE`, for 'dawgma merge'"),
	}, own)
}

// readsOf returns the reads that the flags and arguments name.
func (s *session) readsOf(c *cli.Context) (*pipelines.Reads, error) {
	firsts, seconds := paths(c, "mate1"), paths(c, "mate2")
	switch {
	case len(firsts) != len(seconds):
		return nil, misuse("-1 and -2 go together, once each for every lane")
	case len(firsts) > 0 && c.Bool("interleaved"):
		return nil, misuse("--interleaved cannot be used with -1 and -2")
	case c.Int("min-quality") < 0 || c.Int("min-quality") > maxQuality:
		return nil, misuse("--min-quality must be from 0 to %d", maxQuality)
	case (len(paths(c, "partial")) > 0) != c.IsSet("set") || c.IsSet("set") && c.IsSet("ref"):
		return nil, misuse("--partial, --set and -x go together")
	}
	sample := inputs.Sample{Paths: firsts, MatePaths: seconds, SinglePaths: c.Args().Slice()}
	if len(firsts) == 0 {
		sample.Paths, sample.SinglePaths = sample.SinglePaths, nil
	}
	if len(sample.Paths) == 0 {
		sample.Paths = []string{"-"}
	}
	reads := s.newReads(c, sample)
	if c.IsSet("set") {
		return reads, refuse(c, "with --partial; it belongs to 'dawgma merge'", "output", "format")
	}
	return reads, nil
}

// newReads applies --interleaved only where the mates have no files of their own.
func (s *session) newReads(c *cli.Context, sample inputs.Sample) *pipelines.Reads {
	reads := &pipelines.Reads{
		Paths: sample.Paths, MatePaths: sample.MatePaths, SinglePaths: sample.SinglePaths, Watch: c.Bool("watch"),
		Interleaved: c.Bool("interleaved") && len(sample.MatePaths) == 0,
		Single:      c.IsSet("interleaved") && !c.Bool("interleaved"), MinQuality: c.Int("min-quality"), Warn: s.warn,
	}
	if isLive(c) {
		reads.Stop = s.reading.Done()
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.liveReads = append(s.liveReads, reads)
	}
	return reads
}

func hostFlag() cli.Flag {
	return &cli.StringFlag{Name: "host", Usage: "first remove and count the reads that match the database `HOST`, as filter does", TakesFile: true}
}

func formatOf(c *cli.Context) pipelines.Format {
	if len(paths(c, "partial")) > 0 {
		return pipelines.Partial
	}
	return pipelines.Format(c.String("format"))
}
