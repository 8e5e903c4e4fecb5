package htmlreport

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/reporting/internal/look"
	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

const maxSummaryBytes = 16 << 20

// A summary is what the page shows of the JSON that classify --summary writes.
type summary struct {
	Version    string   `json:"version"`
	Sample     string   `json:"sample"`
	Inputs     []string `json:"inputs"`
	Parameters struct {
		MinLength  int     `json:"min_length"`
		MinQuality int     `json:"min_quality"`
		Margin     float64 `json:"margin"`
		Paired     bool    `json:"paired"`
	} `json:"parameters"`
	Index struct {
		Checksum string `json:"checksum"`
		Shards   int    `json:"shards"`
		Genomes  int    `json:"genomes"`
	} `json:"index"`
	Counts struct {
		Reads        int `json:"reads"`
		Bases        int `json:"bases"`
		Classified   int `json:"classified"`
		Unclassified int `json:"unclassified"`
	} `json:"counts"`
	Host struct {
		Reads int `json:"reads"`
	} `json:"host"`
	Confidence  float64 `json:"confidence"`
	PresentOnly bool    `json:"present_only"`
	Amplicon    bool    `json:"amplicon"`
	Tracks      []struct {
		Name  string `json:"name"`
		Reads []uint `json:"reads"`
	} `json:"tracks"`
}

func (in *input) readSummary(s *tsv.Scanner) error {
	text, err := io.ReadAll(io.LimitReader(s.In, maxSummaryBytes+1))
	lineBefore := func(offset int) int { return 1 + bytes.Count(text[:max(min(offset, len(text))-1, 0)], []byte{'\n'}) }
	s.Line = lineBefore(len(text))
	if err != nil {
		return err
	}
	if len(text) > maxSummaryBytes {
		return fmt.Errorf("a summary cannot be larger than %d bytes", maxSummaryBytes)
	}
	var summary summary
	if err := json.Unmarshal(text, &summary); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			s.Line = lineBefore(int(syntax.Offset))
		} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			s.Line = lineBefore(int(mismatch.Offset))
			err = fmt.Errorf("%s cannot be a JSON %s", mismatch.Field, mismatch.Value)
		}
		return err
	}
	c := summary.Counts
	if bytes.Contains(text, []byte(`"kept_bases"`)) && summary.Index.Checksum == "" {
		return errors.New("this is a summary of filter, which a page does not show: to count a host's reads there, give --host and --html to profile or classify")
	}
	if summary.Version == "" || summary.Index.Checksum == "" {
		return errors.New("this JSON is not from classify --summary: it lacks the version or the index's checksum")
	}
	if min(c.Reads, c.Bases, c.Classified, c.Unclassified) < 0 || c.Classified+c.Unclassified != c.Reads {
		return errors.New("the summary's counts do not add up")
	}
	summary.Inputs = infile.WithoutFolders(summary.Inputs) // A stored summary may have whole paths.
	in.summary = &summary
	in.counts = newCounts(c.Classified, c.Unclassified)
	return nil
}

// A run is the settings of classify that some samples share.
type run struct {
	settings
	Samples []string
}

type settings struct{ Version, Index, Flags string }

func (s *summary) settings() settings {
	p := s.Parameters
	flags := fmt.Sprintf("--min-length %d --min-quality %d --margin %v --confidence %v", p.MinLength, p.MinQuality, p.Margin, s.Confidence)
	if s.PresentOnly {
		flags += " --present-only"
	}
	if s.Amplicon {
		flags += " --amplicon"
	}
	index := fmt.Sprintf("genomes %s, shards %s, checksum %s", look.Grouped(s.Index.Genomes), look.Grouped(s.Index.Shards), s.Index.Checksum)
	return settings{s.Version, index, flags}
}

// runsOf groups the samples that have a summary by their settings.
func runsOf(samples []*sample) (runs []run) {
	for _, sm := range samples {
		s := sm.inputs[kindSummary].summary
		if s == nil {
			continue
		}
		own := s.settings()
		at := slices.IndexFunc(runs, func(r run) bool { return r.settings == own })
		if at < 0 {
			at = len(runs)
			runs = append(runs, run{settings: own})
		}
		runs[at].Samples = append(runs[at].Samples, sm.Name)
	}
	return runs
}
