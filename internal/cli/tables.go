package cli

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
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
		pathFlag("abundance", category, "write the abundances of genomes and species to `FILE`"),
		&cli.StringSliceFlag{Name: "abundance-rank", Category: category, Usage: "add rows for the taxa of `RANK`, such as genus, to --abundance"},
		pathFlag("cami", category, "write the abundances as a CAMI profile to `FILE`"),
		pathFlag("mpa", category, "write the abundances as a MetaPhlAn profile to `FILE`"),
		pathFlag("krona", category, "write the abundances as Krona text to `FILE`"),
		pathFlag("presence", category, "write which species and genomes are present to `FILE`"),
		&cli.BoolFlag{Name: "present-only", Category: category, Value: true, Usage: "give shares only to what is present, as by default; =false gives them to all that has reads"},
		ampliconFlag(category),
		pathFlag("html", category, "write a page of what is present and how abundant to `FILE`"),
		pathFlag("summary", category, "write the version, parameters, counts and timing as JSON to `FILE`"),
		&cli.StringFlag{Name: "sample-name", Category: category, Usage: "call the sample `NAME` in those files", DefaultText: "from the first input"},
	}
}

func ampliconFlag(category string) cli.Flag {
	return &cli.BoolFlag{Name: "amplicon", Category: category, Usage: "the reads are of marker genes or tiled amplicons, or with =false are not; by default, they tell"}
}

// judgingOf returns the options of the sample's model.
func judgingOf(c *cli.Context) classify.SampleOptions {
	return classify.SampleOptions{
		Amplicon: c.Bool("amplicon"), NotAmplicon: c.IsSet("amplicon") && !c.Bool("amplicon") && !c.IsSet("partial"),
		KeepsAbsent: c.IsSet("present-only") && !c.Bool("present-only") && !c.IsSet("partial"),
	}
}

// wantsComposition reports whether any output is a view of the sample's model.
func wantsComposition(c *cli.Context) bool {
	return c.IsSet("presence") || slices.ContainsFunc(estimateNames, c.IsSet)
}

func checkTableFlags(c *cli.Context) error {
	switch {
	case c.IsSet("present-only") && c.Bool("present-only") && !slices.ContainsFunc(estimateNames, c.IsSet):
		return misuse("--present-only goes with --abundance, --cami, --mpa, --krona or --html")
	case c.Bool("amplicon") && c.IsSet("partial"):
		return misuse("--amplicon cannot be used with --partial: give it to merge")
	case c.Bool("amplicon") && !wantsComposition(c) && !c.IsSet("taxon"):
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
	if filepath.Base(firstInput) == "." {
		firstInput, _ = filepath.Abs(firstInput)
	}
	name := baseName(firstInput)
	for seqio.KindOf(name) != seqio.Other && !seqio.IsCompressedName(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// baseName returns a file's name without the extension of any compression, and
// then without each of the given ones in turn.
func baseName(path string, extensions ...string) string {
	if path == "-" {
		return "stdin"
	}
	name := seqio.WithoutCompression(filepath.Base(path))
	for _, extension := range extensions {
		name = strings.TrimSuffix(name, extension)
	}
	return name
}

// createTables makes those that the flags ask for.
func (r *run) createTables(create func(outputKind, ...string) (io.Writer, error)) ([]pipelines.Output, error) {
	var outputs []pipelines.Output
	for _, flag := range tableNames {
		names := r.names(flag)
		if len(names) == 0 {
			continue
		}
		w, err := create(tableKinds[flag], r.pathsOf(names)...)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, pipelines.Output{Content: pipelines.Content(flag), To: w})
	}
	return outputs, nil
}
