package cli

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/reporting"
)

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
		&cli.BoolFlag{Name: "present-only", Category: category, Usage: "limit the abundances to what is present"},
		&cli.BoolFlag{Name: "amplicon", Category: category, Usage: "the reads are of marker genes or tiled amplicons: ignore breadth and genome length"},
		pathFlag("html", category, "write a page of what is present and how abundant to `FILE`"),
		pathFlag("summary", category, "write the version, parameters, counts and timing as JSON to `FILE`"),
		&cli.StringFlag{Name: "sample-name", Category: category, Usage: "call the sample `NAME` in those files", DefaultText: "from the first input"},
	}
}

func checkTableFlags(c *cli.Context) error {
	if c.Bool("present-only") && !slices.ContainsFunc(estimateNames, c.IsSet) {
		return misuse("--present-only goes with --abundance, --cami, --mpa, --krona or --html")
	}
	usesPresence := c.Bool("present-only") || len(paths(c, "presence")) > 0
	switch {
	case c.Bool("amplicon") && c.IsSet("partial"):
		return misuse("--amplicon cannot be used with --partial: give it to merge")
	case c.Bool("amplicon") && !usesPresence && !slices.ContainsFunc(estimateNames, c.IsSet):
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

func (r *run) createTables() ([]pipelines.Output, error) {
	var outputs []pipelines.Output
	for _, flag := range tableNames {
		names := r.names(flag)
		if len(names) == 0 {
			continue
		}
		w, err := r.create(tableKinds[flag], names...)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, pipelines.Output{Content: pipelines.Content(flag), To: w})
	}
	return outputs, nil
}

// pageContents are the tables that the page of --html is made from. It reads
// their text, so it is the page that report makes of their files.
var pageContents = []pipelines.Content{pipelines.KrakenReport, pipelines.AbundanceTable, pipelines.PresenceTable, pipelines.SummaryJSON}

func wantsPage(c *cli.Context) bool { return len(paths(c, "html")) > 0 }

// A samplePage is the --html of one sample. Without that flag, it is zero and does nothing.
type samplePage struct {
	to     io.Writer
	tables []pipelines.Output
	texts  []bytes.Buffer // There is one for each of tables.
}

func (r *run) createPage() (p samplePage, err error) {
	if !wantsPage(r.flags) {
		return p, nil
	}
	p.texts = make([]bytes.Buffer, len(pageContents))
	for i, content := range pageContents {
		p.tables = append(p.tables, pipelines.Output{Content: content, To: &p.texts[i]})
	}
	p.to, err = r.create(pageKind, r.names("html")...)
	return p, err
}

// write also adds the sample to study, unless that is nil.
func (p samplePage) write(sample string, study *reporting.HTMLPage) error {
	if p.to == nil {
		return nil
	}
	if study != nil {
		if err := p.addTo(study, sample); err != nil {
			return err
		}
	}
	var page reporting.HTMLPage
	if err := p.addTo(&page, sample); err != nil {
		return err
	}
	return page.Render(p.to)
}

func (p samplePage) addTo(page *reporting.HTMLPage, sample string) error {
	for i, table := range p.tables {
		if err := page.Add(sample+"."+string(table.Content), bytes.NewReader(p.texts[i].Bytes())); err != nil {
			return err
		}
	}
	return nil
}

// A studyPage is the --html of all the samples of a sheet. Without that flag, its page is nil.
type studyPage struct {
	to   io.Writer
	page *reporting.HTMLPage
	taxa bytes.Buffer // The table of taxa by sample gives the samples their order.
}

func createStudyPage(c *cli.Context, out *outputs) (*studyPage, error) {
	if !wantsPage(c) {
		return &studyPage{}, nil
	}
	var files pathList
	for _, name := range paths(c, "html") {
		files.add(filepath.Join(c.String("outdir"), name))
	}
	to, err := out.create(pageKind, files...)
	return &studyPage{to: to, page: &reporting.HTMLPage{}}, err
}

func (s *studyPage) write() error {
	if s.page == nil {
		return nil
	}
	if err := s.page.Add(sampleTableName, &s.taxa); err != nil {
		return err
	}
	return s.page.Render(s.to)
}
