package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// classifyFormats are the values of --format for calls.
var classifyFormats = []string{"tsv", "kraken", "themisto"}

func (s *session) classifyCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "classify",
		Usage:     "call each read's taxon and best genomes",
		UsageText: "dawgma classify -x DB [READS...] [-1 A -2 B | --samples SHEET --outdir DIR] [flags]",
		Description: `READS are FASTA, FASTQ or unaligned BAM, plain or compressed, or folders of them;
none, or -, is stdin. Mates are known by their names, or by BAM's flags.
The output is a row for each read or pair.

   gzip -dc reads.fq.gz | dawgma classify -x DB --html sample.html > calls.tsv
   dawgma classify -x DB -1 r1.fq.gz -2 r2.fq.gz --abundance abundance.tsv -o calls.tsv.gz
   dawgma classify -x DB --samples samples.csv --outdir results`,
		Flags: readFlags(slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "format", Usage: "`FORMAT` of the rows: tsv, kraken, or themisto for mSWEEP", Value: "tsv"},
			&cli.IntFlag{Name: "min-length", Aliases: []string{"l"}, Usage: "count matches of at least `L` bases", DefaultText: "from the index's size"},
			&cli.Float64Flag{Name: "margin", Usage: "call the common ancestor of genomes within `SHARE` of the best score"},
			confidenceFlag(),
			hostFlag(),
			maxGenomesFlag(),
			pathFlag("matches", shardCategory, "score along the first round's partial result in `FILE`; one for each shard"),
			&cli.BoolFlag{Name: "for-presence", Category: shardCategory, Value: true, Usage: "keep in the second round's partial result what merge needs to tell what is present, as by default; =false makes it smaller"},
		}, databaseFlags(), tableFlags(), filterFlags(), sampleFlags(), liveFlags())...),
		Action: s.classify,
	})
}

func databaseFlags() []cli.Flag {
	const category = "With a database"
	return []cli.Flag{
		maxMemoryFlag(category, "stay within `SIZE`, such as 16G, by taking parts in turn; it also bounds the build of --ref"),
		&cli.StringFlag{Name: "temp-dir", Category: category, Usage: "let reads wait for their parts, or for their strains, under `DIR`", DefaultText: "$TMPDIR or /tmp", TakesFile: true},
		&cli.BoolFlag{Name: "exhaustive", Category: category, Usage: "search every part, and not only those that the router names", DisableDefaultText: true},
	}
}

func checkDatabaseFlags(c *cli.Context) error {
	if folder := c.String("temp-dir"); folder != "" && !infile.IsFolder(folder) {
		return fmt.Errorf("--temp-dir %s is not a folder", folder)
	}
	_, err := maxMemory(c)
	return err
}

func checkClassifyFlags(c *cli.Context) error {
	if _, err := choice(c, "format", classifyFormats...); err != nil {
		return err
	}
	if err := cmp.Or(checkDatabaseFlags(c), checkMaxGenomes(c), checkConfidence(c), checkTableFlags(c), checkLiveFlags(c)); err != nil {
		return err
	}
	switch margin := c.Float64("margin"); {
	case !(0 <= margin && margin <= 1):
		return misuse("--margin must be from 0 to 1")
	case c.IsSet("min-length") && c.Int("min-length") < 1:
		return misuse("--min-length must be positive")
	case c.IsSet("taxon") != (c.IsSet("taxon-out") || c.IsSet("other-out")):
		return misuse("--taxon goes with --taxon-out or --other-out")
	case len(c.StringSlice("taxon")) > 1 && len(paths(c, "taxon-out")) > 1:
		return misuse("each --taxon-out would get the reads of every --taxon: give one --taxon-out for them all, or classify once for each taxon")
	case c.IsSet("samples") && !c.IsSet("outdir"):
		return misuse("--samples needs --outdir")
	case c.IsSet("partial"):
		return checkPartialFlags(c)
	}
	return refuse(c, "without --partial", "matches", "for-presence")
}

func checkPartialFlags(c *cli.Context) error {
	switch {
	case c.IsSet("presence"):
		return misuse("--presence cannot be used with --partial: give it to merge")
	case c.Float64("confidence") > 0:
		return misuse("--confidence cannot be used with --partial: give it to merge")
	}
	return refuse(c, "with --partial", slices.Concat(tableNames, filterNames, []string{"html", "samples", "outdir", "host", "every", "watch"})...)
}

func confidenceFlag() cli.Flag {
	return &cli.Float64Flag{Name: "confidence", Usage: "move a call up the taxonomy until `SHARE` of the read matches only its clade"}
}

func checkConfidence(c *cli.Context) error {
	if confidence := c.Float64("confidence"); !(0 <= confidence && confidence <= 1) {
		return misuse("--confidence must be from 0 to 1")
	}
	return nil
}

func (s *session) classify(c *cli.Context) error {
	reads, err := s.readsOf(c)
	if err != nil {
		return err
	}
	if err := checkClassifyFlags(c); err != nil {
		return err
	}
	index, err := s.findIndex(c)
	if err != nil {
		return err
	}
	t := s.newStudy(c)
	if c.IsSet("outdir") {
		return t.classifySamples(index)
	}
	// Each row describes one read, so rows may mix barcodes. Only a table or a page would pool them unnoticed.
	reads.OneBarcode = !c.IsSet("sample-name") && (c.IsSet("html") || slices.ContainsFunc(tableNames, c.IsSet))
	r, err := s.newRun(c, reads, slices.Concat(index.files, paths(c, "matches")))
	if err != nil {
		return err
	}
	r.sample.name = sampleName(c, reads.Paths[0])
	if c.IsSet("matches") {
		t.options.Matches, err = pipelines.OpenPartials(paths(c, "matches")...)
		if err != nil {
			return err
		}
	}
	err = t.classifyAlone(r, index.load)
	if errors.As(err, new(*pipelines.BarcodesError)) {
		return fmt.Errorf("%w: give --outdir DIR for the tables of each, use dawgma profile, or give --sample-name NAME to pool them", err)
	}
	return err
}

// classifyOptions returns the options that come straight from flags.
func (s *session) classifyOptions(c *cli.Context) pipelines.ClassifyOptions {
	memory, _ := maxMemory(c) // checkDatabaseFlags has checked it.
	return pipelines.ClassifyOptions{
		Format:  formatOf(c),
		Threads: c.Int("threads"),
		Rule:    classify.Options{MinLength: c.Int("min-length"), Margin: c.Float64("margin"), Confidence: c.Float64("confidence")},
		Taxa:    c.StringSlice("taxon"),
		Version: Version(),

		MaxGenomes:     c.Int("max-genomes"),
		AbundanceRanks: c.StringSlice("abundance-rank"),
		Judging:        judgingOf(c),
		OmitsTraces:    c.IsSet("for-presence") && !c.Bool("for-presence"),

		Exhaustive: c.Bool("exhaustive"),
		MaxMemory:  memory,
		TempDir:    c.String("temp-dir"),
		Step:       s.console.NewSteps(false).Show,
	}
}

// classifyAlone runs the only sample of a study, whose outputs are created before the index is loaded.
func (t *study) classifyAlone(r *run, load func() (*refindex.Index, error)) error {
	outputs, err := t.createOutputs(r)
	if err != nil {
		return err
	}
	if err := r.begin("classifying "+r.sample.name, callsKind, load); err != nil {
		return err
	}
	if err := t.open(r.index); err != nil {
		return err
	}
	defer t.goLive()()
	return t.classify(r, outputs, t.options)
}

// createOutputs creates a sample's tables, extracted reads and page. The output for its rows is created later, by
// run.begin.
func (t *study) createOutputs(r *run) ([]pipelines.Output, error) {
	tables, err := r.createTables(r.out.create)
	if err != nil {
		return nil, err
	}
	filters, err := r.createFilters()
	if err != nil {
		return nil, err
	}
	return append(tables, filters...), addView(&r.views, r.out, t.pageView(r.sample.name, r.pathsOf(r.names("html"))))
}

// classify searches a sample whose run has begun, and commits its outputs.
func (t *study) classify(r *run, outputs []pipelines.Output, options pipelines.ClassifyOptions) error {
	options.Outputs, options.LoadTime = outputs, r.loading
	result, err := t.search(r, r.rows, options)
	if err == nil {
		err = t.finishViews(r.views)
	}
	if err != nil {
		return err
	}
	if options.Format == pipelines.Partial {
		return r.finish(result.Totals, "")
	}
	percent := 100 * float64(result.Classified) / float64(max(result.Reads, 1))
	r.subject = fmt.Sprintf("in the sample %q, searched", r.sample.name)
	outcome := fmt.Sprintf(", and classified %d (%.2f%%)", result.Classified, percent)
	if result.Unexplained > 0 {
		outcome += fmt.Sprintf(", of which %d are unexplained by what is present", result.Unexplained)
	}
	return r.finish(result.Totals, outcome+t.hostNote(result)+r.sizeHint(result.Totals))
}

// tableNames are the flags of the outputs that sum up a sample. Each is a pipelines.Content.
var tableNames = []string{"report", "abundance", "cami", "mpa", "krona", "presence", "summary"}

// estimateNames are the flags of the outputs that have abundances.
var estimateNames = []string{"abundance", "cami", "mpa", "krona", "html"}

func tableFlags() []cli.Flag {
	const category = "Tables for the whole sample"
	return []cli.Flag{
		pathFlag("report", category, "write a Kraken report to `FILE`"),
		pathFlag("abundance", category, "write the abundances of genomes and species to `FILE`"),
		&cli.StringSliceFlag{Name: "abundance-rank", Category: category, Usage: "add rows for the taxa of `RANK`, such as genus, to --abundance"},
		pathFlag("cami", category, "write the abundances as a CAMI profile to `FILE`"),
		pathFlag("mpa", category, "write the abundances as a MetaPhlAn profile to `FILE`"),
		pathFlag("krona", category, "write the abundances as Krona text to `FILE`"),
		pathFlag("presence", category, "write which species and genomes are present to `FILE`"),
		&cli.BoolFlag{Name: "present-only", Category: category, Value: true, Usage: "give shares only to what is present, as by default; =false gives them to all that has reads"},
		ampliconFlag(category),
		pathFlag("html", category, "write a page of what is present and how abundant to `FILE`"),
		pathFlag("summary", category, "write the version, parameters, counts and timing as JSON to `FILE`"),
		&cli.StringFlag{Name: "sample-name", Category: category, Usage: "call the sample `NAME` in those files", DefaultText: "from the first input"},
	}
}

func ampliconFlag(category string) cli.Flag {
	return &cli.BoolFlag{Name: "amplicon", Category: category, Usage: "the reads are of marker genes or tiled amplicons, or with =false are not; by default, they tell"}
}

// judgingOf returns the options of the sample's model.
func judgingOf(c *cli.Context) classify.SampleOptions {
	return classify.SampleOptions{
		Amplicon: c.Bool("amplicon"), NotAmplicon: c.IsSet("amplicon") && !c.Bool("amplicon") && !c.IsSet("partial"),
		KeepsAbsent: c.IsSet("present-only") && !c.Bool("present-only") && !c.IsSet("partial"),
	}
}

// wantsComposition reports whether any output is a view of the sample's model.
func wantsComposition(c *cli.Context) bool {
	return c.IsSet("presence") || slices.ContainsFunc(estimateNames, c.IsSet)
}

func checkTableFlags(c *cli.Context) error {
	switch {
	case c.IsSet("present-only") && c.Bool("present-only") && !slices.ContainsFunc(estimateNames, c.IsSet):
		return misuse("--present-only goes with --abundance, --cami, --mpa, --krona or --html")
	case c.Bool("amplicon") && c.IsSet("partial"):
		return misuse("--amplicon cannot be used with --partial: give it to merge")
	case c.Bool("amplicon") && !wantsComposition(c) && !c.IsSet("taxon"):
		return misuse("--amplicon goes with --presence, --abundance, --cami, --mpa, --krona or --html")
	}
	if c.IsSet("abundance") {
		return nil
	}
	return refuse(c, "without --abundance", "abundance-rank")
}

func sampleName(c *cli.Context, firstInput string) string {
	if name := c.String("sample-name"); name != "" {
		return name
	}
	if filepath.Base(firstInput) == "." {
		firstInput, _ = filepath.Abs(firstInput)
	}
	name := baseName(firstInput)
	for seqio.KindOf(name) != seqio.Other && !seqio.IsCompressedName(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// baseName returns a file's name without the extension of any compression, and
// then without each of the given ones in turn.
func baseName(path string, extensions ...string) string {
	if path == "-" {
		return "stdin"
	}
	name := seqio.WithoutCompression(filepath.Base(path))
	for _, extension := range extensions {
		name = strings.TrimSuffix(name, extension)
	}
	return name
}

// createTables creates the tables that the flags ask for, through the given function.
func (r *run) createTables(create func(outputKind, ...string) (io.Writer, error)) ([]pipelines.Output, error) {
	var outputs []pipelines.Output
	for _, flag := range tableNames {
		names := r.names(flag)
		if len(names) == 0 {
			continue
		}
		w, err := create(tableKinds[flag], r.pathsOf(names)...)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, pipelines.Output{Content: pipelines.Content(flag), To: w})
	}
	return outputs, nil
}
