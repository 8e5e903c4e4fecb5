package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
)

func (s *session) profileCommand() *cli.Command {
	isOfShards := func(flag cli.Flag) bool { return flag.(cli.CategorizableFlag).GetCategory() == shardCategory }
	return s.command(toStdout, &cli.Command{
		Name:      "profile",
		Usage:     "say which species and strains each sample has, and how much of each",
		UsageText: "dawgma profile -x DB [READS...] [-1 A -2 B | --samples SHEET] [flags]",
		Description: `READS are as for classify. The output has a row for each species, each of its strains,
each relative of a species that is not itself indexed, and the unknown rest. Barcodes, as
subfolders or as tags, are samples.

   gzip -dc reads.fq.gz | dawgma profile -x DB
   dawgma profile -x DB --samples samples.csv -o profile.tsv --html page.html
   dawgma profile -x DB -1 r1.fq.gz -2 r2.fq.gz --by serotype --bins bins
   dawgma profile -x DB --host HOST --watch run/ -o profile.tsv --html live.html`,
		Flags: slices.DeleteFunc(readFlags(append([]cli.Flag{
			pathFlag("samples", "", "profile the samples in `SHEET`, with columns sample, fastq_1, fastq_2 and control"),
			&cli.StringFlag{Name: "sample-name", Usage: "call the sample `NAME`", DefaultText: "from the first input"},
			pathFlag("html", "", "write a page of the samples to `FILE`"),
			&cli.StringFlag{Name: "by", Usage: "sum the strains by `LABEL`, a further column of the references' manifest"},
			&cli.StringFlag{Name: "bins", Usage: "write each strain's reads, with those that it shares, to `DIR`", TakesFile: true},
			ampliconFlag(""),
			hostFlag(),
		}, slices.Concat(databaseFlags(), liveFlags())...)...), isOfShards),
		Action: s.profile,
	})
}

func (s *session) profile(c *cli.Context) error {
	if err := cmp.Or(checkLiveFlags(c), checkDatabaseFlags(c)); err != nil {
		return err
	}
	samples, files, err := s.samplesOf(c)
	if err != nil {
		return err
	}
	source, err := s.findIndex(c)
	if err != nil {
		return err
	}
	t := s.newStudy(c)
	t.out = s.newOutputs(files, source.files)
	table := view{kind: profileKind, paths: s.outputPaths, write: func(w io.Writer, _ time.Duration) error {
		t.profiles.Sort(t.compare)
		return t.profiles.WriteTable(w)
	}}
	if len(table.paths) == 0 {
		table.paths = []string{"-"}
	}
	var pages pathList
	pages.add(paths(c, "html")...)
	for _, v := range []view{t.pageView("", pages), table} {
		if err := addView(&t.views, t.out, v); err != nil {
			return err
		}
	}
	if isLive(c) && !slices.ContainsFunc(t.out.paths, outfile.IsFile) {
		s.warn("only files can be rewritten, so the table comes at the end: give -o FILE or --html FILE to see it sooner")
	}
	if err := s.checkBins(c.String("bins"), samples); err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	if err := t.open(index); err != nil {
		return err
	}
	if c.String("bins") != "" {
		// This placeholder only tells the plan of the search that there are bins. study.profile replaces it for each
		// sample.
		t.options.Bins = func(string) (io.Writer, error) { return nil, nil }
	}
	err = t.searchAll(index, samples, t.options, func(ctx context.Context, sample namedReads, options pipelines.ClassifyOptions) error {
		return t.profile(&run{session: s, flags: c, ctx: ctx, input: sample.reads, sample: sample, index: index, out: s.outputsUnder(t.out.guard)}, options)
	})
	if err == nil {
		err = t.finishViews(t.views)
	}
	if err != nil {
		return err
	}
	return t.out.commit()
}

// profile searches one sample, and commits its bins.
func (t *study) profile(r *run, options pipelines.ClassifyOptions) error {
	began, sample := time.Now(), r.sample
	r.progress = t.showReads("profiling "+sample.name, r.out)
	if options.Bins != nil {
		options.Bins = func(name string) (io.Writer, error) {
			return r.out.create(readsKind, filepath.Join(t.flags.String("bins"), binPrefix(sample)+name))
		}
	}
	result, err := t.search(r, nil, options)
	if err == nil {
		err = r.out.commit()
	}
	if err != nil {
		return err
	}
	strains, kind := 0, "reads"
	for _, species := range result.Composition.Species {
		strains += len(species.Strains)
	}
	if result.Composition.Amplicon {
		kind = "reads of amplicons"
	}
	t.say("in the sample %q, searched %d %s (%d bases) in %.2f s, and found %s of %d species; %.2f%% is unknown%s", sample.name, result.Reads, kind, result.Bases,
		time.Since(began).Seconds(), english.Plural(strains, "strain", ""), len(result.Composition.Species), 100*result.Composition.Unknown.Share, t.hostNote(result))
	return nil
}

func binPrefix(sample namedReads) string { return strings.ReplaceAll(sample.name, "/", "_") + "." }

// checkBins creates the folder of --bins. The bins are named after strains, which are known only after the search. So,
// to fail early, it refuses any file of reads in the folder that a bin might replace.
func (s *session) checkBins(folder string, samples []namedReads) error {
	if folder == "" {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		mayBeBin := func(sample namedReads) bool { return strings.HasPrefix(entry.Name(), binPrefix(sample)) }
		isNamedSo := strings.Count(entry.Name(), ".") > 1 && seqio.KindOf(entry.Name()) != seqio.Other && !seqio.IsCompressedName(entry.Name())
		if isNamedSo && !s.force && slices.ContainsFunc(samples, mayBeBin) {
			return fmt.Errorf("%s holds reads, which a new bin may replace: remove it, choose another folder, or give --force", filepath.Join(folder, entry.Name()))
		}
	}
	return err
}
