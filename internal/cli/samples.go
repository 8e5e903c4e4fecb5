package cli

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/inputs"
	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

const sampleTableName = "taxa.tsv"

// defaultSuffixes name the files that every sample gets.
var defaultSuffixes = map[string]string{"output": "calls.tsv", "report": "report.txt", "summary": "summary.json"}

func sampleFlags() []cli.Flag {
	const category = "Many samples (each output FILE becomes DIR/SAMPLE.FILE)"
	return []cli.Flag{
		pathFlag("samples", category, "classify the samples in `SHEET`, with columns sample, fastq_1 and fastq_2"),
		&cli.StringFlag{Name: "outdir", Category: category, Usage: "write their files, a table of taxa by sample, and any --html of them all, to `DIR`", TakesFile: true},
	}
}

func (s *session) checkSampleFlags(c *cli.Context) error {
	if c.Args().Present() {
		return misuse("with --samples, the reads are named in the sheet")
	}
	given := &run{session: s, flags: c}
	for _, flag := range slices.Concat(tableNames, filterNames, []string{"html", "output"}) {
		for _, suffix := range given.names(flag) {
			if suffix == "-" || strings.Contains(suffix, "/") {
				return misuse("with --samples, --%s is the end of each sample's file name, so it cannot be %q", flag, suffix)
			}
		}
	}
	return refuse(c, "with --samples", "mate1", "sample-name")
}

// classifySamples loads the index once. Each sample's files get their names as
// soon as that sample is done.
func (s *session) classifySamples(c *cli.Context, index indexSource) error {
	if err := s.checkSampleFlags(c); err != nil {
		return err
	}
	var sheets pathList
	sheets.add(paths(c, "samples")...)
	samples, err := inputs.ReadSheets(sheets, s.warn)
	if err != nil {
		return err
	}
	protected := slices.Concat(index.files, sheets)
	for _, sample := range samples {
		protected = append(protected, sample.Paths...)
		protected = append(protected, sample.MatePaths...)
	}
	folder := c.String("outdir")
	out := s.newOutputs(protected)
	if err := s.checkSampleOutputs(c, out, samples); err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	taxa, err := out.create(taxaKind, filepath.Join(folder, sampleTableName))
	if err != nil {
		return err
	}
	study, err := createStudyPage(c, out)
	if err != nil {
		return err
	}
	reads := map[string]*pipelines.Reads{}
	var inOrder []*pipelines.Reads
	for _, sample := range samples {
		reads[sample.Name] = s.newReads(c, sample.Paths, sample.MatePaths)
		inOrder = append(inOrder, reads[sample.Name])
	}
	release := func() {}
	defer func() { release() }()
	load := sync.OnceValues(index.load)
	if routes(c) {
		release, err = s.searchAhead(c, load, inOrder)
		if err != nil {
			return err
		}
	}
	var table reporting.SampleTable
	for _, sample := range samples {
		r := &run{session: s, flags: c, input: reads[sample.Name], out: s.outputsUnder(out.guard), prefix: samplePrefix(c, sample)}
		delete(reads, sample.Name)
		r.study = study.page
		options := s.classifyOptions(c)
		options.Sample = sample.Name
		result, err := r.classify(options, load)
		if err != nil {
			return fmt.Errorf("sample %s: %w", sample.Name, err)
		}
		table.Add(sample.Name, result.Profile)
	}
	loaded, err := load()
	if err == nil {
		err = table.Write(io.MultiWriter(taxa, &study.taxa), loaded.Catalog())
	}
	if err != nil {
		return err
	}
	if err := study.write(); err != nil {
		return err
	}
	return out.commit()
}

func samplePrefix(c *cli.Context, sample inputs.Sample) string {
	return filepath.Join(c.String("outdir"), sample.Name+".")
}

// checkSampleOutputs finds any output of any sample that would be refused, before the first is searched.
func (s *session) checkSampleOutputs(c *cli.Context, out *outputs, samples []inputs.Sample) error {
	kinds := map[string]outputKind{"output": callsKind, "html": pageKind}
	maps.Copy(kinds, tableKinds)
	for _, flag := range filterNames {
		kinds[flag] = readsKind
	}
	owners := map[string]string{}
	for _, sample := range samples {
		r := &run{session: s, flags: c, prefix: samplePrefix(c, sample)}
		for _, flag := range slices.Sorted(maps.Keys(kinds)) {
			names := r.names(flag)
			if slices.Contains(filterNames, flag) {
				names = outfile.MateNames(names, len(sample.MatePaths) > 0)
			}
			for _, name := range names {
				path := r.prefix + name
				if owner, isTaken := owners[path]; isTaken && owner != sample.Name {
					return fmt.Errorf("the samples %q and %q would both write %s", owner, sample.Name, path)
				}
				owners[path] = sample.Name
				if err := out.check(kinds[flag], path); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// searchAhead lets the samples share each reading of a database's parts. No sample's
// files are open yet, so it only describes their outputs.
func (s *session) searchAhead(c *cli.Context, load func() (*refindex.Index, error), samples []*pipelines.Reads) (release func(), err error) {
	index, err := load()
	if err != nil {
		return func() {}, err
	}
	options := s.classifyOptions(c)
	for _, flag := range slices.Concat(tableNames, filterNames) {
		for _, name := range paths(c, flag) {
			options.Outputs = append(options.Outputs, pipelines.Output{Content: pipelines.Content(flag), BAM: seqio.KindOf("."+name) == seqio.BAM})
		}
	}
	return pipelines.SearchAhead(c.Context, index, samples, options)
}
