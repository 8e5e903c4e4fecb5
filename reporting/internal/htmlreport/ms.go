package htmlreport

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/cell"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const (
	defaultProfiles = 4
	// Both mates of a pair may have one id.
	profilesPerID = 2
)

func (in *input) readMS(s *tsv.Scanner) error {
	if _, err := s.Header(); err != nil {
		return err
	}
	addRead := in.msReader(s, ',')
	return s.EachLine(func() error {
		text, err := s.Cell()
		if err != nil {
			return err
		}
		id := cell.Name(string(text))
		text, err = s.Cell()
		if err != nil {
			return err
		}
		length, err := tsv.Number("length", text)
		if err != nil {
			return err
		}
		values, err := addRead(id)
		if err == nil && values != length {
			return fmt.Errorf("the read %.80q has %d bases, but %d values", id, length, values)
		}
		return err
	})
}

func (in *input) readSPUMONI(s *tsv.Scanner) error {
	addRead := in.msReader(s, ' ')
	return s.EachLine(func() error {
		line, err := s.Rest()
		if err != nil {
			return err
		}
		id, isHeader := bytes.CutPrefix(line, []byte{'>'})
		if !isHeader {
			return errors.New("the line should start with > and a read's id")
		}
		s.Line++
		_, err = addRead(string(id))
		return err
	})
}

// msReader returns a function that consumes a read's values, and returns their number.
func (in *input) msReader(s *tsv.Scanner, separator byte) func(id string) (int, error) {
	in.lengths = &histogram{}
	room := map[string]int{}
	for _, id := range in.wanted {
		room[id] = profilesPerID
	}
	return func(id string) (length int, err error) {
		var plotted *profile
		if room[id] > 0 || len(in.wanted) == 0 && len(in.profiles) < defaultProfiles {
			room[id]--
			plotted = &profile{id: id, window: 1}
			in.profiles = append(in.profiles, plotted)
		}
		previous := 0
		err = s.EachNumber(separator, func(value int) {
			// A match is maximal unless it is the previous one without its first base.
			if value >= previous {
				in.lengths.add(value)
			}
			if plotted != nil {
				plotted.add(value)
			}
			previous = value
			length++
		})
		return length, err
	}
}

// checkWanted reports the chosen reads that cannot be plotted.
func checkWanted(wanted []string, ms input) error {
	unknown := slices.DeleteFunc(slices.Clone(wanted), func(id string) bool {
		return slices.ContainsFunc(ms.profiles, func(p *profile) bool { return p.id == id })
	})
	switch {
	case len(unknown) == 0:
		return nil
	case ms.holds != kindMS:
		return fmt.Errorf("cannot plot the read %q: no input holds matching statistics, which come from 'dawgma ms'", unknown[0])
	}
	return fmt.Errorf("%s: none of its reads has the id %q", ms.name, unknown)
}
