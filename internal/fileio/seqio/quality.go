package seqio

import (
	"bytes"
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/seqio/internal/span"
)

// scanQuality reads lines until there is a value for each base. Only the count
// can end it, since a quality line may start with '@'.
func (p *parser) scanQuality() error {
	s, t := &p.text, p.rest
	for {
		if s.seq.size == 0 && s.at == s.line && hasPrefix(t[s.at:], "@") {
			return nil // an empty read whose empty quality line was dropped
		}
		from := s.at
		s.at += span.Of(t[from:], span.Qualities)
		p.extend(&s.qual, from, s.at)
		if s.qual.size > s.seq.size+MaxHeaderBytes {
			return fmt.Errorf("the quality is far longer than the %d bases", s.seq.size)
		}
		if s.at == len(t) {
			return errIncomplete
		}
		c := t[s.at]
		s.at++
		if isBlank(c) {
			continue
		}
		if c != '\n' {
			return fmt.Errorf("the quality holds %s after %d values", QuoteByte(c), s.qual.size)
		}
		if p.ranIntoNextRecord() || s.qual.size > s.seq.size {
			return p.wrongQualityLength()
		}
		if s.qual.size == s.seq.size {
			return nil
		}
		s.line = s.at
	}
}

// ranIntoNextRecord reports whether the quality line just scanned is really the '+' line of the next record. That is so
// if an earlier quality line starts with '@', and this one is a '+' alone or repeats that line's name. Without this
// check, a short quality could swallow a following record that happens to fill it up.
func (p *parser) ranIntoNextRecord() bool {
	s := &p.text
	line := bytes.TrimRight(p.rest[s.line:s.at-1], blanks)
	switch {
	case hasPrefix(line, "@"):
		s.suspectFrom, s.suspectTo = s.line, s.line+len(line)
		s.beforeSuspect = s.qual.size - len(line)
		for _, c := range line {
			if isBlank(c) {
				s.beforeSuspect++
			}
		}
	case hasPrefix(line, "+") && s.suspectTo-s.suspectFrom > 1 && s.qual.size < s.seq.size:
		return len(line) == 1 || bytes.Equal(line[1:], p.rest[s.suspectFrom+1:s.suspectTo])
	}
	return false
}

// mayHoldHeader reports whether the bases are on one line, and yet the quality has a further line that starts with '@'.
// That is legal, but more often the quality is short and that line is the next header.
func (s *textState) mayHoldHeader() bool { return s.seqLines == 1 && s.beforeSuspect > 0 }

// confirmQuality checks that a header follows, and not the bases of a record
// whose header was taken for quality.
func (p *parser) confirmQuality() error {
	s := &p.text
	for ; s.line < len(p.rest); s.line++ {
		switch c := p.rest[s.line]; {
		case c == '@' || c == byteOrderMark[0] || s.line-s.at > MaxHeaderBytes:
			return nil
		case c != '\n' && !isBlank(c):
			return p.wrongQualityLength()
		}
	}
	return errIncomplete
}

func (p *parser) wrongQualityLength() error {
	values := p.text.qual.size
	if p.text.beforeSuspect > 0 {
		values = p.text.beforeSuspect
	}
	return fmt.Errorf("%d quality values for %d bases", values, p.text.seq.size)
}
