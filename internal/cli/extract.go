package cli

import (
	"bufio"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) extractCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "extract",
		Usage:     "print genomes, contigs or regions as FASTA",
		UsageText: "dawgma extract -x INDEX [GENOME | [GENOME:]CONTIG[:FROM[-TO]]]...",
		Description: `Without arguments, prints every genome. FROM and TO count from 1 and are both
included, as in samtools. Without TO, or with one past it, a region runs to the contig's end.

   dawgma extract -x refs.dawg ec_MG1655
   dawgma extract -x refs.dawg ec_MG1655:NC_000913.3:190-255`,
		Flags: indexFlags(),
		Action: func(c *cli.Context) error {
			return s.lookup(c, nil, func(index *refindex.Index, out *bufio.Writer) error {
				regions, err := index.Regions(c.Args().Slice()...)
				if err != nil {
					return err
				}
				for _, region := range regions {
					if err := reporting.WriteFASTA(out, index, region); err != nil {
						return err
					}
				}
				return nil
			})
		},
	})
}
