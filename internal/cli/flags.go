package cli

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/cli/internal/commandline"
)

// leadingFlags are those that most runs use, for the commands that have many.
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

// pathFlag returns a flag that names files, and honours each of its uses.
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
