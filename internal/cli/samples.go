package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/reporting"
)

const sampleTableName = "taxa.tsv"

// defaultSuffixes name the files that every sample gets.
var defaultSuffixes = map[string]string{"output": "calls.tsv", "report": "report.txt", "summary": "summary.json"}

func sampleFlags() []cli.Flag {
	const category = "Many samples (each output FILE becomes DIR/SAMPLE.FILE)"
	return []cli.Flag{
		&cli.StringFlag{Name: "samples", Category: category, Usage: "classify the samples in `SHEET`, with columns sample, fastq_1 and fastq_2", TakesFile: true},
		&cli.StringFlag{Name: "outdir", Category: category, Usage: "write their files, and a table of taxa by sample, to `DIR`", TakesFile: true},
	}
}

func checkSampleFlags(c *cli.Context) error {
	if c.Args().Present() {
		return misuse("with --samples, the reads are named in the sheet")
	}
	for _, flag := range slices.Concat(tableNames, filterNames, []string{"output"}) {
		if suffix := c.String(flag); suffix == "-" || strings.Contains(suffix, "/") {
			return misuse("with --samples, --%s is the end of each sample's file name, so it cannot be %q", flag, suffix)
		}
	}
	return refuse(c, "with --samples", "mate1", "sample-name")
}

// classifySamples loads the index once. Each sample's files get their names as
// soon as that sample is done.
func (s *session) classifySamples(c *cli.Context, index indexSource) error {
	if err := checkSampleFlags(c); err != nil {
		return err
	}
	sheet, err := pipelines.ReadSheet(c.String("samples"))
	if err != nil {
		return err
	}
	protected, sources := slices.Concat(index.files, []string{c.String("samples")}), make([]seqio.Source, len(sheet))
	for i, sample := range sheet {
		if sources[i] = (seqio.Source{Mate1: sample.Reads1, Mate2: sample.Reads2}); sample.Reads2 == "" {
			sources[i] = seqio.Source{Paths: []string{sample.Reads1}, Interleaved: c.Bool("interleaved")}
		}
		protected = append(protected, sources[i].Files()...)
	}
	if err := os.MkdirAll(c.String("outdir"), 0o777); err != nil {
		return err
	}
	out := s.newOutputs(protected)
	tableFile, err := out.create(filepath.Join(c.String("outdir"), sampleTableName))
	if err != nil {
		return err
	}
	load := sync.OnceValues(index.load)
	var table reporting.SampleTable
	for i, sample := range sheet {
		r, err := s.newRun(c, sources[i], protected)
		if err != nil {
			return err
		}
		profile, err := r.classify(c, sample.Name, func(flag string) string { return samplePath(c, sample.Name, flag) }, load)
		if err != nil {
			return fmt.Errorf("sample %s: %w", sample.Name, err)
		}
		table.Add(sample.Name, profile)
	}
	loaded, err := load()
	if err != nil {
		return err
	}
	if err := reporting.NewFormatter(loaded).WriteSampleTable(tableFile, &table); err != nil {
		return err
	}
	return out.Commit()
}

func samplePath(c *cli.Context, sample, flag string) string {
	suffix := cmp.Or(c.String(flag), defaultSuffixes[flag])
	if suffix == "" {
		return ""
	}
	return filepath.Join(c.String("outdir"), sample+"."+suffix)
}
