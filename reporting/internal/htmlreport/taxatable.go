package htmlreport

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// readTaxaTable makes an input of each sample's column. The rows are the unclassified
// reads, the root, and the other clades in preorder. Each must fit the scanner's buffer.
func (in *input) readTaxaTable(s *tsv.Scanner) error {
	const taxid, name, rank, firstSample = 0, 1, 2, 3
	headings, err := s.Header()
	if err := cmp.Or(err, s.CheckWhole()); err != nil {
		return err
	}
	if err := in.addColumns(headings[firstSample:]); err != nil {
		return err
	}
	// The table does not give the depth of a row, so only taxa of the same rank are sure not to contain each other. Two
	// ranks are kept: the species, and the rank of the last row, which is a leaf.
	byRank := map[string][]organisms{}
	row := 0
	err = s.EachRow(len(headings), func(cells [][]byte) error {
		if err := s.CheckWhole(); err != nil {
			return err
		}
		if row == 0 && string(cells[taxid]) != "0" {
			return errors.New("the first row is not that of the unclassified reads, with the taxid 0")
		}
		taxon, ofRank := cell.Name(string(cells[name])), byRank[string(cells[rank])]
		if ofRank == nil {
			ofRank = make([]organisms, len(in.columns))
			byRank[string(cells[rank])] = ofRank
		}
		for i, column := range in.columns {
			reads, err := tsv.Number("count", cells[firstSample+i])
			switch {
			case err != nil:
				return fmt.Errorf("sample %.40q: %w", column.column, err)
			case row == 0:
				column.counts = newCounts(0, reads)
			case row == 1:
				column.counts = newCounts(reads, column.counts.Reads)
			case reads > column.counts.Classified:
				return fmt.Errorf("sample %.40q: %.40q has more reads than the root", column.column, taxon)
			default:
				ofRank[i].add(organism{Name: taxon, Reads: float64(reads)})
			}
			column.composition.others = ofRank[i]
			if string(cells[rank]) == "species" {
				column.composition.species = ofRank[i]
			}
			column.lastLine = s.Line
		}
		row++
		return nil
	})
	if err == nil && row < 2 {
		return errors.New("the table has no row for the root: it is cut short")
	}
	return err
}

func (in *input) addColumns(samples []string) error {
	if len(samples) == 0 {
		return errors.New("the table has no column for a sample")
	}
	seen := map[string]bool{}
	for _, name := range samples {
		if name == "" || seen[name] {
			return fmt.Errorf("the sample name %.40q is empty or repeated", name)
		}
		seen[name] = true
		in.columns = append(in.columns, &input{name: in.name, holds: kindTaxa, column: cell.Name(name), composition: &composition{}})
	}
	return nil
}
