package htmlreport

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"sync"

	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// A kind says what a file holds, in the words of the page and of errors. A
// sample has at most one file of each kind, but any number of empty ones.
type kind string

const (
	kindCalls     kind = "per-read calls"
	kindReport    kind = "a Kraken report"
	kindAbundance kind = "abundances"
	kindPresence  kind = "presence"
	kindSummary   kind = "a summary"
	kindTaxa      kind = "taxa by sample"
	kindMEMs      kind = "maximal exact matches"
	kindMS        kind = "matching statistics"
	kindEmpty     kind = "no reads"
)

func (k kind) isMatches() bool { return k == kindMEMs || k == kindMS }

func (k kind) isPerRead() bool { return k == kindCalls || k.isMatches() }

// Released outputs start with these columns, and later ones may add more.
const (
	callsHeader     = "read_id\tstatus\ttaxid\tname\trank\tlength\tscore\tsecond_score\tlongest_match\tcovered\tgenomes\n"
	abundanceHeader = "level\tname\ttaxid\treads\tread_share\tcopy_share\n"
	taxaHeader      = "taxid\tname\trank\n"
	memsHeader      = "read_id\tstart\tend\tcount\tgenomes\n"
	msHeader        = "read_id\tlength\tms\n"
)

// reportStart matches Kraken's own percentage, any other in a row for the taxid 0 or 1, or KrakenUniq's header.
const reportStart = `^(#.*\n|\s)*(%\treads\ttaxReads\t|\d+\.\d+\t\d+\t\d+\t|[^\t\n]*(\t\d+){2,4}\t[^\t\n]+\t[01]\t\pL)`

// A format is known by how its files start.
type format struct {
	holds kind
	start *regexp.Regexp
	read  func(*input, *tsv.Scanner) error
}

// formats compiles its patterns on first use, so that other commands do not pay for them.
var formats = sync.OnceValue(func() []format {
	return []format{
		{kindCalls, header(callsHeader), (*input).readCalls},
		{kindCalls, regexp.MustCompile(`^[CU]\t[^\t\n]*\t\d+\t`), (*input).readKrakenCalls},
		{kindReport, regexp.MustCompile(reportStart), (*input).readKrakenReport},
		{kindAbundance, header(abundanceHeader), (*input).readAbundances},
		{kindTaxa, header(taxaHeader), (*input).readTaxaTable},
		{kindSummary, regexp.MustCompile(`^\s*\{`), (*input).readSummary},
		{kindMEMs, header(memsHeader), (*input).readMEMs},
		{kindMS, header(msHeader), (*input).readMS},
		{kindMS, regexp.MustCompile(`^>.*\n(\d|\r?\n|$)`), (*input).readSPUMONI},
		{kindPresence, regexp.MustCompile(`^(.*\t)?present([\t\r\n]|$)`), (*input).readPresence},
	}
})

// header matches a header line, which may have further columns.
func header(line string) *regexp.Regexp {
	return regexp.MustCompile("^" + regexp.QuoteMeta(line[:len(line)-1]) + "([\t\r\n]|$)")
}

var errUnknownFormat = errors.New("not an output that can be shown: give the rows of classify, ms or mems, the files of --report, --abundance, --presence or --summary, or taxa.tsv")

// recognise returns the format of a text without consuming any of it.
func recognise(s *tsv.Scanner) (format, error) {
	head, err := s.In.Peek(tsv.BufferSize)
	if err != nil && err != io.EOF {
		return format{}, err
	}
	if len(bytes.TrimSpace(head)) == 0 && len(head) < tsv.BufferSize {
		// The formats without a header are empty for an empty sample.
		return format{holds: kindEmpty, read: func(*input, *tsv.Scanner) error { return nil }}, nil
	}
	for _, f := range formats() {
		if f.start.Match(head) {
			return f, nil
		}
	}
	return format{}, errUnknownFormat
}
