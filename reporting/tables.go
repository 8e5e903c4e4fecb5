package reporting

import (
	"fmt"
	"io"

	"github.com/dawgma/dawgma/classify"
)

// A Sample is all that the tables of one sample can draw on.
type Sample struct {
	Name              string
	Reads, Classified int
	Counts            *classify.Counts
	// Composition and Summary may be nil, unless a table shows them.
	Composition *classify.Composition
	Summary     *Summary
	// KeepsAbsent says that the composition was made with classify.SampleOptions.KeepsAbsent.
	KeepsAbsent bool
	// Warn is told why a table has no rows.
	Warn func(message string)
}

// WriteTable writes the table that the flag of classify with the given name asks for.
func (f *Formatter) WriteTable(w io.Writer, name string, s *Sample) error {
	switch name {
	case "report":
		return f.writeKrakenReport(w, s.Counts)
	case "abundance":
		return f.writeAbundances(w, s)
	case "cami":
		return f.writeCAMI(w, s)
	case "mpa":
		return f.writeMPA(w, s)
	case "krona":
		return f.writeKrona(w, s)
	case "presence":
		return f.writePresence(w, s.Composition)
	case "summary":
		summary := *s.Summary
		if s.Composition != nil {
			summary.Tracks = leadingTracks(s.Composition, f.taxa)
		}
		return writeSummary(w, &summary)
	}
	return fmt.Errorf("no table is called %q", name)
}
