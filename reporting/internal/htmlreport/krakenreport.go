package htmlreport

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// maxDepth keeps the nested tree within what browsers will parse.
const maxDepth = 200

// krakenReport checks that each clade is the sum of its rows, which a file that
// was cut between two lines fails.
type krakenReport struct {
	*tree
	open            []openClade // These are the last row and its ancestors.
	unclassified    int
	allUnclassified bool // Kraken then writes no row for the root.
}

type openClade struct {
	*taxon
	unseen int // No row has accounted for these of its reads yet.
}

func (sm *sample) readKrakenReport(s *scanner) error {
	k := krakenReport{tree: &tree{}}
	if err := s.eachLine(func() error { return k.readRow(s) }); err != nil {
		return err
	}
	if err := k.closeTo(0); err != nil {
		return err
	}
	if k.total == 0 && k.allUnclassified {
		k.add(&taxon{Name: "root", Code: "R", Taxid: 1})
	}
	if k.total == 0 {
		return errors.New("the report has no row for the root: it is cut short")
	}
	sm.tree = k.tree
	sm.counts = newCounts(k.taxa[0].Clade, k.unclassified)
	return nil
}

// readRow leaves out the two columns that Kraken 2 may add for minimizers.
func (k *krakenReport) readRow(s *scanner) error {
	line, err := s.rest()
	if err != nil || len(bytes.TrimSpace(line)) == 0 {
		return err
	}
	cells := bytes.Split(line, []byte{'\t'})
	if len(cells) != 6 && len(cells) != 8 {
		return fmt.Errorf("the row has %d columns, not 6 or 8", len(cells))
	}
	return k.addRow(slices.Delete(cells, 3, len(cells)-3))
}

func (k *krakenReport) addRow(cells [][]byte) error {
	clade, cladeErr := number("clade count", cells[1])
	direct, directErr := number("direct count", cells[2])
	taxid, taxidErr := number("taxid", cells[4])
	if err := cmp.Or(cladeErr, directErr, taxidErr); err != nil {
		return err
	}
	name := bytes.TrimLeft(cells[5], " ")
	t := &taxon{Name: string(name), Code: string(cells[3]), Taxid: taxid, Clade: clade, direct: direct, depth: (len(cells[5]) - len(name)) / 2}
	if t.Code == "species" { // Some programs spell ranks out.
		t.Code = "S"
	}
	switch {
	case t.depth == 0 && (t.Code == "U" || taxid == 0) && k.unclassified == 0:
		percent, _ := decimal("percentage", bytes.TrimSpace(cells[0]), 100)
		k.allUnclassified = percent == 100
		k.unclassified = clade
		return nil
	case t.depth == 0 && k.total > 0:
		return fmt.Errorf("%.40q is a second root", t.Name)
	case t.depth > len(k.open):
		return fmt.Errorf("%.40q is indented too far to have a parent", t.Name)
	case t.depth > maxDepth:
		return fmt.Errorf("the tree is deeper than %d levels", maxDepth)
	}
	if err := k.closeTo(t.depth); err != nil {
		return err
	}
	if t.depth > 0 {
		parent := &k.open[t.depth-1]
		parent.unseen -= clade
		if parent.unseen < 0 {
			return fmt.Errorf("%.40q has more reads than are left in its parent", t.Name)
		}
	}
	k.open = append(k.open, openClade{t, clade - direct})
	k.add(t)
	return nil
}

// closeTo ends the clades at depth and below.
func (k *krakenReport) closeTo(depth int) error {
	for ; len(k.open) > depth; k.open = k.open[:len(k.open)-1] {
		if c := k.open[len(k.open)-1]; c.unseen != 0 {
			return fmt.Errorf("%.40q has %d reads, but its rows hold %d: the file is cut short or damaged", c.Name, c.Clade, c.Clade-c.unseen)
		}
	}
	return nil
}
