package cli

import (
	"io"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/reporting"
)

// tableNames are the flags of the outputs that sum up a sample.
var tableNames = []string{"report", "abundance", "cami", "krona", "summary"}

func tableFlags() []cli.Flag {
	const category = "Tables for the whole sample"
	return []cli.Flag{
		&cli.StringFlag{Name: "report", Category: category, Usage: "write a Kraken report to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "abundance", Category: category, Usage: "write the estimated reads and shares of genomes and species to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "cami", Category: category, Usage: "write those estimates as a CAMI profile to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "krona", Category: category, Usage: "write those estimates as Krona text to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "summary", Category: category, Usage: "write the version, parameters, counts and timing as JSON to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "sample-name", Category: category, Usage: "call the sample `NAME` in those files", DefaultText: "from the first input"},
	}
}

func sampleName(c *cli.Context, inputs []string) string {
	if name := c.String("sample-name"); name != "" {
		return name
	}
	if inputs[0] == "-" {
		return "stdin"
	}
	name := filepath.Base(inputs[0])
	for _, extension := range []string{".gz", ".bgz", ".zst", ".xz", ".bz2", ".lz4", ".fastq", ".fq", ".fasta", ".fa", ".fna", ".bam"} {
		name = strings.TrimSuffix(name, extension)
	}
	return name
}

// tables has the writer of each table that is wanted, by flag.
type tables map[string]io.Writer

func (r *run) createTables(pathOf func(flag string) string) (tables, error) {
	t := tables{}
	for _, flag := range tableNames {
		if path := pathOf(flag); path != "" {
			var err error
			if t[flag], err = r.out.create(path); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

func (t tables) needAbundances() bool {
	return t["abundance"] != nil || t["cami"] != nil || t["krona"] != nil
}

func (t tables) write(r *run, sample string, totals pipelines.Totals, profile *classify.Profile) error {
	if len(t) == 0 {
		return nil
	}
	f, abundances := reporting.NewFormatter(r.Index), profile.Abundances()
	writers := map[string]func(io.Writer) error{
		"report":    func(w io.Writer) error { return f.WriteKrakenReport(w, profile) },
		"abundance": func(w io.Writer) error { return f.WriteAbundances(w, abundances) },
		"cami":      func(w io.Writer) error { return f.WriteCAMI(w, sample, abundances) },
		"krona":     func(w io.Writer) error { return f.WriteKrona(w, profile.Unclassified(), abundances) },
		"summary":   func(w io.Writer) error { return reporting.WriteSummary(w, r.summary(sample, totals, profile)) },
	}
	for _, flag := range tableNames {
		if t[flag] != nil {
			if err := writers[flag](t[flag]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) summary(sample string, totals pipelines.Totals, profile *classify.Profile) *reporting.Summary {
	s, set := &reporting.Summary{Version: Version(), Sample: sample, Inputs: r.inputs}, shards.Of(r.Index)
	p := &s.Parameters
	p.MinLength, p.MinQuality, p.Margin = r.Parameters.MinLength, r.Parameters.MinQuality, r.Parameters.Margin
	p.Paired, p.Threads = r.Parameters.Paired, r.Threads
	s.Index.Checksum, s.Index.Shards, s.Index.Genomes = r.Index.Checksum(), len(set.Members), len(set.Genomes)
	s.Counts.Reads, s.Counts.Bases = totals.Reads, totals.Bases
	s.Counts.Classified, s.Counts.Unclassified = totals.Reads-profile.Unclassified(), profile.Unclassified()
	running := max(time.Since(r.began), time.Microsecond)
	s.Timing.LoadSeconds, s.Timing.RunSeconds = float64(r.loading.Microseconds())/1e6, float64(running.Microseconds())/1e6
	s.Timing.ReadsPerSecond = math.Round(float64(totals.Reads) / running.Seconds())
	return s
}
