package cli

import (
	"bufio"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/cli/internal/lookup"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/refindex"
)

// lookup runs a command that reads the index and the given inputs, and prints
// to one output.
func (s *session) lookup(c *cli.Context, kind outputKind, inputs []string, write func(*refindex.Index, *bufio.Writer) error) error {
	source, err := s.findIndex(c)
	if err != nil {
		return err
	}
	for _, path := range inputs {
		if err := infile.Check(path); err != nil {
			return err
		}
	}
	out := s.newOutputs(source.files, inputs)
	file, err := out.createMain(kind)
	if err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := write(index, buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return out.commit()
}

// takeIndexArguments takes a command's arguments for indexes, as if each had come after -x.
func takeIndexArguments(c *cli.Context) error {
	for _, path := range c.Args().Slice() {
		if err := c.Set("index", path); err != nil {
			return err
		}
	}
	if !c.IsSet("index") {
		return misuse("%s needs an index", c.Command.Name)
	}
	return nil
}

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
			return s.lookup(c, genomesKind, nil, func(index *refindex.Index, out *bufio.Writer) error {
				return lookup.EachRegion(index, c.Args().Slice(), lookup.NewFASTAWriter(out, index).Write)
			})
		},
	})
}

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
			return s.lookup(c, wordsKind, nil, func(index *refindex.Index, out *bufio.Writer) error {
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
