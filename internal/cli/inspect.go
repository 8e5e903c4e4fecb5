package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/shards"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) inspectCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "inspect",
		Usage:     "verify an index and show what it holds",
		UsageText: "dawgma inspect INDEX... [--genomes | --taxdump DIR]",
		Description: `Checks every byte, then prints the index's figures and the size of each section.

   dawgma inspect refs.dawg
   dawgma inspect --genomes refs.dawg
   dawgma inspect --taxdump taxonomy/ refs.dawg`,
		Flags: []cli.Flag{
			indexFlag(),
			&cli.BoolFlag{Name: "genomes", Usage: "list the genomes instead", DisableDefaultText: true},
			&cli.StringSliceFlag{Name: "taxdump", Usage: "write the taxonomy to `DIR` instead, as nodes.dmp and names.dmp", TakesFile: true},
		},
		Action: func(c *cli.Context) error {
			if err := takeIndexArguments(c); err != nil {
				return err
			}
			if c.IsSet("taxdump") {
				return s.writeTaxdump(c)
			}
			if c.Bool("genomes") {
				return s.lookup(c, nil, listGenomes)
			}
			return s.lookup(c, nil, describeShards)
		},
	})
}

func (s *session) writeTaxdump(c *cli.Context) error {
	dir, err := onlyFolder(c, "taxdump")
	if err != nil {
		return err
	}
	if dir == "" || c.Bool("genomes") || c.IsSet("output") {
		return misuse("--taxdump needs a folder, and goes without --genomes and -o")
	}
	// An index's taxonomy is a small part of NCBI's, which it must not replace.
	for _, name := range []string{"merged.dmp", "delnodes.dmp", "division.dmp"} {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && info.Size() > 0 {
			return fmt.Errorf("%s holds another taxonomy, with a %s: choose another folder", dir, name)
		}
	}
	source, err := s.findIndex(c)
	if err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	out := s.newOutputs(source.files)
	create := func(name string) (io.Writer, error) { return out.create(filepath.Join(dir, name)) }
	if err := reporting.NewFormatter(index).WriteTaxdump(create); err != nil {
		return err
	}
	return out.Commit()
}

func labelStore(g *graph.Graph) refindex.Labels {
	if g.HasGrammar {
		return refindex.GrammarLabels
	}
	return refindex.PackedLabels
}

func describeShards(index *refindex.Index, out *bufio.Writer) error {
	classifier, err := classify.New(index, classify.Options{})
	if err != nil {
		return err
	}
	for i, shard := range shards.Of(index).Open {
		if i > 0 {
			fmt.Fprintln(out)
		}
		g := shard.Graph
		rows := [][2]any{
			{"index", cell.Text(shard.Path)}, {"verified", "ok"}, {"format", shard.File.Version()}, {"checksum", shard.Checksum},
			{"bytes", shard.File.Size()}, {"labels", labelStore(g)},
			{"genomes", g.Genomes}, {"sequences", shard.Contigs.Lengths.Len()}, {"taxa", len(shard.Catalog.Tree.Nodes)},
			{"bases", g.Symbols / 2}, {"symbols", g.Symbols}, {"nodes", g.Nodes}, {"arcs", g.Arcs}, {"colours", g.Colours.Len()},
			{"word_bytes", g.WordBytes}, {"entry_k", g.K}, {"classify_min_length", classifier.Options().MinLength},
		}
		if g.IsPruned() {
			rows = append(rows, [2]any{"min_match", g.MinMatch})
		}
		for _, row := range rows {
			fmt.Fprintf(out, "%v\t%v\n", row[0], row[1])
		}
		var groups []string
		sizes := map[string]int{}
		for _, section := range shard.File.Sections {
			group, _, _ := strings.Cut(section.Name, ".")
			if _, seen := sizes[group]; !seen {
				groups = append(groups, group)
			}
			sizes[group] += len(section.Data)
		}
		for _, group := range groups {
			fmt.Fprintf(out, "section_%s\t%d\n", group, sizes[group])
		}
	}
	return nil
}

func listGenomes(index *refindex.Index, out *bufio.Writer) error {
	fmt.Fprintln(out, "genome\tlength\tsequences\ttaxid\tname\trank")
	taxa := index.Taxa()
	for _, genome := range index.Genomes() {
		contigs, err := index.Contigs(genome.Name)
		if err != nil {
			return err
		}
		taxon := taxa[genome.Taxon]
		fmt.Fprintf(out, "%s\t%d\t%d\t%d\t%s\t%s\n", cell.Text(genome.Name), genome.Length, len(contigs), taxon.ID, cell.Text(taxon.Name), cell.Text(taxon.Rank))
	}
	return nil
}
