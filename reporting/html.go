package reporting

import (
	"io"

	"github.com/dawgma/dawgma/reporting/internal/htmlreport"
)

// HTMLOptions are the settings of WriteHTML. The zero value gives the defaults.
type HTMLOptions struct {
	// Title heads the page. The default is the sample's name, if that is known.
	Title string
	// ReadIDs are the reads whose matching statistics are plotted. The default
	// is the first four.
	ReadIDs []string
}

// An HTMLPage is WriteHTML for outputs that are not in files. Its zero value is
// empty. After an error it must be discarded.
type HTMLPage struct{ report htmlreport.Report }

// Add reads an output that is not compressed, and keeps only what the page shows. name is used as a file's name would
// be, to tell which sample the output belongs to.
func (p *HTMLPage) Add(name string, output io.Reader) error { return p.report.Add(name, output) }

// Render writes the page.
func (p *HTMLPage) Render(w io.Writer) error { return p.report.Write(w, "") }

// HTMLInputs returns the files that WriteHTML reads for paths, so that a caller
// can avoid writing over one. It fails if one of them cannot be read.
func HTMLInputs(paths []string) ([]string, error) { return htmlreport.Files(paths) }

// WriteHTML shows the outputs of classify, ms and mems as one page, which needs
// no network, script or other file. The files may be compressed and in any
// order, "-" is standard input, and a folder stands for the outputs in it. Two
// files of one kind are of different samples, which the page then compares.
func WriteHTML(w io.Writer, paths []string, options HTMLOptions) error {
	files, err := HTMLInputs(paths)
	if err != nil {
		return err
	}
	report := htmlreport.New(options.ReadIDs)
	for _, path := range files {
		if err := report.AddFile(path); err != nil {
			return err
		}
	}
	return report.Write(w, options.Title)
}
