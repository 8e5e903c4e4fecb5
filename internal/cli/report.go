package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) reportCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "report",
		Usage:     "show a run's outputs as one HTML page",
		UsageText: "dawgma report FILE... [flags]",
		Description: `FILEs are any of the rows of classify, ms and mems and the files of --report,
--abundance and --summary, in any order, plain or compressed; - is stdin.
The page needs no network and no other file.

   dawgma classify -x refs.dawg reads.fq --report s.report --summary s.json -o calls.tsv
   dawgma report -o s.html s.report s.json calls.tsv
   dawgma ms -x refs.dawg reads.fq | dawgma report -o read7.html --read read7 -`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "read", Usage: "plot the matching statistics of the read `ID`; repeatable", DefaultText: "the first four"},
			&cli.StringFlag{Name: "title", Usage: "head the page with `TEXT`", DefaultText: "the summary's sample"},
		},
		Action: s.report,
	})
}

func (s *session) report(c *cli.Context) error {
	paths := c.Args().Slice()
	if len(paths) == 0 {
		return misuse("report needs at least one output of classify, ms or mems")
	}
	for _, path := range paths {
		if err := infile.Check(path); err != nil {
			return err
		}
	}
	out := s.newOutputs(paths)
	page, err := out.create(c.String("output"))
	if err != nil {
		return err
	}
	options := reporting.HTMLOptions{Title: c.String("title"), ReadIDs: c.StringSlice("read")}
	if err := reporting.WriteHTML(page, paths, options); err != nil {
		return err
	}
	return out.Commit()
}
