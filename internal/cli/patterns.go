package cli

import (
	"bufio"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/cli/internal/lookup"
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/fileio/fasta"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

const patternHelp = `An argument of DNA letters is a pattern; any other is a FASTA file of patterns, and
none, or -, is stdin. Both strands are searched. A database, or an index from
build --min-match, refuses a pattern shorter than its K, which inspect shows as min_match.

`

const countsHeader = "pattern\tcount\n"

func (s *session) countCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:        "count",
		Usage:       "count the occurrences of patterns",
		UsageText:   "dawgma count -x INDEX [PATTERN | FASTA]...",
		Description: patternHelp + `   dawgma count -x DB GTGCCAGCAGCCGCGGTAATACGGAGGGTGCAA probes.fa`,
		Flags:       append(indexFlags(), degenerateFlag()),
		Action: func(c *cli.Context) error {
			return s.searchPatterns(c, countsKind, countsHeader, func(_ *refindex.Index, out *bufio.Writer, p *pattern) error {
				count, err := p.count()
				if err != nil {
					return err
				}
				row := append(cell.AppendText(out.AvailableBuffer(), p.name), '\t')
				_, err = out.Write(cell.AppendInt(row, count, '\n'))
				return err
			})
		},
	})
}

func degenerateFlag() cli.Flag {
	return &cli.BoolFlag{Name: "degenerate", Value: true, Usage: "expand IUPAC codes to at most 65,536 sequences a pattern, as by default; with =false they match nothing"}
}

func (s *session) locateCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "locate",
		Usage:     "list the occurrences of patterns as BED rows",
		UsageText: "dawgma locate -x INDEX [PATTERN | FASTA]... [flags]",
		Description: patternHelp + `   dawgma locate -x DB probes.fa > sites.bed
   dawgma locate -x full.dawg --top 10 --order frequency GATTACA`,
		Flags: append(indexFlags(), degenerateFlag(),
			&cli.IntFlag{Name: "top", Usage: "list only the first `N` of each pattern", DefaultText: "all"},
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
	order := map[string]refindex.Order{"lex": refindex.Lexicographic, "frequency": refindex.Frequency}[name]
	top := c.Int("top")
	if c.IsSet("top") && top < 1 {
		return misuse("--top must be positive")
	}
	if order == refindex.Frequency && len(c.StringSlice("index")) > 1 {
		return misuse("--order frequency: %w", refindex.ErrSharded)
	}
	return s.searchPatterns(c, placesKind, reporting.OccurrencesHeader, func(index *refindex.Index, out *bufio.Writer, p *pattern) error {
		if order == refindex.Frequency && p.expansions != nil {
			return fmt.Errorf("the pattern %.100q has IUPAC codes, so it has no --order frequency", p.name)
		}
		count, err := p.count()
		if err != nil || count == 0 {
			return err
		}
		if err := index.CheckOrder(order); err != nil {
			return err
		}
		listed := 0
		for matches, err := range p.eachMatch {
			if err != nil {
				return err
			}
			for at := range p.locator.Occurrences(matches, p.length, order) {
				_, err := out.Write(reporting.AppendOccurrence(out.AvailableBuffer(), p.name, count, at))
				listed++
				if err != nil || listed == top {
					return err
				}
			}
		}
		return nil
	})
}

// A pattern is a named sequence to search for.
type pattern struct {
	name    []byte
	length  int
	locator *index.Locator // It serves all patterns, which spares each its buffers.
	// A pattern with IUPAC codes has the expansions that it stands for. Any other has been found
	// already, and has its matches.
	expansions *lookup.Expansions
	matches    index.Matches
}

// eachMatch yields the matches of each sequence that the pattern stands for, or the error of a
// damaged part of a database.
func (p *pattern) eachMatch(yield func(index.Matches, error) bool) {
	if p.expansions == nil {
		yield(p.matches, nil)
		return
	}
	for sequence := range p.expansions.All {
		if !yield(p.locator.Find(sequence)) {
			return
		}
	}
}

func (p *pattern) count() (total int, err error) {
	for matches, err := range p.eachMatch {
		if err != nil {
			return 0, err
		}
		total += matches.Count()
	}
	return total, nil
}

const iupacCodes = "NRYKMSWBDHVnrykmswbdhv"

func isPattern(argument string) bool {
	return strings.Trim(argument, "ACGTUacgtu"+iupacCodes) == ""
}

// searchPatterns prints header, and calls search for each pattern.
func (s *session) searchPatterns(c *cli.Context, kind outputKind, header string, search func(*refindex.Index, *bufio.Writer, *pattern) error) error {
	arguments := c.Args().Slice()
	if len(arguments) == 0 {
		arguments = []string{"-"}
	}
	if slices.Contains(arguments, "") {
		return misuse("a pattern is empty")
	}
	var files []string
	for _, argument := range arguments {
		if !isPattern(argument) {
			files = append(files, argument)
		} else if info, err := os.Stat(argument); err == nil && !info.IsDir() {
			s.warn(fmt.Sprintf("%s is taken for a pattern, though a file has that name: write ./%[1]s for the file", argument))
		}
	}
	return s.lookup(c, kind, files, func(index *refindex.Index, out *bufio.Writer) error {
		if err := checkArguments(index, arguments); err != nil {
			return err
		}
		if _, err := out.WriteString(header); err != nil {
			return err
		}
		reader := patternReader{index: index, pattern: pattern{locator: index.Parts().NewLocator()}, degenerate: c.Bool("degenerate"), out: out}
		reader.search = func(p *pattern) error { return search(index, out, p) }
		for _, argument := range arguments {
			if err := reader.read(argument); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkArguments refuses the patterns that are too short before any is answered.
func checkArguments(index *refindex.Index, arguments []string) error {
	for _, argument := range arguments {
		if !isPattern(argument) {
			continue
		}
		if err := index.Catalog().CheckLength(len(argument)); err != nil {
			return fmt.Errorf("the pattern %.100q: %w", argument, err)
		}
	}
	return nil
}

// A patternReader turns arguments into patterns.
type patternReader struct {
	index      *refindex.Index
	pattern    pattern
	degenerate bool
	search     func(*pattern) error
	out        *bufio.Writer
}

func (r *patternReader) read(argument string) error {
	if isPattern(argument) {
		return r.take("the arguments", []byte(argument), []byte(argument))
	}
	file, err := infile.OpenText(argument)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	// A slow pipe gets its answers before it is waited for.
	var sequence []byte
	return fasta.Each(file, file.Name(), r.out.Flush, func(record fasta.Record) error {
		if sequence = append(sequence, record.Seq...); record.Continues {
			return nil
		}
		defer func() { sequence = sequence[:0] }()
		return r.take(file.Name(), record.ID, sequence)
	})
}

func (r *patternReader) take(source string, name, sequence []byte) (err error) {
	if err := r.index.Catalog().CheckLength(len(sequence)); err != nil {
		return fmt.Errorf("the pattern %.100q in %s: %w", name, source, err)
	}
	p := &r.pattern
	p.name, p.length, p.expansions = name, len(sequence), nil
	if r.degenerate {
		if p.expansions, err = lookup.Expand(sequence); err != nil {
			return fmt.Errorf("the pattern %.100q in %s: %w", name, source, err)
		}
	}
	if p.expansions == nil {
		if p.matches, err = p.locator.Find(sequence); err != nil {
			return err
		}
	}
	return r.search(p)
}
