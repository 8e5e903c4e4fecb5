package htmlreport

import (
	"cmp"
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

func (in *input) readCalls(s *tsv.Scanner) error {
	const status, taxid, name, longestMatch, columns = 1, 2, 3, 8, 11
	if _, err := s.Header(); err != nil {
		return err
	}
	count := in.callCounter()
	in.lengths = &histogram{}
	return s.EachRow(columns, func(cells [][]byte) error {
		longest, err := tsv.Number("longest_match", cells[longestMatch])
		if err != nil {
			return err
		}
		in.lengths.add(longest)
		return count(cells[status], cells[taxid], cells[name])
	})
}

// readKrakenCalls reads calls in Kraken's format. That has no names of taxa, and no lengths of matches either, since
// one of its runs may join several matches.
func (in *input) readKrakenCalls(s *tsv.Scanner) error {
	const status, taxid, columns = 0, 2, 5
	count := in.callCounter()
	return s.EachRow(columns, func(cells [][]byte) error { return count(cells[status], cells[taxid], nil) })
}

// callCounter returns a function that adds a call to the input, in memory that
// grows only with the index's taxa.
func (in *input) callCounter() func(status, taxid, name []byte) error {
	in.counts = &counts{}
	in.composition = &composition{}
	taxa, placeOf := &in.composition.others, map[int]int{}
	return func(status, taxidCell, name []byte) error {
		in.counts.Reads++
		taxid, err := tsv.Number("taxid", taxidCell)
		if err != nil || string(status) == "U" {
			return err
		}
		if string(status) != "C" {
			return fmt.Errorf("the status %.40q is neither C nor U", status)
		}
		in.counts.Classified++
		if place, isKnown := placeOf[taxid]; isKnown {
			(*taxa)[place].Reads++
			return nil
		}
		placeOf[taxid] = len(*taxa)
		taxa.add(organism{Name: cmp.Or(cell.Name(string(name)), fmt.Sprint("taxid ", taxid)), Reads: 1})
		return nil
	}
}
