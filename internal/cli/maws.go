package cli

import (
	"bufio"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/refindex"
)

func (s *session) mawsCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "maws",
		Usage:     "list the minimal absent words",
		UsageText: "dawgma maws -x INDEX [--min-length N] [--max-length N]",
		Description: `The strings that occur on neither strand although all their parts do, one a line.
It needs a full index: one built without --min-match.

   dawgma maws -x refs.dawg --max-length 10`,
		Flags: append(indexFlags(),
			&cli.IntFlag{Name: "min-length", Aliases: []string{"l"}, Usage: "list words of at least `N` bases", Value: 1},
			&cli.IntFlag{Name: "max-length", Aliases: []string{"L"}, Usage: "list words of at most `N` bases", Value: math.MaxInt, DefaultText: "no limit"},
		),
		Action: func(c *cli.Context) error {
			shortest, longest := c.Int("min-length"), c.Int("max-length")
			if shortest < 1 || longest < shortest || c.Args().Present() {
				return misuse("maws takes no arguments, and lengths with 1 <= --min-length <= --max-length")
			}
			if c.IsSet("min-match") {
				return misuse("maws needs a full index: leave out --min-match")
			}
			return s.lookup(c, nil, func(index *refindex.Index, out *bufio.Writer) error {
				words, err := index.AbsentWords(shortest, longest)
				if err != nil {
					return err
				}
				for word := range words {
					line := append(out.AvailableBuffer(), word...)
					if _, err := out.Write(append(line, '\n')); err != nil {
						return err
					}
				}
				return nil
			})
		},
	})
}
