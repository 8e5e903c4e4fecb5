package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

func (s *session) shardCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "shard",
		Usage:     "split genomes into manifests that each build within a memory budget",
		UsageText: "dawgma shard (FASTA... | FOLDER | --manifest TABLE) --outdir DIR [flags]",
		Description: `Relatives stay together, by lineage and by shared sequence. The output is a table of the
shards, with each build's estimated memory in bytes. Give build the same --per-record,
--taxonomy, --seqid2taxid and --skip-unmapped. With --per-record, a large file is copied
to DIR in parts. --min-match plans pruned shards: the manifests then give build one K,
which auto chooses from all the genomes.

   dawgma shard --manifest refs.tsv --min-match auto --max-memory 64G --outdir shards
   for m in shards/shard_*.tsv; do dawgma build --manifest $m -o ${m%.tsv}.dawg; done
   dawgma classify -x shards/shard_001.dawg -x shards/shard_002.dawg reads.fq > calls.tsv`,
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{Name: "manifest", Usage: "split the genomes listed in `TABLE`", TakesFile: true},
			&cli.StringSliceFlag{Name: "outdir", Usage: "write shard_001.tsv and so on to `DIR`, in place of an earlier plan (required)", TakesFile: true},
			maxMemoryFlag("", "keep each build within `SIZE`, such as 16G"),
			&cli.IntFlag{Name: "shards", Usage: "make `N` shards that need about equal memory", DefaultText: "from --max-memory"},
			minMatchFlag(""),
		}, sourceFlags("")...),
		Action: s.shard,
	})
}

func shardOptions(c *cli.Context) (refindex.ShardOptions, error) {
	dir, err := onlyFolder(c, "outdir")
	options := refindex.ShardOptions{Dir: dir, Count: c.Int("shards")}
	switch {
	case err != nil:
		return options, err
	case !c.Args().Present() && !c.IsSet("manifest"):
		return options, misuse("shard needs FASTA files or --manifest")
	case dir == "":
		return options, misuse("shard needs --outdir DIR")
	case c.IsSet("shards") && options.Count < 1:
		return options, misuse("--shards must be positive")
	case c.IsSet("shards") && c.IsSet("max-memory"):
		return options, refuse(c, "with --shards", "max-memory")
	}
	options.Build, err = buildOptions(c)
	return options, err
}

func (s *session) shard(c *cli.Context) error {
	options, err := shardOptions(c)
	if err != nil {
		return err
	}
	refs, err := s.findReferences(c, c.Args().Slice(), "sketching genomes")
	if err != nil {
		return err
	}
	// The table may go in the same folder as the plan.
	if err := os.MkdirAll(options.Dir, 0o777); err != nil {
		return err
	}
	out := s.newOutputs(refs.Files)
	table, err := out.createMain(planKind)
	if err != nil {
		return err
	}
	options.Create = func(path string, isEarlierPlan bool) (io.Writer, error) {
		kind := newKind("a shard's manifest or sequences", fileFormat{extensions: textFormat.extensions, sequences: fastaFormat.sequences})
		kind.IsOwn = isEarlierPlan
		return out.create(kind, path)
	}
	plan, err := refs.WriteShards(options)
	s.console.EndProgress()
	if err != nil {
		return err
	}
	if err := listPlanned(table, "shard", plan.Shards); err != nil {
		return err
	}
	if err := out.commit(); err != nil {
		return err
	}
	for _, path := range plan.Stale {
		if path == filepath.Clean(c.String("output")) {
			continue
		}
		if err := os.Remove(path); err != nil {
			return err
		}
		s.warn("removed " + path + ", which belonged to an earlier plan")
	}
	largest := 0
	for _, shard := range plan.Shards {
		largest = max(largest, shard.Memory)
	}
	s.say("planned %d shards in %s%s; the largest needs about %s to build",
		len(plan.Shards), options.Dir, prunedNote(plan.MinMatch), humanize.Bytes(uint64(largest)))
	return nil
}

const planColumns = "\tgenomes\tbases\tbuild_memory\n"

// listPlanned writes the table of a plan's shards or parts, as kind says.
func listPlanned(w io.Writer, kind string, shards []refindex.PlannedShard) error {
	rows := bufio.NewWriter(w)
	_, _ = rows.WriteString(kind + planColumns) // Flush reports any error.
	for _, shard := range shards {
		_, _ = fmt.Fprintf(rows, "%s\t%d\t%d\t%d\n", shard.Name, shard.Genomes, shard.Bases, shard.Memory)
	}
	return rows.Flush()
}

func (s *session) setCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "set",
		Usage:     "describe a set of shards, for jobs that search one each",
		UsageText: "dawgma set -o SET INDEX...",
		Description: `The description is small. It has the checksum, genomes, taxonomy and size of each shard.

   dawgma set -o refs.set shards/*.dawg`,
		Flags: []cli.Flag{indexFlag()},
		Action: func(c *cli.Context) error {
			if err := takeIndexArguments(c); err != nil {
				return err
			}
			return s.lookup(c, setKind, nil, func(index *refindex.Index, out *bufio.Writer) error { return index.WriteSet(out) })
		},
	})
}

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
   dawgma merge a.scores b.scores --report sample.report > calls.tsv

The tables of what is present read the shards again, where the second round found them.`,
		Flags:  append(tableFlags(), &cli.StringSliceFlag{Name: "index", Aliases: []string{"x"}, Usage: "find strains in the shard `INDEX`, if the shards have moved; repeat for each", TakesFile: true}, confidenceFlag(), maxGenomesFlag(), &cli.StringFlag{Name: "format", Usage: "`FORMAT` of the rows, as in the command that wrote the partial results", Value: "tsv"}),
		Action: s.merge,
	})
}

var mergeFormats = map[string][]string{"classify": classifyFormats, "ms": msFormats, "mems": {"tsv"}}

func (s *session) merge(c *cli.Context) error {
	paths := c.Args().Slice()
	if len(paths) == 0 {
		return misuse("merge needs the partial result of each shard")
	}
	if err := cmp.Or(checkMaxGenomes(c), checkConfidence(c), checkTableFlags(c)); err != nil {
		return err
	}
	partials, err := pipelines.OpenPartials(paths...)
	if err != nil {
		return err
	}
	defer partials.Close()
	query := partials.Query
	if _, err := choice(c, "format", mergeFormats[query]...); err != nil {
		return err
	}
	// It is no error if the shards have moved and -x does not name them. The strains are then only rough, and the merge
	// warns of that.
	if shards := c.StringSlice("index"); wantsComposition(c) {
		if err := partials.OpenShards(shards...); err != nil && len(shards) > 0 {
			return err
		}
	}
	r := &run{session: s, flags: c, ctx: c.Context, input: partials, out: s.newOutputs(paths, filesIn(c.StringSlice("index")...), filesIn(partials.Index.Parts().Paths()...))}
	load := func() (*refindex.Index, error) { return partials.Index, nil }
	if query == "classify" {
		r.sample.name = sampleName(c, paths[0])
		return s.newStudy(c).classifyAlone(r, load)
	}
	if err := refuse(c, "with the results of "+query, append([]string{"confidence", "html"}, tableNames...)...); err != nil {
		return err
	}
	if query == "mems" {
		return r.printRows(memsKind, load, (*run).mems)
	}
	if err := refuse(c, "with the results of ms", "max-genomes"); err != nil {
		return err
	}
	return r.printRows(msKind, load, (*run).ms)
}
