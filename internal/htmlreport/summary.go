package htmlreport

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/reporting"
)

const maxSummaryBytes = 16 << 20

func (r *Report) readSummary(s *scanner) error {
	text, err := io.ReadAll(io.LimitReader(s.in, maxSummaryBytes+1))
	lineBefore := func(offset int) int { return 1 + bytes.Count(text[:max(min(offset, len(text))-1, 0)], []byte{'\n'}) }
	if s.line = lineBefore(len(text)); err != nil {
		return err
	}
	if len(text) > maxSummaryBytes {
		return fmt.Errorf("a summary cannot be larger than %d bytes", maxSummaryBytes)
	}
	var summary reporting.Summary
	if err := json.Unmarshal(text, &summary); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			s.line = lineBefore(int(syntax.Offset))
		} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			s.line, err = lineBefore(int(mismatch.Offset)), fmt.Errorf("%s cannot be a JSON %s", mismatch.Field, mismatch.Value)
		}
		return err
	}
	c := summary.Counts
	if summary.Version == "" || summary.Index.Checksum == "" {
		return errors.New("this JSON is not from classify --summary: it lacks the version or the index's checksum")
	}
	if min(c.Reads, c.Bases, c.Classified, c.Unclassified) < 0 || c.Classified+c.Unclassified != c.Reads {
		return errors.New("the summary's counts do not add up")
	}
	r.summary = &summary
	return r.agree(c.Classified, c.Unclassified)
}
