package cli

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"
	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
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
	samples, err := pipelines.ReadSheets(sheets, s.warn)
	if err != nil {
		return err
	}
	protected := slices.Concat(index.files, sheets)
	for _, sample := range samples {
		protected = append(protected, sample.Paths...)
		protected = append(protected, sample.MatePaths...)
	}
	folder := c.String("outdir")
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	out := s.newOutputs(protected)
	taxa, err := out.create(filepath.Join(folder, sampleTableName))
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
	err = pipelines.ClassifySamples(samples, io.MultiWriter(taxa, &study.taxa), func(sample pipelines.Sample) (pipelines.Result, error) {
		r, err := s.newRun(c, reads[sample.Name], protected)
		if err != nil {
			return pipelines.Result{}, err
		}
		r.prefix = filepath.Join(folder, sample.Name+".")
		r.study = study.page
		options := s.classifyOptions(c)
		options.Sample = sample.Name
		return r.classify(options, load)
	})
	if err != nil {
		return err
	}
	if err := study.write(); err != nil {
		return err
	}
	return out.Commit()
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

// listCommand lets the workflows read tables exactly as dawgma does.
func (s *session) listCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "list",
		Hidden:    true,
		Usage:     "print the samples of a sheet and the files of a manifest as JSON, with absolute paths",
		UsageText: "dawgma list [--samples SHEET] [--manifest TABLE]",
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "samples", Usage: "list the reads of each sample in `SHEET`", TakesFile: true, KeepSpace: true},
			&cli.StringSliceFlag{Name: "manifest", Usage: "list the FASTA files in `TABLE`", TakesFile: true, KeepSpace: true},
		},
		Action: s.list,
	})
}

// A listedSample is paired if its second mates have files of their own.
type listedSample struct {
	Name   string   `json:"sample"`
	Paired bool     `json:"paired"`
	Reads1 []string `json:"reads_1"`
	Reads2 []string `json:"reads_2"`
}

func (s *session) list(c *cli.Context) error {
	if c.Args().Present() || !c.IsSet("samples") && !c.IsSet("manifest") {
		return misuse("list takes --samples or --manifest")
	}
	var listing struct {
		Samples    map[string][]string `json:"samples,omitempty"`
		Sheet      []listedSample      `json:"sheet,omitempty"`
		References []string            `json:"references,omitempty"`
	}
	// Paths may start with "..", which leads out of the physical folder.
	workingDir, err := unix.Getwd()
	if err != nil {
		return err
	}
	inputs := slices.Concat(paths(c, "samples"), paths(c, "manifest"))
	add := func(list []string, path string) []string {
		inputs = append(inputs, path)
		if !filepath.IsAbs(path) {
			path = filepath.Join(workingDir, path)
		}
		return append(list, path)
	}
	if c.IsSet("samples") {
		sheet, err := pipelines.ReadSheets(paths(c, "samples"), s.warn)
		if err != nil {
			return err
		}
		listing.Samples = map[string][]string{}
		for _, sample := range sheet {
			entry := listedSample{Name: sample.Name, Paired: len(sample.MatePaths) > 0, Reads2: []string{}}
			for _, path := range sample.Paths {
				entry.Reads1 = add(entry.Reads1, path)
			}
			for _, path := range sample.MatePaths {
				entry.Reads2 = add(entry.Reads2, path)
			}
			listing.Sheet = append(listing.Sheet, entry)
			if len(entry.Reads1) == 1 {
				listing.Samples[sample.Name] = slices.Concat(entry.Reads1, entry.Reads2)
			}
		}
		// In this map two files mean a pair, so it cannot describe lanes.
		if len(listing.Samples) < len(sheet) {
			listing.Samples = nil
		}
	}
	if c.IsSet("manifest") {
		// Genome names are left to the build, which knows whether records give them.
		set, err := refindex.FindReferences(refindex.Sources{Manifests: paths(c, "manifest"), PerRecord: true})
		if err != nil {
			return err
		}
		for _, path := range set.SequenceFiles() {
			listing.References = add(listing.References, path)
		}
	}
	out := s.newOutputs(inputs)
	file, err := out.createAs(jsonFormat, c.String("output"))
	if err != nil {
		return err
	}
	if err := json.NewEncoder(file).Encode(listing); err != nil {
		return err
	}
	return out.Commit()
}
