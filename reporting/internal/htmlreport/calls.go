package htmlreport

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// calls sums up the per-read calls, in memory that grows only with the index's taxa.
type calls struct {
	classified, unclassified int
	byTaxid                  map[int]*part
	longest                  *histogram // It is nil for Kraken's format, whose runs join matches.
}

func (sm *sample) readCalls(s *scanner) error {
	const status, taxid, name, longestMatch, columns = 1, 2, 3, 8, 11
	if err := s.skipHeader(); err != nil {
		return err
	}
	sm.calls = &calls{byTaxid: map[int]*part{}, longest: &histogram{}}
	err := s.eachRow(columns, func(cells [][]byte) error {
		longest, err := number("longest_match", cells[longestMatch])
		if err != nil {
			return err
		}
		if longest > 0 {
			sm.calls.longest.add(longest)
		}
		return sm.calls.add(cells[status], cells[taxid], cells[name])
	})
	sm.counts = newCounts(sm.calls.classified, sm.calls.unclassified)
	return err
}

func (sm *sample) readKrakenCalls(s *scanner) error {
	const status, taxid, columns = 0, 2, 5
	sm.calls = &calls{byTaxid: map[int]*part{}}
	err := s.eachRow(columns, func(cells [][]byte) error { return sm.calls.add(cells[status], cells[taxid], nil) })
	sm.counts = newCounts(sm.calls.classified, sm.calls.unclassified)
	return err
}

func (c *calls) add(status, taxidCell, name []byte) error {
	taxid, err := number("taxid", taxidCell)
	switch {
	case err != nil:
		return err
	case string(status) == "U":
		c.unclassified++
		return nil
	case string(status) != "C":
		return fmt.Errorf("the status %.40q is neither C nor U", status)
	}
	taxon := c.byTaxid[taxid]
	if taxon == nil {
		taxon = &part{Name: cell.Name(string(name))}
		if len(name) == 0 {
			taxon.Name = "taxid " + strconv.Itoa(taxid)
		}
		c.byTaxid[taxid] = taxon
	}
	taxon.Reads++
	c.classified++
	return nil
}

func (c *calls) taxa() ranking {
	var taxa ranking
	for _, taxid := range slices.Sorted(maps.Keys(c.byTaxid)) {
		taxa.add(*c.byTaxid[taxid])
	}
	return taxa
}
