package pipelines

import (
	"math"
	"slices"
	"time"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting"
)

// needsAbundances has an entry for each table.
var needsAbundances = map[Content]bool{
	KrakenReport: false, PresenceTable: false, SummaryJSON: false,
	AbundanceTable: true, CAMIProfile: true, MPAProfile: true, KronaText: true,
}

func (c *classifyJob) wants(content Content) bool {
	return slices.ContainsFunc(c.options.Outputs, func(o Output) bool { return o.Content == content })
}

func (c *classifyJob) wantsAbundances() bool {
	return slices.ContainsFunc(c.options.Outputs, func(o Output) bool { return needsAbundances[o.Content] })
}

// writeTables writes the tables in the order in which they were asked for.
func (c *classifyJob) writeTables() error {
	sample := &reporting.Sample{
		Name: c.options.Sample, Reads: c.totals.Reads, Classified: c.classified, Counts: c.counts,
		Composition: c.composition, KeepsAbsent: c.options.Judging.KeepsAbsent, Warn: c.warn,
	}
	if c.wantsAbundances() {
		c.unexplained = int(math.Round(sample.Unexplained()))
	}
	if c.wants(SummaryJSON) {
		sample.Summary = c.summary()
	}
	for _, output := range c.options.Outputs {
		if _, isTable := needsAbundances[output.Content]; !isTable {
			continue
		}
		if err := c.formatter.WriteTable(output.To, string(output.Content), sample); err != nil {
			return err
		}
	}
	return nil
}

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
	s := &reporting.Summary{Version: c.options.Version, Sample: c.options.Sample, Inputs: infile.WithoutFolders(c.inputNames)}
	s.Parameters.MinLength = c.parameters.MinLength
	s.Parameters.MinQuality = c.parameters.MinQuality
	s.Parameters.Margin = c.parameters.Margin
	s.Parameters.Paired = c.parameters.Paired
	s.Parameters.Threads = c.threads
	s.Confidence = c.options.Rule.Confidence
	s.PresentOnly = c.wantsAbundances() && !c.options.Judging.KeepsAbsent
	s.Exhaustive = c.options.Exhaustive
	s.Unexplained = c.unexplained
	if c.composition != nil {
		s.Amplicon, s.ErrorRate = c.composition.Amplicon, math.Round(c.composition.ErrorRate*1e6)/1e6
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
