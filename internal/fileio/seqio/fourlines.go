package seqio

import (
	"bytes"

	"github.com/dawgma/dawgma/internal/fileio/seqio/internal/span"
)

// parseFourLines is the fast path: a whole FASTQ record on four LF-ended lines.
// It declines anything else, faults included, leaving that to parseText, and
// accepts only what parseText would read in the same way.
func (p *parser) parseFourLines(rec *Record) bool {
	t := p.rest
	if len(t) == 0 || t[0] != '@' {
		return false
	}
	idEnd := 1 + span.Of(t[1:], span.ID)
	if idEnd == 1 || idEnd == len(t) {
		return false
	}
	seqStart := idEnd + 1
	if c := t[idEnd]; c != '\n' {
		n := bytes.IndexByte(t[idEnd:], '\n')
		if n < 0 || !isBlank(c) {
			return false
		}
		seqStart += n
	}
	bases := span.Of(t[seqStart:], span.Letters)
	seqEnd := seqStart + bases
	if seqEnd+2 >= len(t) || t[seqEnd] != '\n' || t[seqEnd+1] != '+' {
		return false
	}
	qualStart := seqEnd + 3
	if t[seqEnd+2] != '\n' {
		n := bytes.IndexByte(t[seqEnd+2:], '\n')
		if n < 0 {
			return false
		}
		qualStart += n
	}
	qualEnd := qualStart + bases
	if qualEnd >= len(t) || t[qualEnd] != '\n' || span.Of(t[qualStart:], span.Qualities) != bases ||
		bases > p.maxBases || qualEnd-2*bases > MaxHeaderBytes {
		return false
	}
	rec.ID = t[1:idEnd:idEnd]
	rec.Seq = t[seqStart:seqEnd:seqEnd]
	rec.Qual = t[qualStart:qualEnd:qualEnd]
	rec.Raw = t[: qualEnd+1 : qualEnd+1]
	p.rest = t[qualEnd+1:]
	return true
}
