package pipelines

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting"
)

// needsAbundances says whether a table shows estimated abundances. Its keys are all the contents that are tables.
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

// sumUp returns the result of the batches that are done. No worker may be at work.
func (c *classifyJob) sumUp() (r Result, err error) {
	r.Counts, r.Host = classify.NewCounts(c.catalog), Totals{int(c.readStats.hostReads.Load()), int(c.readStats.hostBases.Load())}
	if c.writesPartial() {
		r.Totals = c.totals
		return r, nil
	}
	for _, w := range c.workers {
		r.Counts.Merge(w.counts)
		r.Reads, r.Bases = r.Reads+w.counted.Reads, r.Bases+w.counted.Bases
	}
	r.Classified = r.Reads - r.Counts.Unclassified()
	if c.needsComposition() {
		if r.Composition, err = c.classifier.Composition(c.options.Judging); err != nil {
			return r, err
		}
	}
	if c.wantsAbundances() {
		r.Unexplained = int(math.Round(c.sampleOf(r).Unexplained()))
	}
	r.Summary = c.summary(r)
	return r, nil
}

func (c *classifyJob) warnOfRoughShares() {
	switch {
	case c.writesPartial() || !c.needsComposition():
	case !c.classifier.Rule.Traces && (c.wantsAbundances() || c.options.Composition):
		c.warn("nothing tells what is present, in an index of such long matches or in partial results without --for-presence, so all that has reads has a share, and those of strains are only rough")
	case !c.classifier.HasIndex() && c.isMerge():
		c.warn("the shares of strains are only rough, since the shards cannot be read: give them with -x, and repeat any second round that an earlier release made")
	}
}

func (c *classifyJob) warnOfCrowdedSpecies() {
	if c.result.Composition == nil || !c.classifier.HasIndex() {
		return
	}
	for _, species := range c.result.Composition.Species {
		if len(species.Strains) == classify.MostStrains {
			c.warn(fmt.Sprintf("%s has the limit of %d strains in the sample %q: any further ones are counted with those", species.Name, classify.MostStrains, c.options.Sample))
		}
	}
}

func (c *classifyJob) sampleOf(r Result) *reporting.Sample {
	return &reporting.Sample{
		Name: c.options.Sample, Reads: r.Reads, Classified: r.Classified, Counts: r.Counts,
		Composition: r.Composition, Summary: r.Summary, KeepsAbsent: c.options.Judging.KeepsAbsent,
	}
}

// writeTables writes the outputs that are tables, in order, and skips the others.
func (c *classifyJob) writeTables(outputs []Output, r Result, warn func(message string)) error {
	sample := c.sampleOf(r)
	sample.Warn = warn
	for _, output := range outputs {
		if _, isTable := needsAbundances[output.Content]; !isTable {
			continue
		}
		if !c.wants(output.Content) {
			return fmt.Errorf("the run was not asked for the table %q", output.Content)
		}
		if err := c.formatter.WriteTable(output.To, string(output.Content), sample); err != nil {
			return err
		}
	}
	return nil
}

// warn passes on a message, after the name of the sample.
func (c *classifyJob) warn(message string) {
	if c.options.Warn == nil {
		return
	}
	if c.options.Sample != "" {
		message = c.options.Sample + ": " + message
	}
	c.options.Warn(message)
}

func (c *classifyJob) summary(r Result) *reporting.Summary {
	s := &reporting.Summary{Version: c.options.Version, Sample: c.options.Sample, Inputs: infile.WithoutFolders(c.inputNames)}
	s.Parameters.MinLength = c.parameters.MinLength
	s.Parameters.MinQuality = c.parameters.MinQuality
	s.Parameters.Margin = c.parameters.Margin
	s.Parameters.Paired = c.parameters.Paired || slices.ContainsFunc(c.workers, func(w *classifyWorker) bool { return w.sawPairs })
	s.Parameters.Threads = c.threads
	s.Confidence = c.options.Rule.Confidence
	s.PresentOnly = c.wantsAbundances() && !c.options.Judging.KeepsAbsent
	s.Exhaustive = c.options.Exhaustive
	s.Unexplained = r.Unexplained
	if r.Composition != nil {
		s.Amplicon, s.ErrorRate = r.Composition.Amplicon, math.Round(r.Composition.ErrorRate*1e6)/1e6
	}

	s.Index.Checksum = c.index.Checksum()
	s.Index.Shards = len(c.index.Shards())
	s.Index.Genomes = len(c.catalog.Genomes)

	s.Counts.Reads = r.Reads
	s.Counts.Bases = r.Bases
	s.Counts.Classified = r.Classified
	s.Counts.Unclassified = r.Reads - r.Classified
	if c.host != nil {
		s.Host = &reporting.HostSummary{Checksum: c.host.database.Checksum, Reads: r.Host.Reads, Bases: r.Host.Bases}
	}

	running := max(time.Since(c.began), time.Microsecond)
	s.Timing.LoadSeconds = float64(c.options.LoadTime.Microseconds()) / 1e6
	s.Timing.RunSeconds = float64(running.Microseconds()) / 1e6
	s.Timing.ReadsPerSecond = math.Round(float64(r.Reads) / running.Seconds())
	return s
}
