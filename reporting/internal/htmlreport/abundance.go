package htmlreport

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

type abundances struct {
	genomes, species ranking
	// unexplained are the classified reads that fit nothing that is present.
	unexplained float64
}

// classified returns the reads that the table accounts for.
func (a *abundances) classified() float64 { return a.genomes.reads() + a.unexplained }

// readAbundances checks the rows of ranks other than species, but does not keep them.
func (sm *sample) readAbundances(s *scanner) error {
	const level, name, reads, readShare, copyShare, columns = 0, 1, 3, 4, 5, 6
	if err := s.skipHeader(); err != nil {
		return err
	}
	a := &abundances{}
	var genomesShare, unexplainedShare float64
	err := s.eachRow(columns, func(cells [][]byte) error {
		count, countErr := decimal("column 4", cells[reads], maxNumber)
		ofReads, readsErr := decimal("column 5", cells[readShare], maxShare)
		ofCopies, copiesErr := decimal("column 6", cells[copyShare], maxShare)
		p := part{Name: cell.Name(string(cells[name])), Reads: count, CopyShare: ofCopies}
		switch string(cells[level]) {
		case "genome":
			a.genomes.add(p)
			genomesShare += ofReads
		case "species":
			a.species.add(p)
		case "unexplained":
			a.unexplained += count
			unexplainedShare += ofReads
			copiesErr = nil // These reads have no genome whose copies could be counted.
		case "":
			return errors.New("the level is empty")
		}
		return cmp.Or(countErr, readsErr, copiesErr)
	})
	if err != nil {
		return err
	}
	// The shares may be of the explained reads or of the classified ones.
	isWhole := func(share float64) bool { return math.Abs(share-1) <= shareRounding }
	if len(a.genomes) > 0 && !isWhole(genomesShare) && !isWhole(genomesShare+unexplainedShare) {
		return fmt.Errorf("the genomes' read shares add up to %.4f, not 1: the file is cut short or damaged", genomesShare+unexplainedShare)
	}
	sm.abundances = a
	return nil
}
