package cli

import (
	"bufio"
	"fmt"
	"os"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/references"
	"github.com/dawgma/dawgma/internal/shardplan"
)

func (s *session) shardCommand() *cli.Command {
	sourceFlags := slices.DeleteFunc(buildFlags(""), func(flag cli.Flag) bool {
		return !slices.Contains([]string{"per-record", "taxonomy", "seqid2taxid"}, flag.Names()[0])
	})
	return s.command(toStdout, &cli.Command{
		Name:      "shard",
		Usage:     "split genomes into manifests that each build within a memory budget",
		UsageText: "dawgma shard (FASTA... | --manifest TABLE) --outdir DIR [--max-memory SIZE | --shards N] [flags]",
		Description: `Relatives stay together, by lineage and by shared sequence. The output is a table of the
shards, with each build's estimated memory in bytes. Give build the same --per-record,
--taxonomy and --seqid2taxid. With --per-record, a large file is copied to DIR in parts.

   dawgma shard --manifest refs.tsv --taxonomy taxdump/ --max-memory 64G --outdir shards
   for m in shards/shard_*.tsv; do dawgma build --manifest $m --taxonomy taxdump/ -o ${m%.tsv}.dawg; done
   dawgma classify -x shards/shard_001.dawg -x shards/shard_002.dawg reads.fq > calls.tsv`,
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{Name: "manifest", Usage: "split the genomes listed in `TABLE`", TakesFile: true},
			&cli.StringFlag{Name: "outdir", Usage: "write shard_001.tsv and so on to `DIR`, in place of an earlier plan (required)", TakesFile: true},
			&cli.StringFlag{Name: "max-memory", Usage: "keep each build within `SIZE`, such as 16G", DefaultText: "the free memory"},
			&cli.IntFlag{Name: "shards", Usage: "make `N` shards that need about equal memory", DefaultText: "from --max-memory"},
		}, sourceFlags...),
		Action: s.shard,
	})
}

func shardOptions(c *cli.Context) (o shardplan.Options, err error) {
	switch o.Shards = c.Int("shards"); {
	case !c.Args().Present() && !c.IsSet("manifest"):
		return o, misuse("shard needs FASTA files or --manifest")
	case c.String("outdir") == "":
		return o, misuse("shard needs --outdir DIR")
	case !c.IsSet("shards"):
		o.MaxMemory, err = maxMemory(c)
		return o, err
	case o.Shards < 1:
		return o, misuse("--shards must be positive")
	}
	return o, refuse(c, "with --shards", "max-memory")
}

func (s *session) shard(c *cli.Context) error {
	options, err := shardOptions(c)
	if err != nil {
		return err
	}
	set, err := references.Resolve(references.Options{
		Fastas: c.Args().Slice(), Manifests: c.StringSlice("manifest"), PerRecord: c.Bool("per-record"),
		TaxonomyDir: c.String("taxonomy"), SeqIDMap: c.String("seqid2taxid"), Warn: s.warn,
	})
	if err != nil {
		return err
	}
	dir := c.String("outdir")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	earlier, err := earlierPlan(dir, set.Files())
	if err != nil {
		return err
	}
	out := s.newOutputs(set.Files())
	table, err := out.create(c.String("output"))
	if err != nil {
		return err
	}
	files, show := 0, s.showProgress("sketching genomes", "", len(set.Entries()))
	options.FileDone = func() { files++; show(files) }
	plan, err := shardplan.New(set, options)
	if s.endProgress(); err != nil {
		return err
	}
	if err := plan.Write(dir, out.create); err != nil {
		return err
	}
	rows, largest := bufio.NewWriter(table), 0
	_, _ = rows.WriteString("shard\tgenomes\tbases\tbuild_memory\n") // Flush reports any error
	for _, shard := range plan.Shards {
		_, _ = fmt.Fprintf(rows, "%s\t%d\t%d\t%d\n", shard.Name, shard.Genomes, shard.Bases, shard.Memory)
		largest = max(largest, shard.Memory)
	}
	if err := rows.Flush(); err != nil {
		return err
	}
	if err := out.Commit(); err != nil {
		return err
	}
	for _, path := range earlier {
		if !slices.Contains(out.paths, path) {
			if err := os.Remove(path); err != nil {
				return err
			}
			s.warn("removed " + path + ", which belonged to an earlier plan")
		}
	}
	s.say("planned %d shards in %s; the largest needs about %s to build", len(plan.Shards), dir, humanize.Bytes(uint64(largest)))
	return nil
}

// earlierPlan returns the files that a new plan replaces, none of which may be an input.
func earlierPlan(dir string, inputs []string) ([]string, error) {
	paths, err := shardplan.Files(dir)
	if err != nil {
		return nil, err
	}
	bySize := map[int64][]os.FileInfo{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			bySize[info.Size()] = append(bySize[info.Size()], info)
		}
	}
	for _, path := range inputs {
		if input, err := os.Stat(path); err == nil && slices.ContainsFunc(bySize[input.Size()], func(old os.FileInfo) bool { return os.SameFile(old, input) }) {
			return nil, fmt.Errorf("%s is an input, but a new plan in %s would replace it: choose another --outdir", path, dir)
		}
	}
	return paths, nil
}
