package htmlreport

import (
	"fmt"
	"math"
	"strconv"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

type abundances struct {
	genomes, species ranking
	reads            float64 // of all genomes
}

func (r *Report) readAbundances(s *scanner) error {
	const level, name, reads, readShare, copyShare, columns = 0, 1, 3, 4, 5, 6
	if err := s.skipHeader(); err != nil {
		return err
	}
	a, shares := &abundances{}, 0.0
	err := s.eachRow(columns, func(cells [][]byte) (err error) {
		var values [columns]float64
		for i, limit := range []float64{maxNumber, 1.001, 1.001} {
			text := cells[reads+i]
			if values[reads+i], err = strconv.ParseFloat(string(text), 64); err != nil || !(values[reads+i] >= 0 && values[reads+i] <= limit) {
				return fmt.Errorf("%.40q in column %d is not a number from 0 to %.0f", text, reads+i+1, limit)
			}
		}
		p := part{Name: cell.Name(string(cells[name])), Reads: values[reads], CopyShare: values[copyShare]}
		switch string(cells[level]) {
		case "genome":
			a.genomes.add(p)
			a.reads, shares = a.reads+p.Reads, shares+values[readShare]
		case "species":
			a.species.add(p)
		default:
			return fmt.Errorf("the level %.40q is neither genome nor species", cells[level])
		}
		return nil
	})
	const rounding = 1e-3
	if err == nil && a.reads > 0 && math.Abs(shares-1) > rounding {
		return fmt.Errorf("the genomes' read shares add up to %.4f, not 1: the file is cut short or damaged", shares)
	}
	r.abundances = a
	return err
}
