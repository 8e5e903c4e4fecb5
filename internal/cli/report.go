package cli

import (
	"github.com/urfave/cli/v2"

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
	page, err := out.createAs(htmlFormat, c.String("output"))
	if err != nil {
		return err
	}
	options := reporting.HTMLOptions{Title: c.String("title"), ReadIDs: c.StringSlice("read")}
	if err := reporting.WriteHTML(page, paths, options); err != nil {
		return err
	}
	return out.Commit()
}
