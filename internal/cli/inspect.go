package cli

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/internal/fileio/infile"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

func (s *session) inspectCommand() *cli.Command {
	return s.command(toStdout, &cli.Command{
		Name:      "inspect",
		Usage:     "verify an index and show what it holds",
		UsageText: "dawgma inspect INDEX... [--genomes | --taxdump DIR]",
		Description: `Checks every byte and the invariants of the graph, then prints the index's figures.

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
	formatter, err := reporting.NewFormatterWith(index, reporting.Options{})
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

func labelStore(g *graph.Graph) refindex.Labels {
	if g.HasGrammar {
		return refindex.GrammarLabels
	}
	return refindex.PackedLabels
}

// A sheet is rows of a name and a value.
type sheet [][2]any

// describe takes a database by itself, and not as an index. It can then name every
// file that is missing, and describe one that is only a filter.
func (s *session) describe(c *cli.Context) error {
	paths := c.StringSlice("index")
	if len(paths) > 1 || !infile.IsFolder(paths[0]) {
		return s.lookup(c, inspectedKind, nil, describeShards)
	}
	database, err := shards.OpenForRouter(paths[0])
	if err != nil {
		return err
	}
	defer database.Close() //nolint:errcheck // It is only read.
	out := s.newOutputs(filesIn(paths...))
	file, err := out.createMain(inspectedKind)
	if err != nil {
		return err
	}
	rows, err := describeDatabase(database, graph.DefaultMinLength(database.Catalog.Symbols, database.Catalog.MinMatch))
	if err != nil {
		return err
	}
	if database.FilterOnly {
		rows = append(rows, [2]any{"filter_only", "yes"})
	}
	if _, err := file.Write(rows.text()); err != nil {
		return err
	}
	return out.commit()
}

func (s sheet) text() (text []byte) {
	for _, row := range s {
		text = fmt.Appendf(text, "%v\t%v\n", row[0], row[1])
	}
	return text
}

func describeShards(index *refindex.Index, out *bufio.Writer) error {
	set := shards.Of(index)
	minLength := graph.DefaultMinLength(set.Symbols, set.MinMatch)
	var sheets [][]byte
	for _, shard := range set.Open {
		if shard.IsPart() {
			continue
		}
		if err := checkStructure(shard); err != nil {
			return err
		}
		sheets = append(sheets, describeShard(shard, minLength).text())
	}
	for _, database := range set.Databases {
		rows, err := describeDatabase(database, minLength)
		if err != nil {
			return err
		}
		sheets = append(sheets, rows.text())
	}
	_, err := out.Write(bytes.Join(sheets, []byte("\n")))
	return err
}

func checkStructure(shard *shards.Shard) error {
	if err := shard.Graph.Check(); err != nil {
		return fmt.Errorf("%s: its checksums hold, but not its structure, so build it again: %w", shard.Path, err)
	}
	return nil
}

func describeShard(shard *shards.Shard, minLength int) sheet {
	g := shard.Graph
	rows := sheet{
		{"index", cell.Text(shard.Path)}, {"verified", "ok"}, {"format", shard.File.Version()}, {"checksum", shard.Checksum},
		{"bytes", shard.File.Size()}, {"labels", labelStore(g)},
		{"genomes", g.Genomes}, {"sequences", shard.Contigs.Lengths.Len()}, {"taxa", len(shard.Catalog.Tree.Nodes)},
		{"bases", g.Symbols / 2}, {"symbols", g.Symbols}, {"nodes", g.Nodes}, {"arcs", g.Arcs}, {"colours", g.Colours.Len()},
		{"word_bytes", g.WordBytes}, {"entry_k", g.EntryLength}, {"classify_min_length", minLength},
	}
	if g.IsPruned() {
		rows = append(rows, [2]any{"min_match", g.MinMatch})
	}
	return append(rows, addSections(nil, shard)...)
}

// addSections adds the size of each of a shard's sections to the row of its group.
func addSections(rows sheet, shard *shards.Shard) sheet {
	for _, section := range shard.File.Sections {
		group, _, _ := strings.Cut(section.Name, ".")
		at := slices.IndexFunc(rows, func(row [2]any) bool { return row[0] == "section_"+group })
		if at < 0 {
			at = len(rows)
			rows = append(rows, [2]any{"section_" + group, 0})
		}
		rows[at][1] = rows[at][1].(int) + len(section.Data)
	}
	return rows
}

// describeDatabase verifies one file at a time, and names every one that is damaged.
func describeDatabase(database *shards.Database, minLength int) (sheet, error) {
	router, faults := database.MapRouter(false)
	if faults == nil {
		faults = router.Close()
	}
	var sections sheet
	var sequences, nodes, arcs, largest int
	for _, part := range database.Shards() {
		err := part.Visit(func(loaded *shards.Shard) error {
			sequences += loaded.Contigs.Lengths.Len()
			nodes += loaded.Graph.Nodes
			arcs += loaded.Graph.Arcs
			largest = max(largest, loaded.File.Size())
			sections = addSections(sections, loaded)
			return checkStructure(loaded)
		})
		if err != nil {
			faults = errors.Join(faults, fmt.Errorf("%w; it holds %s", err, genomesOf(database, part)))
		}
	}
	catalog := database.Catalog
	return append(sheet{
		{"index", cell.Text(database.Dir)}, {"verified", "ok"}, {"format", shards.DatabaseVersion}, {"checksum", database.Checksum},
		{"bytes", database.Bytes()}, {"labels", database.Labels},
		{"genomes", len(catalog.Genomes)}, {"sequences", sequences}, {"taxa", len(catalog.Tree.Nodes)},
		{"bases", catalog.Symbols / 2}, {"symbols", catalog.Symbols}, {"nodes", nodes}, {"arcs", arcs},
		{"classify_min_length", minLength}, {"min_match", catalog.MinMatch},
		{"parts", len(database.Parts)}, {"largest_part_bytes", largest}, {"router_bytes", database.Router.Bytes},
	}, sections...), faults
}

// genomesOf names those of a part, so that a lost one can be removed and added again.
func genomesOf(database *shards.Database, part *shards.Shard) string {
	var names []string
	for _, genome := range part.Genomes {
		names = append(names, database.Catalog.Genomes[genome].Name)
	}
	return strings.Join(names, ",")
}

const genomesHeader = "genome\tlength\tsequences\ttaxid\tname\trank\n"

func listGenomes(index *refindex.Index, out *bufio.Writer) error {
	fmt.Fprint(out, genomesHeader)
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
