package cli

import (
	"bufio"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/refindex"
)

const (
	lineWidth = 80
	// extractChunk bounds the memory for a long contig. It is whole lines.
	extractChunk = lineWidth << 14
)

func (s *session) extractCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "extract",
		Usage:     "print genomes, contigs or regions as FASTA",
		UsageText: "dawgma extract -x INDEX [GENOME | [GENOME:]CONTIG[:FROM-TO]]...",
		Description: `Without arguments, prints every genome. FROM and TO count from 1 and are both
included, as in samtools.

   dawgma extract -x refs.dawg ec_MG1655
   dawgma extract -x refs.dawg ec_MG1655:NC_000913.3:190-255`,
		Flags: indexFlags(),
		Action: func(c *cli.Context) error {
			return s.lookup(c, nil, func(index *refindex.Index, out *bufio.Writer) error {
				regions, err := findRegions(index, c.Args().Slice())
				for i := 0; err == nil && i < len(regions); i++ {
					err = regions[i].write(index, out)
				}
				return err
			})
		},
	})
}

// A region is the bases [start, end) of a contig.
type region struct {
	genome     string
	contig     int
	title      string
	start, end int
}

// findRegions resolves all the arguments before anything is printed.
func findRegions(index *refindex.Index, arguments []string) ([]region, error) {
	var all, found []region
	// Names may hold colons, so whole spellings are looked up, never split.
	byGenome, byContig := map[string][]region{}, map[string][]region{}
	for _, genome := range index.Genomes() {
		contigs, err := index.Contigs(genome.Name)
		if err != nil {
			return nil, err
		}
		for i, contig := range contigs {
			whole := region{genome.Name, i, contig.Name, 0, contig.Length}
			all, byGenome[genome.Name] = append(all, whole), append(byGenome[genome.Name], whole)
			for _, spelling := range []string{contig.Name, genome.Name + ":" + contig.Name} {
				byContig[spelling] = append(byContig[spelling], whole)
			}
		}
	}
	if len(arguments) == 0 {
		return all, nil
	}
	for _, argument := range arguments {
		if whole := byGenome[argument]; whole != nil {
			found = append(found, whole...)
			continue
		}
		r, err := findRegion(argument, byGenome, byContig)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", argument, err)
		}
		found = append(found, r)
	}
	return found, nil
}

var rangeSyntax = regexp.MustCompile(`^(.+):([0-9,]{1,15})-([0-9,]{1,15})$`)

func findRegion(argument string, byGenome, byContig map[string][]region) (region, error) {
	name, parts := argument, rangeSyntax.FindStringSubmatch(argument)
	if byContig[name] == nil && parts != nil {
		name = parts[1]
	}
	candidates := byContig[name]
	if candidates == nil {
		candidates = byGenome[name] // a genome of one contig stands for it
	}
	switch {
	case len(candidates) == 0:
		return region{}, fmt.Errorf("the index has no genome or contig %q", name)
	case len(candidates) > 1:
		return region{}, fmt.Errorf("%d contigs fit: name one as GENOME:CONTIG, such as %s:%s", len(candidates), candidates[0].genome, candidates[0].title)
	case name == argument:
		return candidates[0], nil
	}
	r := candidates[0]
	from, _ := strconv.Atoi(strings.ReplaceAll(parts[2], ",", "")) // 0 if it is only commas
	to, _ := strconv.Atoi(strings.ReplaceAll(parts[3], ",", ""))
	if from < 1 || to < from || to > r.end {
		return r, fmt.Errorf("the range is not within 1-%d", r.end)
	}
	r.title, r.start, r.end = fmt.Sprintf("%s:%d-%d", r.title, from, to), from-1, to
	return r, nil
}

func (r region) write(index *refindex.Index, out *bufio.Writer) (err error) {
	_, err = fmt.Fprintf(out, ">%s %s\n", r.title, r.genome)
	var bases []byte
	for at := r.start; at < r.end && err == nil; at += extractChunk {
		if bases, err = index.Extract(bases[:0], r.genome, r.contig, at, min(at+extractChunk, r.end)); err != nil {
			return err
		}
		for line := range slices.Chunk(bases, lineWidth) {
			_, _ = out.Write(line) // out keeps its first error
			err = out.WriteByte('\n')
		}
	}
	return err
}
