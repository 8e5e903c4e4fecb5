package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) reportCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "report",
		Usage:     "show the outputs of one sample, or of many, as one HTML page",
		UsageText: "dawgma report FILE|DIR... [flags]",
		Description: `FILEs are any of the rows of classify, ms and mems and the files of --report,
--abundance, --presence and --summary, in any order, plain or compressed; - is
stdin. The files of many samples are grouped by their names, and compared. A
DIR stands for the outputs in it, such as those of --outdir with its taxa.tsv.
The page needs no network and no other file.

   dawgma classify -x refs.dawg reads.fq --report s.report --summary s.json -o calls.tsv
   dawgma report -o s.html s.report s.json calls.tsv
   dawgma report -o study.html results/
   dawgma ms -x refs.dawg reads.fq | dawgma report -o read7.html --read read7 -`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "read", Usage: "plot the matching statistics of the read `ID`; repeatable", DefaultText: "the first four"},
			&cli.StringFlag{Name: "title", Usage: "head the page with `TEXT`", DefaultText: "the summary's sample"},
		},
		Action: s.report,
	})
}

func (s *session) report(c *cli.Context) error {
	if !c.Args().Present() {
		return misuse("report needs at least one output of classify, ms or mems")
	}
	paths, err := reporting.HTMLInputs(c.Args().Slice())
	if err != nil {
		return err
	}
	out := s.newOutputs(paths)
	page, err := out.createMain(pageKind)
	if err != nil {
		return err
	}
	options := reporting.HTMLOptions{Title: c.String("title"), ReadIDs: c.StringSlice("read")}
	if err := reporting.WriteHTML(page, paths, options); err != nil {
		return err
	}
	return out.commit()
}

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
	kind, write := taxaKind, table.Write
	if isBIOM {
		kind, write = biomKind, table.WriteBIOM
	}
	out := s.newOutputs(reports)
	file, err := out.createMain(kind)
	if err != nil {
		return err
	}
	for i, path := range reports {
		if err := addReport(&table, names[i], path); err != nil {
			return err
		}
	}
	if err := write(file); err != nil {
		return err
	}
	return out.commit()
}

func wantsBIOM(c *cli.Context) (bool, error) {
	if !c.IsSet("format") {
		return strings.HasSuffix(strings.ToLower(baseName(c.String("output"))), ".biom"), nil
	}
	_, err := choice(c, "format", "tsv", "biom")
	return c.String("format") == "biom", err
}

func addReport(table *reporting.ReportTable, name, path string) error {
	report, err := infile.OpenText(path)
	if err != nil {
		return err
	}
	defer func() { _ = report.Close() }() // It was only read.
	if err := table.Add(name, report); err != nil {
		return fmt.Errorf("%s: %w", report.Name(), err)
	}
	return nil
}
