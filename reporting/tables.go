package reporting

import (
	"fmt"
	"io"

	"github.com/dawgma/dawgma/classify"
)

// A Sample is all that the tables of one sample can draw on.
type Sample struct {
	Name    string
	Profile *classify.Profile
	// Abundances, Presence and Summary may be nil, unless a table shows them.
	Abundances []classify.Abundance
	Presence   *classify.Presence
	Summary    *Summary
	// Unexplained is nil unless the abundances are from Presence.Limit.
	Unexplained *classify.Abundance
	// Warn is told why a table has no rows.
	Warn func(message string)
}

// WriteTable writes the table that the flag of classify with the given name asks for.
func (f *Formatter) WriteTable(w io.Writer, name string, s *Sample) error {
	switch name {
	case "report":
		return f.writeKrakenReport(w, s.Profile)
	case "abundance":
		return f.writeAbundances(w, s.Abundances, s.Unexplained)
	case "cami":
		if warning := f.camiWarning(s.Abundances, s.Unexplained); warning != "" {
			s.Warn(warning)
		}
		return f.writeCAMI(w, s.Name, s.Abundances)
	case "mpa":
		return f.writeMPA(w, s.Name, s.Abundances)
	case "krona":
		_, _, unclassified := s.Profile.Reads()
		return f.writeKrona(w, unclassified, s.Abundances, s.Unexplained)
	case "presence":
		return f.writePresence(w, s.Presence)
	case "summary":
		summary := *s.Summary
		if s.Presence != nil {
			summary.Tracks = leadingTracks(s.Presence, f.taxa)
		}
		return writeSummary(w, &summary)
	}
	return fmt.Errorf("no table is called %q", name)
}
