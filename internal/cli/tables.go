package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/pipelines"
)

// tableNames are the flags of the outputs that sum up a sample. Each is a pipelines.Content.
var tableNames = []string{"report", "abundance", "cami", "mpa", "krona", "presence", "summary"}

// estimateNames are the flags of the outputs that have abundances.
var estimateNames = []string{"abundance", "cami", "mpa", "krona", "html"}

func tableFlags() []cli.Flag {
	const category = "Tables for the whole sample"
	return []cli.Flag{
		pathFlag("report", category, "write a Kraken report to `FILE`"),
		pathFlag("abundance", category, "write the estimated reads and shares of genomes and species to `FILE`"),
		&cli.StringSliceFlag{Name: "abundance-rank", Category: category, Usage: "add rows for the taxa of `RANK`, such as genus, to --abundance"},
		pathFlag("cami", category, "write those estimates as a CAMI profile to `FILE`"),
		pathFlag("mpa", category, "write those estimates as a MetaPhlAn profile to `FILE`"),
		pathFlag("krona", category, "write those estimates as Krona text to `FILE`"),
		pathFlag("presence", category, "write which species and genomes are present, with their identity, to `FILE`"),
		&cli.BoolFlag{Name: "present-only", Category: category, Usage: "limit those estimates to what is present"},
		&cli.BoolFlag{Name: "amplicon", Category: category, Usage: "the reads are of marker genes or tiled amplicons: ignore breadth and genome length"},
		pathFlag("html", category, "write a page of what is present and how abundant to `FILE`, as report would"),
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
	return baseName(firstInput, ".fastq", ".fq", ".fasta", ".fa", ".fna", ".bam")
}

// baseName returns a file's name without the extension of any compression, and
// then without each of the given ones in turn.
func baseName(path string, extensions ...string) string {
	if path == "-" {
		return "stdin"
	}
	name := filepath.Base(path)
	for _, extension := range append([]string{".gz", ".bgz", ".bgzf", ".zst", ".zstd", ".xz", ".bz2", ".lz4"}, extensions...) {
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
		w, err := r.create(r.out.Create, names...)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, pipelines.Output{Content: pipelines.Content(flag), To: w})
	}
	return outputs, nil
}
