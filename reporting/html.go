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

// WriteHTML shows the outputs of classify, ms and mems as one page, which needs
// no network, script or other file. The files may be compressed and in any
// order, and "-" is standard input.
func WriteHTML(w io.Writer, paths []string, options HTMLOptions) error {
	report := htmlreport.New(options.ReadIDs)
	for _, path := range paths {
		if err := report.AddFile(path); err != nil {
			return err
		}
	}
	return report.Write(w, options.Title)
}
