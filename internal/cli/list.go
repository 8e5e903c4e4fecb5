package cli

import (
	"encoding/json"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/internal/fileio/inputs"
	"github.com/dawgma/dawgma/refindex"
)

// listCommand is a hidden command for the Snakemake and Nextflow workflows, so that they parse sheets and manifests
// exactly as dawgma does.
func (s *session) listCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "list",
		Hidden:    true,
		Usage:     "print the samples of a sheet and the files of a manifest as JSON, with absolute paths",
		UsageText: "dawgma list [--samples SHEET] [--manifest TABLE]",
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "samples", Usage: "list the reads of each sample in `SHEET`", TakesFile: true, KeepSpace: true},
			&cli.StringSliceFlag{Name: "manifest", Usage: "list the FASTA files in `TABLE`", TakesFile: true, KeepSpace: true},
		},
		Action: s.list,
	})
}

// A listedSample is one sample of a sheet. Paired says that its second mates have files of their own.
type listedSample struct {
	Name   string   `json:"sample"`
	Paired bool     `json:"paired"`
	Reads1 []string `json:"reads_1"`
	Reads2 []string `json:"reads_2"`
	// Singles are the reads without mates of a sample that is paired.
	Singles []string `json:"singles,omitempty"`
	Control bool     `json:"control,omitempty"`
}

func (s *session) list(c *cli.Context) error {
	if c.Args().Present() || !c.IsSet("samples") && !c.IsSet("manifest") {
		return misuse("list takes --samples or --manifest")
	}
	var listing struct {
		Sheet      []listedSample `json:"sheet,omitempty"`
		References []string       `json:"references,omitempty"`
	}
	// os.Getwd may return a path through a symbolic link, and joining ".." to that would lead to the wrong folder.
	workingDir, err := unix.Getwd()
	if err != nil {
		return err
	}
	read := slices.Concat(paths(c, "samples"), paths(c, "manifest"))
	add := func(list []string, path string) []string {
		read = append(read, path)
		if !filepath.IsAbs(path) {
			path = filepath.Join(workingDir, path)
		}
		return append(list, path)
	}
	if c.IsSet("samples") {
		sheet, err := inputs.ReadSheets(paths(c, "samples"), false, s.warn)
		if err != nil {
			return err
		}
		for _, sample := range sheet {
			entry := listedSample{Name: sample.Name, Paired: len(sample.MatePaths) > 0, Reads2: []string{}, Control: sample.IsControl}
			for _, path := range sample.Paths {
				entry.Reads1 = add(entry.Reads1, path)
			}
			for _, path := range sample.MatePaths {
				entry.Reads2 = add(entry.Reads2, path)
			}
			for _, path := range sample.SinglePaths {
				entry.Singles = add(entry.Singles, path)
			}
			listing.Sheet = append(listing.Sheet, entry)
		}
	}
	if c.IsSet("manifest") {
		// PerRecord skips the check that the files have different names. That is left to the build, which knows whether
		// the files or their records name the genomes.
		set, err := refindex.FindReferences(refindex.Sources{Manifests: paths(c, "manifest"), PerRecord: true})
		if err != nil {
			return err
		}
		for _, path := range set.SequenceFiles {
			listing.References = add(listing.References, path)
		}
	}
	out := s.newOutputs(read)
	file, err := out.createMain(listingKind)
	if err != nil {
		return err
	}
	if err := json.NewEncoder(file).Encode(listing); err != nil {
		return err
	}
	return out.commit()
}
