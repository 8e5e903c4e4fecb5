// Package krakenreport reads the reports of dawgma, Kraken, Bracken and KrakenUniq.
package krakenreport

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// maxDepth is far beyond taxonomy.MaxDepth, and bounds the callers' recursion.
const maxDepth = 10_000

// A Row is a taxon, with the reads of its clade and those called to the taxon itself.
type Row struct {
	Name, Code                  string
	Taxid, Depth, Clade, Direct int
}

// Counts are those of a whole sample.
type Counts struct{ Classified, Unclassified int }

type parser struct {
	Counts
	use                                      func(Row) error
	open                                     []openRow // These are the last row and its ancestors.
	isKrakenUniq, hasUnclassified, hasDirect bool
	isPending                                bool // The last row waits for the next, which tells whether it is a leaf.
	// lacksRoot says that a row for the root must still come. It is not set if the sample is 100% unclassified, since
	// Kraken then writes none.
	hasRoot, lacksRoot bool
}

// An openRow sums up the children that it has so far.
type openRow struct {
	Row
	children, inChildren int
}

// Read calls use with the root, if there is one, and then with each row below it in preorder. An empty report has no
// reads. After an error, s.Line is the line at fault.
//
// Each clade's reads must be the sum of its own and its children's, which detects a report that was cut short. So the
// last line needs no line break, but a cut inside the last name goes unnoticed.
func Read(s *tsv.Scanner, use func(Row) error) (Counts, error) {
	p := parser{use: use}
	err := s.EachLine(func() error {
		line, err := s.Rest()
		if errors.Is(err, tsv.ErrCut) && endsInName(line) {
			err = nil
		}
		if err != nil || len(bytes.TrimSpace(line)) == 0 || line[0] == '#' && !p.hasRoot {
			return err
		}
		if bytes.HasPrefix(line, []byte("%\treads\ttaxReads\t")) && !p.hasRoot {
			p.isKrakenUniq = true
			return nil
		}
		return p.addLine(line)
	})
	if err == nil && p.lacksRoot && !p.hasRoot {
		err = errors.New("the report has no row for the root: it is cut short")
	}
	return p.Counts, cmp.Or(err, p.closeTo(0))
}

// endsInName reports whether a line is blank, or has all its columns and some of the last.
func endsInName(line []byte) bool {
	line = bytes.TrimRight(line, " ")
	tabs := bytes.Count(line, []byte{'\t'})
	return len(line) == 0 || (tabs == 5 || tabs == 7 || tabs == 8) && line[len(line)-1] != '\t'
}

func (p *parser) addLine(line []byte) error {
	cells := bytes.Split(line, []byte{'\t'})
	if last := len(cells) - 1; p.isKrakenUniq && last >= 5 {
		cells = [][]byte{cells[0], cells[1], cells[2], cells[last-1], cells[last-2], cells[last]}
	}
	if bytes.HasPrefix(line, []byte("name\ttaxonomy_id\t")) {
		return errors.New("it is Bracken's table of one rank, which has no tree: give the report that bracken -w writes")
	}
	if len(cells) != 6 && len(cells) != 8 {
		return fmt.Errorf("the row has %d columns, not 6 or 8: the file is damaged, or not a Kraken report", len(cells))
	}
	cells = slices.Delete(cells, 3, len(cells)-3) // Kraken 2 may add two columns for minimizers.
	clade, cladeErr := tsv.Number("clade count", cells[1])
	direct, directErr := tsv.Number("direct count", cells[2])
	taxid, taxidErr := tsv.Number("taxid", cells[4])
	if err := cmp.Or(cladeErr, directErr, taxidErr); err != nil {
		return err
	}
	name := bytes.TrimLeft(cells[5], " ")
	row := Row{Name: string(name), Code: string(cells[3]), Taxid: taxid, Depth: (len(cells[5]) - len(name)) / 2, Clade: clade, Direct: direct}
	row.Code = p.codeOf(row)
	if row.Depth == 0 && (row.Code == "U" || taxid == 0) && p.Unclassified == 0 {
		percent, _ := tsv.Decimal("percentage", bytes.TrimSpace(cells[0]), 100)
		p.lacksRoot = percent != 100
		p.Unclassified, p.hasUnclassified = clade, true
		return nil
	}
	return p.addClade(row)
}

// codeOfRank has the codes of the ranks, for programs such as KrakenUniq that write their names.
var codeOfRank = map[string]string{
	"superkingdom": "D", "domain": "D", "kingdom": "K", "phylum": "P", "class": "C", "order": "O", "family": "F", "genus": "G", "species": "S",
}

// domains are recognised by name. NCBI renamed their rank in 2025, and Kraken gives the new one no code of its own.
var domains = []string{"Archaea", "Bacteria", "Eukaryota", "Viruses"}

// codeOf returns the code that dawgma would give a row's rank.
func (p *parser) codeOf(row Row) string {
	switch {
	case codeOfRank[row.Code] != "":
		return codeOfRank[row.Code]
	case strings.HasPrefix(row.Code, "R") && row.Depth > 0 && row.Taxid < taxonomy.FirstLocalID && slices.Contains(domains, row.Name):
		return "D"
	case !p.isKrakenUniq || row.Depth > len(p.open):
		return row.Code
	case row.Depth == 0:
		return "R"
	case slices.Contains(domains, row.Name):
		return "D"
	}
	above := p.open[row.Depth-1].Code
	levels, _ := strconv.Atoi(above[1:]) // A main rank has no number.
	return fmt.Sprint(above[:1], levels+1)
}

func (p *parser) addClade(row Row) error {
	switch {
	case row.Depth == 0 && p.hasRoot:
		return fmt.Errorf("%.40q is a second root", row.Name)
	case row.Depth > len(p.open):
		return fmt.Errorf("%.40q is indented too far to have a parent", row.Name)
	case row.Depth > maxDepth:
		return fmt.Errorf("the tree is deeper than %d levels", maxDepth)
	}
	if err := p.closeTo(row.Depth); err != nil {
		return err
	}
	if row.Depth == 0 {
		p.hasRoot = true
		p.Classified = row.Clade
	} else {
		parent := &p.open[row.Depth-1]
		parent.children, parent.inChildren = parent.children+1, parent.inChildren+row.Clade
		if parent.Direct+parent.inChildren > parent.Clade {
			return fmt.Errorf("%.40q has more reads than are left in its parent", row.Name)
		}
	}
	p.open, p.isPending, p.hasDirect = append(p.open, openRow{Row: row}), true, p.hasDirect || row.Direct > 0
	return nil
}

// closeTo ends the clades at depth and below.
func (p *parser) closeTo(depth int) error {
	if p.isPending {
		// If Bracken was run at a rank above the species, no row has reads of its own. Each leaf then gets those of its
		// clade.
		last := &p.open[len(p.open)-1]
		if depth <= last.Depth && !p.hasUnclassified && !p.hasDirect && len(last.Code) == 1 && last.Depth > 0 {
			last.Direct = last.Clade
		}
		p.isPending = false
		if err := p.use(last.Row); err != nil {
			return err
		}
	}
	for _, row := range slices.Backward(p.open[depth:]) {
		// Bracken gives all reads to the lowest rows, lists none as unclassified, and rounds each row down.
		held := row.Direct + row.inChildren
		isRounded := !p.hasUnclassified && row.Direct == 0 && row.Clade-held <= row.children
		if held != row.Clade && !isRounded {
			return fmt.Errorf("%.40q has %d reads, but its rows hold %d: the file is cut short, filtered or damaged", row.Name, row.Clade, held)
		}
	}
	p.open = p.open[:depth]
	return nil
}
