package cli

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

const patternHelp = `An argument of DNA letters is a pattern; any other is a FASTA file of patterns, and
none, or -, is stdin. Both strands are searched.

`

func (s *session) countCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:        "count",
		Usage:       "count the occurrences of patterns",
		UsageText:   "dawgma count -x INDEX [PATTERN | FASTA]...",
		Description: patternHelp + `   dawgma count -x refs.dawg GATTACA primers.fa`,
		Flags:       indexFlags(),
		Action: func(c *cli.Context) error {
			return s.searchPatterns(c, "pattern\tcount\n", func(index *refindex.Index, out *bufio.Writer, name, pattern []byte) error {
				_, err := out.Write(cell.AppendInt(append(cell.AppendText(out.AvailableBuffer(), name), '\t'), index.Count(pattern), '\n'))
				return err
			})
		},
	})
}

func (s *session) locateCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "locate",
		Usage:     "list the occurrences of patterns as BED rows",
		UsageText: "dawgma locate -x INDEX [PATTERN | FASTA]... [flags]",
		Description: patternHelp + `   dawgma locate -x refs.dawg primers.fa > sites.bed
   dawgma locate -x refs.dawg --top 10 --order frequency GATTACA`,
		Flags: append(indexFlags(),
			&cli.IntFlag{Name: "top", Usage: "list only the first `K` of each pattern", DefaultText: "all"},
			&cli.StringFlag{Name: "order", Usage: "`ORDER` by the bases that follow: lex, or frequency for the commonest first", Value: "lex"},
		),
		Action: s.locate,
	})
}

func (s *session) locate(c *cli.Context) error {
	name, err := choice(c, "order", "lex", "frequency")
	if err != nil {
		return err
	}
	order, top := map[string]refindex.Order{"lex": refindex.Lexicographic, "frequency": refindex.Frequency}[name], c.Int("top")
	if c.IsSet("top") && top < 1 {
		return misuse("--top must be positive")
	}
	if order == refindex.Frequency && len(c.StringSlice("index")) > 1 {
		return misuse("--order frequency: %w", refindex.ErrSharded)
	}
	return s.searchPatterns(c, reporting.OccurrencesHeader, func(index *refindex.Index, out *bufio.Writer, name, pattern []byte) error {
		occurrences, err := index.Locate(pattern, order)
		if err != nil {
			return err
		}
		count, listed := index.Count(pattern), 0
		for at := range occurrences {
			if _, err := out.Write(reporting.AppendOccurrence(out.AvailableBuffer(), name, count, at)); err != nil {
				return err
			}
			if listed++; listed == top {
				break
			}
		}
		return nil
	})
}

func isPattern(argument string) bool {
	return strings.Trim(strings.ToUpper(argument), "ACGTUNRYKMSWBDHV") == ""
}

// searchPatterns prints header, and calls search for each pattern.
func (s *session) searchPatterns(c *cli.Context, header string, search func(index *refindex.Index, out *bufio.Writer, name, pattern []byte) error) error {
	arguments := c.Args().Slice()
	if len(arguments) == 0 {
		arguments = []string{"-"}
	}
	if slices.Contains(arguments, "") {
		return misuse("a pattern is empty")
	}
	return s.lookup(c, slices.DeleteFunc(slices.Clone(arguments), isPattern), func(index *refindex.Index, out *bufio.Writer) error {
		_, err := out.WriteString(header)
		for _, argument := range arguments {
			if err != nil {
				break
			}
			if isPattern(argument) {
				err = search(index, out, []byte(argument), []byte(argument))
			} else {
				err = eachRecord(argument, out, func(r *seqio.Record) error { return search(index, out, r.ID, r.Seq) })
			}
		}
		return err
	})
}

// eachRecord visits the records of a file, and flushes out after each batch so
// that a slow pipe gets its answers.
func eachRecord(path string, out *bufio.Writer, visit func(*seqio.Record) error) error {
	reader, err := seqio.Open(seqio.Source{Paths: []string{path}})
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }() // it was only read
	var batch seqio.Batch
	for {
		if err := reader.Next(&batch); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		for i := range batch.Records {
			if err := visit(&batch.Records[i]); err != nil {
				return err
			}
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
}
