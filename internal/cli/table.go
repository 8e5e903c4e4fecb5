package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) tableCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "table",
		Usage:     "join Kraken reports into a table of taxa by sample",
		UsageText: "dawgma table REPORT... [flags]",
		Description: `The table is the taxa.tsv of "classify --samples", for samples that were run apart.

   dawgma table -o taxa.tsv results/*.report.txt
   dawgma table -o taxa.biom results/*.report.txt
   dawgma table --name gut --name skin 1.report 2.report`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "name", Usage: "head a report's column with `NAME`; one for each report, in order", DefaultText: "from the file", KeepSpace: true},
			&cli.StringFlag{Name: "format", Usage: "write `FORMAT`: tsv or biom", DefaultText: "biom if the output ends in .biom"},
		},
		Action: s.table,
	})
}

func (s *session) table(c *cli.Context) error {
	reports, names := c.Args().Slice(), c.StringSlice("name")
	if len(reports) == 0 {
		return misuse("table needs the Kraken report of each sample")
	}
	if !c.IsSet("name") {
		for _, path := range reports {
			names = append(names, baseName(path, ".txt", ".tsv", ".report", ".kreport", ".kreport2", ".k2report"))
		}
	}
	if len(names) != len(reports) {
		return misuse("give --name once for each of the %d reports, or not at all", len(reports))
	}
	isBIOM, err := wantsBIOM(c)
	if err != nil {
		return err
	}
	var table reporting.ReportTable
	format, write := textFormat, table.Write
	if isBIOM {
		format, write = biomFormat, table.WriteBIOM
	}
	out := s.newOutputs(reports)
	file, err := out.createAs(format, c.String("output"))
	if err != nil {
		return err
	}
	for i, path := range reports {
		if err := s.addReport(&table, names[i], path); err != nil {
			return err
		}
	}
	if err := write(file); err != nil {
		return err
	}
	return out.Commit()
}

func wantsBIOM(c *cli.Context) (bool, error) {
	if !c.IsSet("format") {
		return strings.HasSuffix(strings.ToLower(baseName(c.String("output"))), ".biom"), nil
	}
	_, err := choice(c, "format", "tsv", "biom")
	return c.String("format") == "biom", err
}

func (s *session) addReport(table *reporting.ReportTable, name, path string) error {
	report, err := infile.OpenWith(path, infile.Options{Text: true, Warn: s.warn})
	if err != nil {
		return err
	}
	defer func() { _ = report.Close() }() // It was only read.
	if err := table.Add(name, report); err != nil {
		return fmt.Errorf("%s: %w", report.Name(), err)
	}
	return nil
}
