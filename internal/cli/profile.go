package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) profileCommand() *cli.Command {
	isOfShards := func(flag cli.Flag) bool { return flag.(cli.CategorizableFlag).GetCategory() == shardCategory }
	return s.command(toStdout, &cli.Command{
		Name:      "profile",
		Usage:     "say which species and strains each sample has, and how much of each",
		UsageText: "dawgma profile -x DB [READS... | -1 A -2 B | --samples SHEET] [flags]",
		Description: `READS are as for classify. The output has a row for each species, each of its strains,
each relative of a species that is not itself indexed, and the unknown rest.

   gzip -dc reads.fq.gz | dawgma profile -x DB
   dawgma profile -x DB --samples samples.csv -o profile.tsv --html page.html
   dawgma profile -x DB -1 r1.fq.gz -2 r2.fq.gz --by serotype --bins bins`,
		Flags: slices.DeleteFunc(readFlags(append([]cli.Flag{
			pathFlag("samples", "", "profile the samples in `SHEET`, with columns sample, fastq_1 and fastq_2"),
			&cli.StringFlag{Name: "sample-name", Usage: "call the sample `NAME`", DefaultText: "from the first input"},
			pathFlag("html", "", "write a page of the samples to `FILE`"),
			&cli.StringFlag{Name: "by", Usage: "sum the strains by `LABEL`, a further column of the references' manifest"},
			&cli.StringFlag{Name: "bins", Usage: "write each strain's reads, with those that it shares, to `DIR`", TakesFile: true},
			ampliconFlag(""),
		}, databaseFlags()...)...), isOfShards),
		Action: s.profile,
	})
}

func (s *session) profile(c *cli.Context) error {
	samples, files, err := s.samplesOf(c)
	if err := cmp.Or(err, checkDatabaseFlags(c)); err != nil {
		return err
	}
	source, err := s.findIndex(c)
	if err != nil {
		return err
	}
	out := s.newOutputs(files, source.files)
	study, err := createStudyPage(c, out)
	if err != nil {
		return err
	}
	rows, err := out.createMain(profileKind)
	if err := cmp.Or(err, s.checkBins(c.String("bins"), samples)); err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	table, err := reporting.NewProfileTable(rows, index.Catalog(), c.String("by"))
	if err != nil {
		return err
	}
	options := s.classifyOptions(c)
	options.Composition, options.Warn = true, s.warn
	if c.String("bins") != "" {
		options.Bins = func(string) (io.Writer, error) { return nil, nil } // Each sample gets its own.
	}
	release, err := searchAhead(c, index, samples, options)
	if err != nil {
		return err
	}
	defer release()
	for i, sample := range samples {
		samples[i].reads = nil // Its buffers are not needed after this.
		result, err := s.profileOne(c, index, sample, options, study, out)
		if err != nil && len(samples) > 1 {
			return fmt.Errorf("sample %s: %w", sample.name, err)
		}
		if err != nil {
			return err
		}
		if err := table.Add(sample.name, result.Composition); err != nil {
			return err
		}
	}
	if err := study.write(index); err != nil {
		return err
	}
	return out.commit()
}

// profileOne searches one sample, and gives its bins their names.
func (s *session) profileOne(c *cli.Context, index *refindex.Index, sample namedReads, options pipelines.ClassifyOptions, study *studyPage, out *outputs) (pipelines.Result, error) {
	began, page := time.Now(), study.newSample()
	options.Sample, options.Outputs, options.Progress = sample.name, page.tables, s.showReads("profiling "+sample.name, out)
	var bins *outputs
	if options.Bins != nil {
		bins = s.outputsUnder(out.guard)
		options.Bins = func(name string) (io.Writer, error) {
			return bins.create(readsKind, filepath.Join(c.String("bins"), binPrefix(sample)+name))
		}
	}
	result, err := pipelines.Classify(c.Context, index, sample.reads, nil, options)
	if err == nil && bins != nil {
		err = bins.commit()
	}
	if err == nil {
		err = study.add(sample.name, page, result.Counts)
	}
	if err != nil {
		return result, err
	}
	strains, kind := 0, "reads"
	for _, species := range result.Composition.Species {
		strains += len(species.Strains)
	}
	if result.Composition.Amplicon {
		kind = "reads of amplicons"
	}
	s.say("in the sample %q, searched %d %s (%d bases) in %.2f s, and found %s of %d species; %.2f%% is unknown", sample.name, result.Reads, kind, result.Bases,
		time.Since(began).Seconds(), english.Plural(strains, "strain", ""), len(result.Composition.Species), 100*result.Composition.Unknown.Share)
	return result, nil
}

func binPrefix(sample namedReads) string { return strings.ReplaceAll(sample.name, "/", "_") + "." }

// checkBins makes their folder. The names of the bins are known only after the search, so it refuses now all
// the reads there that one of them might replace.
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
