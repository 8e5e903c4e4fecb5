package htmlreport

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const (
	// Printed shares may miss their true sum by shareRounding.
	shareRounding = 1e-3
	maxShare      = 1 + shareRounding
)

// readAbundances reads the table of --abundance. It keeps the genomes and the species, and only checks the rows of
// other ranks.
func (in *input) readAbundances(s *tsv.Scanner) error {
	const level, name, reads, readShare, copyShare, columns = 0, 1, 3, 4, 5, 6
	if _, err := s.Header(); err != nil {
		return err
	}
	c := &composition{}
	in.composition = c
	var genomesShare, unexplainedShare float64
	err := s.EachRow(columns, func(cells [][]byte) error {
		count, countErr := tsv.Decimal("column 4", cells[reads], tsv.MaxNumber)
		ofReads, readsErr := tsv.Decimal("column 5", cells[readShare], maxShare)
		ofCopies, copiesErr := tsv.Decimal("column 6", cells[copyShare], maxShare)
		o := organism{Name: cell.Name(string(cells[name])), Reads: count, CopyShare: ofCopies}
		switch string(cells[level]) {
		case "genome":
			c.others.add(o)
			genomesShare += ofReads
		case "species":
			c.species.add(o)
		case "unexplained":
			c.unexplained += count
			unexplainedShare += ofReads
			copiesErr = nil // These reads have no genome whose copies could be counted.
		case "":
			return errors.New("the level is empty")
		}
		return cmp.Or(countErr, readsErr, copiesErr)
	})
	// The shares may be of the explained reads or of the classified ones.
	isWhole := func(share float64) bool { return math.Abs(share-1) <= shareRounding }
	if err == nil && len(c.others) > 0 && !isWhole(genomesShare) && !isWhole(genomesShare+unexplainedShare) {
		return fmt.Errorf("the genomes' read shares add up to %.4f, not 1: the file is cut short or damaged", genomesShare+unexplainedShare)
	}
	return err
}
