package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/cli/internal/commandline"
	"github.com/dawgma/dawgma/internal/fileio/inputs"
	"github.com/dawgma/dawgma/pipelines"
)

// leadingFlags lists the flags that --help shows for the commands that have many. --help-all shows the rest.
var leadingFlags = map[string][]string{
	"index":    {"output", "manifest", "taxonomy", "seqid2taxid", "per-record", "max-memory", "add", "remove", "force", "filter-only"},
	"profile":  {"index", "mate1", "mate2", "samples", "output", "html", "by", "bins", "host", "watch", "threads"},
	"classify": {"index", "mate1", "mate2", "output", "report", "abundance", "presence", "html", "host", "max-memory", "threads"},
	"mems":     {"index", "min-length", "positions", "max-genomes", "mate1", "mate2", "output", "threads"},
	"build":    {"output", "manifest", "taxonomy", "seqid2taxid", "per-record", "min-match", "labels", "max-memory", "threads"},
	"shard":    {"outdir", "manifest", "taxonomy", "seqid2taxid", "per-record", "min-match", "max-memory", "shards", "output", "threads"},
	"merge":    {"output", "format", "report", "abundance", "presence", "html", "confidence", "threads"},
}

func misuse(format string, args ...any) error { return commandline.Misuse(format, args...) }

// pathFlag returns a flag that names a file, and may be repeated to name several.
func pathFlag(name, category, usage string, aliases ...string) cli.Flag {
	return &cli.StringSliceFlag{Name: name, Aliases: aliases, Category: category, Usage: usage, TakesFile: true, KeepSpace: true}
}

// paths returns the values of a pathFlag. An empty one names no file.
func paths(c *cli.Context, flag string) []string {
	return slices.DeleteFunc(slices.Clone(c.StringSlice(flag)), func(path string) bool { return path == "" })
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

// choice returns the value of a flag, which must be one of allowed.
func choice(c *cli.Context, flag string, allowed ...string) (string, error) {
	if value := c.String(flag); slices.Contains(allowed, value) {
		return value, nil
	}
	return "", misuse("--%s must be one of %v, not %q", flag, allowed, c.String(flag))
}

// onlyFolder returns the folder that a flag names, or "" if it is not given. It is a misuse to name two different ones.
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

func maxMemoryFlag(category, usage string) cli.Flag {
	return &cli.StringFlag{Name: "max-memory", Category: category, Usage: usage, DefaultText: "what is free, and the job may use"}
}

// maxMemory returns the bytes that --max-memory allows, or 0 if it is not given. A comma is
// refused, since it is a decimal point in some countries and parts thousands in others.
func maxMemory(c *cli.Context) (int, error) {
	if !c.IsSet("max-memory") {
		return 0, nil
	}
	text := c.String("max-memory")
	size, err := humanize.ParseBytes(text)
	if err != nil || int(size) <= 0 || strings.Contains(text, ",") {
		return 0, misuse("--max-memory %q is not a size such as 500M or 1.5G", text)
	}
	return int(size), nil
}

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

// readFlags returns the flags of a command that streams reads, followed by the command's own. If an own flag has the
// name of one of indexFlags, as --max-memory does, it replaces that one.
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

// newReads returns the reads of a sample, with the settings that the flags give. --interleaved applies only if the
// sample has no files of second mates.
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
