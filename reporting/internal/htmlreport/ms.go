package htmlreport

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

const (
	defaultProfiles = 4
	// Both mates of a pair may have one id.
	profilesPerID = 2
)

// matchingStatistics sums up the output of ms.
type matchingStatistics struct {
	reads    int
	mems     histogram
	profiles []*profile
	found    map[string]int // This counts each wanted id's profiles so far.
}

func newMatchingStatistics(wanted []string) *matchingStatistics {
	m := &matchingStatistics{found: map[string]int{}}
	for _, id := range wanted {
		m.found[id] = 0
	}
	return m
}

func (sm *sample) readMS(s *scanner) error {
	if err := s.skipHeader(); err != nil {
		return err
	}
	sm.ms = newMatchingStatistics(sm.wanted)
	return s.eachLine(func() error {
		text, err := s.cell()
		if err != nil {
			return err
		}
		id := cell.Name(string(text))
		text, err = s.cell()
		if err != nil {
			return err
		}
		length, err := number("length", text)
		if err != nil {
			return err
		}
		values, err := sm.ms.addRead(id, s, ',')
		if err == nil && values != length {
			return fmt.Errorf("the read %.80q has %d bases, but %d values", id, length, values)
		}
		return err
	})
}

func (sm *sample) readSPUMONI(s *scanner) error {
	sm.ms = newMatchingStatistics(sm.wanted)
	return s.eachLine(func() error {
		line, err := s.rest()
		if err != nil {
			return err
		}
		id, isHeader := bytes.CutPrefix(line, []byte{'>'})
		if !isHeader {
			return errors.New("the line should start with > and a read's id")
		}
		s.line++
		_, err = sm.ms.addRead(string(id), s, ' ')
		return err
	})
}

// addRead consumes a read's values, and returns their number.
func (m *matchingStatistics) addRead(id string, s *scanner, separator byte) (length int, err error) {
	plotted, previous := m.choose(id), 0
	err = s.eachNumber(separator, func(value int) {
		// A match is maximal unless it is the previous one without its first base.
		if value > 0 && value >= previous {
			m.mems.add(value)
		}
		if plotted != nil {
			plotted.add(value)
		}
		previous = value
		length++
	})
	m.reads++
	return length, err
}

// choose returns a new profile if the read is to be plotted, and otherwise nil.
func (m *matchingStatistics) choose(id string) *profile {
	switch found, wanted := m.found[id]; {
	case wanted && found < profilesPerID:
		m.found[id]++
	case len(m.found) > 0 || m.reads >= defaultProfiles:
		return nil
	}
	p := &profile{id: id, window: 1}
	m.profiles = append(m.profiles, p)
	return p
}

// checkWanted reports the chosen reads that cannot be plotted.
func (sm *sample) checkWanted() error {
	if sm.ms == nil && len(sm.wanted) > 0 {
		return fmt.Errorf("cannot plot the read %q: no input holds matching statistics, which come from 'dawgma ms'", sm.wanted[0])
	}
	var unknown []string
	for _, id := range sm.wanted {
		if sm.ms.found[id] == 0 {
			unknown = append(unknown, id)
		}
	}
	if unknown != nil {
		return fmt.Errorf("none of the %d reads with matching statistics has the id %q", sm.ms.reads, unknown)
	}
	return nil
}
