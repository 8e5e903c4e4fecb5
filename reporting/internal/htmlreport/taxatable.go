package htmlreport

import (
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// A taxaColumn is one sample of a table of taxa by sample. The table has no
// depths, so only the taxa of one rank are known not to hold each other.
type taxaColumn struct {
	byRank   map[string]ranking
	leafRank string // This is the rank of the last row, which has no children.
}

// readTaxaTable returns an input for each sample. The rows are the unclassified
// reads, the root, and the other clades in preorder.
func readTaxaTable(file string, s *scanner) ([]*input, error) {
	const taxid, name, rank, firstSample = 0, 1, 2, 3
	headings, err := s.headings()
	if err != nil {
		return nil, err
	}
	if len(headings) <= firstSample {
		return nil, errors.New("the table has no column for a sample")
	}
	var columns []*input
	seen := map[string]bool{}
	for _, heading := range headings[firstSample:] {
		if heading == "" || seen[heading] {
			return nil, fmt.Errorf("the sample name %.40q is empty or repeated", heading)
		}
		seen[heading] = true
		content := &sample{counts: &counts{}, column: &taxaColumn{byRank: map[string]ranking{}}}
		columns = append(columns, &input{Name: file, Holds: kindTaxa, column: cell.Name(heading), content: content})
	}
	row := 0
	err = s.eachRow(len(headings), func(cells [][]byte) error {
		if s.truncated {
			return errLongLine
		}
		if row == 0 && string(cells[taxid]) != "0" {
			return errors.New("the first row is not that of the unclassified reads, with the taxid 0")
		}
		taxonName, taxonRank := cell.Name(string(cells[name])), cell.Name(string(cells[rank]))
		for i, in := range columns {
			reads, err := number("count", cells[firstSample+i])
			if err == nil {
				err = in.content.addTableRow(row, taxonRank, taxonName, reads)
			}
			if err != nil {
				return fmt.Errorf("sample %.40q: %w", in.column, err)
			}
			in.lastLine = s.line
		}
		row++
		return nil
	})
	if err == nil && row < 2 {
		err = errors.New("the table has no row for the root: it is cut short")
	}
	return columns, err
}

func (sm *sample) addTableRow(row int, rank, name string, reads int) error {
	const unclassifiedRow, rootRow = 0, 1
	switch {
	case row == unclassifiedRow:
		sm.counts.Reads = reads
	case row == rootRow:
		sm.counts = newCounts(reads, sm.counts.Reads)
	case reads > sm.counts.Classified:
		return fmt.Errorf("%.40q has more reads than the root", name)
	default:
		sm.column.add(rank, part{Name: name, Reads: float64(reads)})
	}
	return nil
}

func (c *taxaColumn) add(rank string, p part) {
	taxa := c.byRank[rank]
	taxa.add(p)
	c.byRank[rank] = taxa
	c.leafRank = rank
}
