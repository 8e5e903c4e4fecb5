package index

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Figures describe an index file or a database, as names and values.
type Figures [][2]any

// Describe checks the structure of every open shard, and returns the figures of each.
func (p Parts) Describe() (all []Figures, err error) {
	for i, part := range p {
		var figures Figures
		switch minLength := part.set.DefaultMinLength(); {
		case part.stored == nil:
			figures, err = part.describe(minLength), part.checkStructure()
		case i == 0 || p[i-1].stored == nil || p[i-1].stored.database != part.stored.database:
			figures, err = part.stored.database.Describe(minLength)
		default:
			continue
		}
		if err != nil {
			return nil, err
		}
		all = append(all, figures)
	}
	return all, nil
}

func (s *Part) checkStructure() error {
	if err := s.Tiling.Check(); err != nil {
		return fmt.Errorf("%s: its checksums hold, but not its structure, so build it again: %w", s.Path, err)
	}
	return nil
}

// Labels returns the name of the label store of a loaded part.
func (s *Part) Labels() string {
	if s.Graph.HasGrammar {
		return "grammar"
	}
	return "packed"
}

func (s *Part) describe(minLength int) Figures {
	g := s.Graph
	rows := Figures{
		{"index", s.Path}, {"verified", "ok"}, {"format", s.File.Version()}, {"checksum", s.Checksum},
		{"bytes", s.File.Size()}, {"labels", s.Labels()},
		{"genomes", g.Genomes}, {"sequences", s.Contigs.Lengths.Len()}, {"taxa", len(s.Catalog.Tree.Nodes)},
		{"bases", g.Symbols / 2}, {"symbols", g.Symbols}, {"nodes", g.Nodes}, {"arcs", g.Arcs}, {"colours", g.Colours.Len()},
		{"word_bytes", g.WordBytes}, {"entry_k", g.EntryLength}, {"classify_min_length", minLength},
	}
	if g.IsPruned() {
		rows = append(rows, [2]any{"min_match", g.MinMatch}, [2]any{"joints", g.Joints / 2})
	}
	return append(rows, s.addSections(nil)...)
}

// addSections adds the size of each of the part's sections to the row of its group.
func (s *Part) addSections(rows Figures) Figures {
	for _, section := range s.File.Sections {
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

// Describe verifies one file at a time, and names every one that is damaged. minLength is the
// default of a classifier, which depends on the set that the database is searched in.
func (d *Database) Describe(minLength int) (Figures, error) {
	router, faults := d.MapRouter(false)
	if faults == nil {
		faults = router.Close()
	}
	var sections Figures
	var sequences, nodes, arcs, joints, largest int
	for _, part := range d.NewParts() {
		err := part.Visit(func(loaded *Part) error {
			sequences += loaded.Contigs.Lengths.Len()
			nodes += loaded.Graph.Nodes
			arcs += loaded.Graph.Arcs
			joints += loaded.Graph.Joints / 2
			largest = max(largest, loaded.File.Size())
			sections = loaded.addSections(sections)
			return loaded.checkStructure()
		})
		if err != nil {
			faults = errors.Join(faults, fmt.Errorf("%w; it holds %s", err, d.genomesOf(part)))
		}
	}
	catalog := d.Catalog
	rows := append(Figures{
		{"index", d.Dir}, {"verified", "ok"}, {"format", d.Version}, {"checksum", d.Checksum},
		{"bytes", d.Bytes()}, {"labels", d.Labels},
		{"genomes", len(catalog.Genomes)}, {"sequences", sequences}, {"taxa", len(catalog.Tree.Nodes)},
		{"bases", catalog.Symbols / 2}, {"symbols", catalog.Symbols}, {"nodes", nodes}, {"arcs", arcs},
		{"classify_min_length", minLength}, {"min_match", catalog.MinMatch},
		{"parts", len(d.Parts)}, {"largest_part_bytes", largest}, {"router_bytes", d.Router.Bytes}, {"joints", joints},
	}, sections...)
	if d.FilterOnly {
		rows = append(rows, [2]any{"filter_only", "yes"})
	}
	return rows, faults
}

// genomesOf lists the names of a part's genomes, so that the user can remove those of a damaged part and add them
// again.
func (d *Database) genomesOf(part *Part) string {
	var names []string
	for _, genome := range part.Genomes {
		names = append(names, d.Catalog.Genomes[genome].Name)
	}
	return strings.Join(names, ",")
}
