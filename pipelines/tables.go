package pipelines

import (
	"io"
	"math"
	"slices"
	"time"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/reporting"
)

// maxTracks keeps a summary within some tens of kilobytes.
const maxTracks = 100

// A finishedSample is all that a table can draw on.
type finishedSample struct {
	*classifyJob
	abundances []classify.Abundance // They are estimated only if a table needs them.
	leftOut    *classify.Abundance  // It is nil unless they are limited to what is present.
}

// tables has the way to write each table.
var tables = map[Content]struct {
	needsAbundances bool
	write           func(io.Writer, *finishedSample) error
}{
	KrakenReport: {false, func(w io.Writer, s *finishedSample) error {
		return s.formatter.WriteKrakenReport(w, s.profile)
	}},
	AbundanceTable: {true, func(w io.Writer, s *finishedSample) error {
		return s.formatter.WriteAbundances(w, s.abundances, s.leftOut)
	}},
	CAMIProfile: {true, func(w io.Writer, s *finishedSample) error {
		return s.formatter.WriteCAMI(w, s.options.Sample, s.abundances)
	}},
	MPAProfile: {true, func(w io.Writer, s *finishedSample) error {
		return s.formatter.WriteMPA(w, s.options.Sample, s.abundances)
	}},
	KronaText: {true, func(w io.Writer, s *finishedSample) error {
		return s.formatter.WriteKrona(w, s.totals.Reads-s.classified, s.abundances, s.leftOut)
	}},
	PresenceTable: {false, func(w io.Writer, s *finishedSample) error {
		return s.formatter.WritePresence(w, s.presence)
	}},
	SummaryJSON: {false, func(w io.Writer, s *finishedSample) error {
		return reporting.WriteSummary(w, s.summary())
	}},
}

func (c *classifyJob) wants(content Content) bool {
	return slices.ContainsFunc(c.options.Outputs, func(o Output) bool { return o.Content == content })
}

func (c *classifyJob) needsAbundances() bool {
	return c.options.Abundances || c.tablesNeedAbundances()
}

func (c *classifyJob) tablesNeedAbundances() bool {
	return c.options.PresentOnly || slices.ContainsFunc(c.options.Outputs, func(o Output) bool { return tables[o.Content].needsAbundances })
}

// writeTables writes the tables in the order in which they were asked for.
func (c *classifyJob) writeTables() error {
	sample := &finishedSample{classifyJob: c}
	if c.tablesNeedAbundances() {
		sample.abundances = c.estimate()
	}
	if c.options.PresentOnly {
		sample.leftOut = &c.unexplained
	}
	for _, output := range c.options.Outputs {
		table, isTable := tables[output.Content]
		if !isTable {
			continue
		}
		if err := table.write(output.To, sample); err != nil {
			return err
		}
	}
	return nil
}

// estimate returns the abundances, and warns of what their tables will not show.
func (c *classifyJob) estimate() []classify.Abundance {
	abundances, converged := c.profile.Estimate()
	if !converged {
		c.warn("the estimate of abundances stopped before it had converged, so the shares of close relatives are only rough")
	}
	if c.options.PresentOnly {
		abundances, c.unexplained = c.presence.Limit(abundances)
	}
	switch {
	case !c.wants(CAMIProfile):
	case c.unexplained.Reads > 0 && !slices.ContainsFunc(abundances, func(a classify.Abundance) bool { return a.Reads > 0 }):
		c.warn("the CAMI profile is empty, since nothing is present")
	default:
		c.warn(c.formatter.CAMIWarning(abundances))
	}
	return abundances
}

func (c *classifyJob) unexplainedReads() int { return int(math.Round(c.unexplained.Reads)) }

// warn passes on a message, unless it is empty, after the name of the sample.
func (c *classifyJob) warn(message string) {
	if message == "" || c.options.Warn == nil {
		return
	}
	if c.options.Sample != "" {
		message = c.options.Sample + ": " + message
	}
	c.options.Warn(message)
}

func (c *classifyJob) summary() *reporting.Summary {
	s := &reporting.Summary{Version: c.options.Version, Sample: c.options.Sample, Inputs: reporting.WithoutFolders(c.inputNames)}
	s.Parameters.MinLength = c.parameters.MinLength
	s.Parameters.MinQuality = c.parameters.MinQuality
	s.Parameters.Margin = c.parameters.Margin
	s.Parameters.Paired = c.parameters.Paired
	s.Parameters.Threads = c.threads
	s.Confidence = c.options.Rule.Confidence
	s.PresentOnly = c.options.PresentOnly
	s.Exhaustive = c.options.Exhaustive
	s.Amplicon = c.options.Amplicon
	s.Unexplained = c.unexplainedReads()
	if c.presence != nil {
		s.ErrorRate = math.Round(c.presence.ErrorRate*1e6) / 1e6
		s.Tracks = leadingTracks(c.presence, c.catalog.Tree.Nodes)
	}

	s.Index.Checksum = c.index.Checksum()
	s.Index.Shards = len(c.index.Shards())
	s.Index.Genomes = len(c.catalog.Genomes)

	s.Counts.Reads = c.totals.Reads
	s.Counts.Bases = c.totals.Bases
	s.Counts.Classified = c.classified
	s.Counts.Unclassified = c.totals.Reads - c.classified

	running := max(time.Since(c.began), time.Microsecond)
	s.Timing.LoadSeconds = float64(c.options.LoadTime.Microseconds()) / 1e6
	s.Timing.RunSeconds = float64(running.Microseconds()) / 1e6
	s.Timing.ReadsPerSecond = math.Round(float64(c.totals.Reads) / running.Seconds())
	return s
}

// leadingTracks returns the tracks of the species with the most reads.
func leadingTracks(presence *classify.Presence, taxa []taxonomy.Node) (tracks []reporting.Track) {
	for _, species := range presence.Species {
		if reads := presence.Tracks[species.Taxon]; len(reads) > 0 && len(tracks) < maxTracks {
			taxon := taxa[species.Taxon]
			tracks = append(tracks, reporting.Track{Taxid: taxon.ID, Name: taxon.Name, Reads: reads})
		}
	}
	return tracks
}
