package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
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
		&cli.StringFlag{Name: "outdir", Category: category, Usage: "write the files of each sample or barcode, a table of taxa by sample, and any --html of them all, to `DIR`", TakesFile: true},
	}
}

// A namedReads is a sample.
type namedReads struct {
	name      string
	reads     *pipelines.Reads
	isControl bool
	maySplit  bool // Nothing has said that its reads are one sample, so their barcodes decide.
}

// samplesOf returns the samples of a command, and all their files. They are the rows of the sheets, or the subfolders
// of a single folder, or else one sample of all the reads that are named.
func (s *session) samplesOf(c *cli.Context) (samples []namedReads, files []string, err error) {
	reads, err := s.readsOf(c)
	if err != nil {
		return nil, nil, err
	}
	name, maySplit := sampleName(c, reads.Paths[0]), !c.IsSet("sample-name")
	var listed []inputs.Sample
	switch {
	case c.IsSet("samples") && c.Args().Present():
		return nil, nil, misuse("with --samples, the reads are named in the sheet")
	case c.IsSet("samples"):
		if err := refuse(c, "with --samples", "mate1", "sample-name"); err != nil {
			return nil, nil, err
		}
		var sheets pathList
		sheets.add(paths(c, "samples")...)
		listed, err = inputs.ReadSheets(sheets, reads.Watch, s.warn)
		files = sheets
	case maySplit && !reads.Watch && len(reads.Paths) == 1 && len(reads.MatePaths) == 0 && infile.IsFolder(reads.Paths[0]):
		listed, err = inputs.Subfolders(reads.Paths[0], s.warn)
	}
	if err == nil && listed == nil {
		files, err = reads.Files()
		return []namedReads{{name: name, reads: reads, maySplit: maySplit}}, files, err
	}
	for _, sample := range listed {
		if sample.Name == "" && slices.ContainsFunc(listed, func(other inputs.Sample) bool { return other.Name == name }) {
			return nil, nil, fmt.Errorf("%s and its subfolder would both be the sample %q: list them in a sample sheet", reads.Paths[0], name)
		}
		samples = append(samples, namedReads{cmp.Or(sample.Name, name), s.newReads(c, sample), sample.IsControl, sample.Name == "" && len(listed) == 1})
		samples[len(samples)-1].reads.OneBarcode = !c.IsSet("samples") // A sheet may pool barcodes.
		files = append(files, sample.Files()...)
	}
	return samples, files, err
}

func (s *session) checkSampleFlags(c *cli.Context) error {
	given := &run{session: s, flags: c}
	for _, flag := range slices.Concat(tableNames, filterNames, []string{"html", "output"}) {
		for _, suffix := range given.names(flag) {
			if suffix == "-" || strings.Contains(suffix, "/") {
				return misuse("with --outdir, --%s is the end of each sample's file name, so it cannot be %q", flag, suffix)
			}
		}
	}
	return nil
}

// classifySamples loads the index once. Each sample's files get their names as
// soon as that sample is done.
func (t *study) classifySamples(source indexSource) error {
	c := t.flags
	if err := t.checkSampleFlags(c); err != nil {
		return err
	}
	samples, files, err := t.samplesOf(c)
	if err != nil {
		return err
	}
	t.out = t.newOutputs(source.files, files)
	if err := t.checkSampleOutputs(c, t.out, samples); err != nil {
		return err
	}
	var index *refindex.Index
	if err := t.createViews(func() *refindex.Catalog { return index.Catalog() }); err != nil {
		return err
	}
	if index, err = source.load(); err != nil {
		return err
	}
	if err := t.open(index); err != nil {
		return err
	}
	// The search may have to be planned before any sample's files are created. So it is told what the outputs will
	// hold, without their writers.
	described := t.options
	for _, flag := range slices.Concat(tableNames, filterNames) {
		for _, name := range paths(c, flag) {
			described.Outputs = append(described.Outputs, pipelines.Output{Content: pipelines.Content(flag), BAM: seqio.KindOf("."+name) == seqio.BAM})
		}
	}
	err = t.searchAll(index, samples, described, func(ctx context.Context, sample namedReads, options pipelines.ClassifyOptions) error {
		r := &run{session: t.session, flags: c, ctx: ctx, input: sample.reads, sample: sample, out: t.outputsUnder(t.out.guard), prefix: samplePrefix(c, sample)}
		outputs, err := t.createOutputs(r)
		if err == nil {
			err = r.begin("classifying "+sample.name, callsKind, func() (*refindex.Index, error) { return index, nil })
		}
		if err != nil {
			return err
		}
		return t.classify(r, outputs, options)
	})
	if err == nil {
		err = t.finishViews(t.views)
	}
	if err != nil {
		return err
	}
	return t.out.commit()
}

// createViews creates the folder of --outdir, and in it the table of taxa and the page of all samples.
func (t *study) createViews(catalog func() *refindex.Catalog) error {
	folder := t.flags.String("outdir")
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	t.taxa = new(reporting.SampleTable)
	err := addView(&t.views, t.out, view{kind: taxaKind, paths: []string{filepath.Join(folder, sampleTableName)}, write: func(w io.Writer, _ time.Duration) error {
		t.taxa.Sort(t.compare)
		return t.taxa.Write(w, catalog())
	}})
	if err != nil {
		return err
	}
	var pages pathList
	for _, name := range paths(t.flags, "html") {
		pages.add(filepath.Join(folder, name))
	}
	return addView(&t.views, t.out, t.pageView("", pages))
}

func samplePrefix(c *cli.Context, sample namedReads) string {
	return filepath.Join(c.String("outdir"), sample.name+".")
}

// checkSampleOutputs finds any output of any sample that would be refused, before the first is searched.
func (s *session) checkSampleOutputs(c *cli.Context, out *outputs, samples []namedReads) error {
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
				names = outfile.MateNames(names, len(sample.reads.MatePaths) > 0 && len(sample.reads.SinglePaths) == 0)
			}
			for _, name := range names {
				path := r.prefix + name
				if owner, isTaken := owners[path]; isTaken && owner != sample.name {
					return fmt.Errorf("the samples %q and %q would both write %s", owner, sample.name, path)
				}
				owners[path] = sample.name
				if err := out.check(kinds[flag], path); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
