package cli

import (
	"bytes"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// pageContents are the tables that the page of --html is made from. It reads
// their text, so it is the page that report makes of their files.
var pageContents = []pipelines.Content{pipelines.KrakenReport, pipelines.AbundanceTable, pipelines.PresenceTable, pipelines.SummaryJSON}

func wantsPage(c *cli.Context) bool { return len(paths(c, "html")) > 0 }

// pageTables are those of one sample. There are none without --html.
type pageTables struct {
	tables []pipelines.Output
	texts  []bytes.Buffer // There is one for each of tables.
}

// A studyPage is the --html of one sample or more. It is nil without that flag, and then does nothing.
type studyPage struct {
	to      io.Writer
	page    reporting.HTMLPage
	samples int
	taxa    reporting.SampleTable // It gives the samples their order.
}

func createStudyPage(c *cli.Context, out *outputs) (*studyPage, error) {
	var files pathList
	for _, name := range paths(c, "html") {
		if c.IsSet("outdir") {
			name = filepath.Join(c.String("outdir"), name)
		}
		files.add(name)
	}
	if len(files) == 0 {
		return nil, nil
	}
	to, err := out.create(pageKind, files...)
	return &studyPage{to: to}, err
}

// createPage returns the page of a run's own sample.
func (r *run) createPage() (*studyPage, error) {
	if !wantsPage(r.flags) {
		return nil, nil
	}
	to, err := r.create(pageKind, r.names("html")...)
	return &studyPage{to: to}, err
}

func (s *studyPage) newSample() (p pageTables) {
	if s == nil {
		return p
	}
	p.texts = make([]bytes.Buffer, len(pageContents))
	for i, content := range pageContents {
		p.tables = append(p.tables, pipelines.Output{Content: content, To: &p.texts[i]})
	}
	return p
}

func (s *studyPage) add(sample string, p pageTables, counts *classify.Counts) error {
	if s == nil {
		return nil
	}
	s.samples++
	s.taxa.Add(sample, counts)
	for i, table := range p.tables {
		if err := s.page.Add(sample+"."+string(table.Content), bytes.NewReader(p.texts[i].Bytes())); err != nil {
			return err
		}
	}
	return nil
}

func (s *studyPage) write(index *refindex.Index) error {
	if s == nil {
		return nil
	}
	if s.samples > 1 {
		var taxa bytes.Buffer
		if err := s.taxa.Write(&taxa, index.Catalog()); err != nil {
			return err
		}
		if err := s.page.Add(sampleTableName, &taxa); err != nil {
			return err
		}
	}
	return s.page.Render(s.to)
}
