package cli

import (
	"encoding/json"
	"path/filepath"

	"github.com/urfave/cli/v2"
	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/pipelines"
	"github.com/dawgma/dawgma/refindex"
)

// listCommand lets the workflows read tables exactly as dawgma does.
func (s *session) listCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "list",
		Hidden:    true,
		Usage:     "print the samples of a sheet and the files of a manifest as JSON, with absolute paths",
		UsageText: "dawgma list [--samples SHEET] [--manifest TABLE]",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "samples", Usage: "list the reads of each sample in `SHEET`", TakesFile: true},
			&cli.StringFlag{Name: "manifest", Usage: "list the FASTA files in `TABLE`", TakesFile: true},
		},
		Action: s.list,
	})
}

func (s *session) list(c *cli.Context) error {
	if c.Args().Present() || !c.IsSet("samples") && !c.IsSet("manifest") {
		return misuse("list takes --samples or --manifest")
	}
	var listing struct {
		Samples    map[string][]string `json:"samples,omitempty"`
		References []string            `json:"references,omitempty"`
	}
	// Paths may start with "..", which leads out of the physical folder.
	workingDir, err := unix.Getwd()
	if err != nil {
		return err
	}
	inputs := []string{c.String("samples"), c.String("manifest")}
	add := func(list []string, path string) []string {
		if inputs = append(inputs, path); !filepath.IsAbs(path) {
			path = filepath.Join(workingDir, path)
		}
		return append(list, path)
	}
	if c.IsSet("samples") {
		sheet, err := pipelines.ReadSheet(c.String("samples"))
		if err != nil {
			return err
		}
		listing.Samples = map[string][]string{}
		for _, sample := range sheet {
			if listing.Samples[sample.Name] = add(nil, sample.Reads1); sample.Reads2 != "" {
				listing.Samples[sample.Name] = add(listing.Samples[sample.Name], sample.Reads2)
			}
		}
	}
	if c.IsSet("manifest") {
		// Genome names are left to the build, which knows whether records give them.
		set, err := refindex.FindReferences(refindex.Sources{Manifests: []string{c.String("manifest")}, PerRecord: true})
		if err != nil {
			return err
		}
		for _, path := range set.SequenceFiles() {
			listing.References = add(listing.References, path)
		}
	}
	out := s.newOutputs(inputs)
	file, err := out.create(c.String("output"))
	if err != nil {
		return err
	}
	if err := json.NewEncoder(file).Encode(listing); err != nil {
		return err
	}
	return out.Commit()
}
