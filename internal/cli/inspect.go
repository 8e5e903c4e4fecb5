package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) inspectCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "inspect",
		Usage:     "verify an index and show what it holds",
		UsageText: "dawgma inspect INDEX... [--genomes | --groups LABEL | --taxdump DIR]",
		Description: `Checks every byte and the invariants of the graph, then prints the index's figures.

   dawgma inspect refs.dawg
   dawgma inspect --genomes refs.dawg
   dawgma inspect --taxdump taxonomy/ refs.dawg`,
		Flags: []cli.Flag{
			indexFlag(),
			&cli.BoolFlag{Name: "genomes", Usage: "list the genomes instead", DisableDefaultText: true},
			&cli.StringFlag{Name: "groups", Usage: "list each genome's value of `LABEL` instead, as mSWEEP takes its groups"},
			&cli.StringSliceFlag{Name: "taxdump", Usage: "write the taxonomy to `DIR` instead, as nodes.dmp and names.dmp", TakesFile: true},
		},
		Action: func(c *cli.Context) error {
			if err := takeIndexArguments(c); err != nil {
				return err
			}
			if c.IsSet("groups") {
				if err := refuse(c, "with --groups", "genomes", "taxdump"); err != nil {
					return err
				}
				return s.lookup(c, groupsKind, nil, func(index *refindex.Index, out *bufio.Writer) error {
					return listGroups(index, c.String("groups"), out)
				})
			}
			if c.IsSet("taxdump") {
				return s.writeTaxdump(c)
			}
			if c.Bool("genomes") {
				return s.lookup(c, inspectedKind, nil, listGenomes)
			}
			return s.describe(c)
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
	source, err := s.findIndex(c)
	if err != nil {
		return err
	}
	index, err := source.load()
	if err != nil {
		return err
	}
	formatter, err := reporting.NewFormatter(index.Catalog(), reporting.Options{})
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	out := s.newOutputs(source.files)
	create := func(name string) (io.Writer, error) {
		kind, hasRows := taxdumpKinds[name]
		if !hasRows {
			kind = newKind("a taxonomy", textFormat)
		}
		return out.create(kind, filepath.Join(dir, name))
	}
	if err := formatter.WriteTaxdump(create); err != nil {
		return err
	}
	return out.commit()
}

// describe prints the figures of an index. A single database is opened directly and not through refindex.Open, so that
// it can name every file that is missing, and can describe one that was built with --filter-only.
func (s *session) describe(c *cli.Context) error {
	paths := c.StringSlice("index")
	if len(paths) > 1 || !infile.IsFolder(paths[0]) {
		return s.lookup(c, inspectedKind, nil, describeShards)
	}
	database, err := index.OpenForRouter(paths[0])
	if err != nil {
		return err
	}
	defer database.Close() //nolint:errcheck // It is only read.
	out := s.newOutputs(filesIn(paths...))
	file, err := out.createMain(inspectedKind)
	if err != nil {
		return err
	}
	figures, err := database.Describe(database.Catalog.DefaultMinLength())
	if err != nil {
		return err
	}
	if _, err := file.Write(figuresText(figures)); err != nil {
		return err
	}
	return out.commit()
}

func describeShards(of *refindex.Index, out *bufio.Writer) error {
	all, err := of.Parts().Describe()
	if err == nil {
		_, err = out.Write(figuresText(all...))
	}
	return err
}

// figuresText formats each figure as a line, with an empty line between those of different shards.
func figuresText(all ...index.Figures) (text []byte) {
	for i, figures := range all {
		if i > 0 {
			text = append(text, '\n')
		}
		for _, row := range figures {
			text = fmt.Appendf(text, "%v\t%s\n", row[0], cell.Text(fmt.Sprint(row[1])))
		}
	}
	return text
}

const genomesHeader = "genome\tlength\tsequences\ttaxid\tname\trank\n"

func listGenomes(index *refindex.Index, out *bufio.Writer) error {
	labels := index.Catalog().LabelNames()
	fmt.Fprint(out, strings.TrimSuffix(genomesHeader, "\n"))
	for _, name := range labels {
		fmt.Fprint(out, "\t", cell.Text(name))
	}
	fmt.Fprintln(out)
	taxa := index.Catalog().Tree.Nodes
	for _, genome := range index.Catalog().Genomes {
		contigs, err := index.Contigs(genome.Name)
		if err != nil {
			return err
		}
		taxon := taxa[genome.Taxon]
		fmt.Fprintf(out, "%s\t%d\t%d\t%d\t%s\t%s", cell.Text(genome.Name), genome.Length, len(contigs), taxon.ID, cell.Text(taxon.Name), cell.Text(taxon.Rank))
		for _, name := range labels {
			fmt.Fprint(out, "\t", cell.Text(cmp.Or(genome.Labels.Of(name), "NA")))
		}
		fmt.Fprintln(out)
	}
	return nil
}

// listGroups prints each genome's value of a label. A genome without a value gets its own name, and so a group of its
// own.
func listGroups(index *refindex.Index, name string, out *bufio.Writer) error {
	label, err := index.Catalog().FindLabel(name)
	if err != nil {
		return err
	}
	for _, genome := range index.Catalog().Genomes {
		fmt.Fprintln(out, cell.Text(cmp.Or(genome.Labels.Of(label), genome.Name)))
	}
	return nil
}
