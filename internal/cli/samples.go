package cli

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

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

// A namedReads is a sample.
type namedReads struct {
	name  string
	reads *pipelines.Reads
}

// samplesOf returns those of the sheets, or else the one that the arguments name, and the files of them all.
func (s *session) samplesOf(c *cli.Context) (samples []namedReads, files []string, err error) {
	reads, err := s.readsOf(c)
	switch {
	case err != nil:
		return nil, nil, err
	case !c.IsSet("samples"):
		files, err = reads.Files()
		return []namedReads{{sampleName(c, reads.Paths[0]), reads}}, files, err
	case c.Args().Present():
		return nil, nil, misuse("with --samples, the reads are named in the sheet")
	}
	if err := refuse(c, "with --samples", "mate1", "sample-name"); err != nil {
		return nil, nil, err
	}
	var sheets pathList
	sheets.add(paths(c, "samples")...)
	listed, err := inputs.ReadSheets(sheets, s.warn)
	for _, sample := range listed {
		samples = append(samples, namedReads{sample.Name, s.newReads(c, sample.Paths, sample.MatePaths)})
		files = append(append(files, sample.Paths...), sample.MatePaths...)
	}
	return samples, append(files, sheets...), err
}

func (s *session) checkSampleFlags(c *cli.Context) error {
	given := &run{session: s, flags: c}
	for _, flag := range slices.Concat(tableNames, filterNames, []string{"html", "output"}) {
		for _, suffix := range given.names(flag) {
			if suffix == "-" || strings.Contains(suffix, "/") {
				return misuse("with --samples, --%s is the end of each sample's file name, so it cannot be %q", flag, suffix)
			}
		}
	}
	return nil
}

// classifySamples loads the index once. Each sample's files get their names as
// soon as that sample is done.
func (s *session) classifySamples(c *cli.Context, index indexSource) error {
	if err := s.checkSampleFlags(c); err != nil {
		return err
	}
	samples, files, err := s.samplesOf(c)
	if err != nil {
		return err
	}
	folder := c.String("outdir")
	out := s.newOutputs(index.files, files)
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
	loaded, err := index.load()
	if err != nil {
		return err
	}
	// No sample's files are open yet, so their outputs are only described.
	described := s.classifyOptions(c)
	for _, flag := range slices.Concat(tableNames, filterNames) {
		for _, name := range paths(c, flag) {
			described.Outputs = append(described.Outputs, pipelines.Output{Content: pipelines.Content(flag), BAM: seqio.KindOf("."+name) == seqio.BAM})
		}
	}
	described.Outputs = append(described.Outputs, study.newSample().tables...)
	release, err := searchAhead(c, loaded, samples, described)
	if err != nil {
		return err
	}
	defer release()
	var table reporting.SampleTable
	for i, sample := range samples {
		r := &run{session: s, flags: c, input: sample.reads, out: s.outputsUnder(out.guard), prefix: samplePrefix(c, sample), study: study}
		samples[i].reads = nil // Its buffers are not needed again.
		options := s.classifyOptions(c)
		options.Sample = sample.name
		result, err := r.classify(options, func() (*refindex.Index, error) { return loaded, nil })
		if err != nil {
			return fmt.Errorf("sample %s: %w", sample.name, err)
		}
		table.Add(sample.name, result.Counts)
	}
	if err := cmp.Or(table.Write(taxa, loaded.Catalog()), study.write(loaded)); err != nil {
		return err
	}
	return out.commit()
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
				names = outfile.MateNames(names, len(sample.reads.MatePaths) > 0)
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

// searchAhead lets the samples share each reading of a database's parts.
func searchAhead(c *cli.Context, index *refindex.Index, samples []namedReads, options pipelines.ClassifyOptions) (release func(), err error) {
	var all []*pipelines.Reads
	for i := 0; i < len(samples) && routes(c); i++ {
		all = append(all, samples[i].reads)
	}
	return pipelines.SearchAhead(c.Context, index, all, options)
}
