// Package htmlreport turns the outputs of one run into a self-contained page.
//
// Each input is read once and reduced on the way, so neither the memory nor the
// page grows with the number of reads or with their length.
package htmlreport

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
)

// A Report gathers what the page shows. After an error it must be discarded.
type Report struct {
	inputs     []input
	counts     *counts
	summary    *summary
	tree       *tree
	calls      *calls
	abundances *abundances
	mems       *histogram
	ms         *matchingStatistics
	wanted     []string
}

// An input is a file that has been read. Its fields are for the template.
type input struct{ Name, Holds string }

// New returns a Report that plots the matching statistics of the reads with
// these ids, or of the first few if there are none.
func New(readIDs []string) *Report { return &Report{wanted: readIDs} }

// A format is known by how its files start. A run has one file of each content.
type format struct {
	holds string
	start *regexp.Regexp
	read  func(*Report, *scanner) error
}

// Released outputs start with these columns, and later ones may add more.
const (
	callsHeader     = "read_id\tstatus\ttaxid\tname\trank\tlength\tscore\tsecond_score\tlongest_match\tcovered\tgenomes\n"
	abundanceHeader = "level\tname\ttaxid\treads\tread_share\tcopy_share\n"
	memsHeader      = "read_id\tstart\tend\tcount\tgenomes\n"
	msHeader        = "read_id\tlength\tms\n"
)

var formats = []format{
	{"per-read calls", header(callsHeader), (*Report).readCalls},
	{"per-read calls", regexp.MustCompile(`^[CU]\t[^\t\n]*\t\d+\t`), (*Report).readKrakenCalls},
	{"a Kraken report", regexp.MustCompile(`^ *\d+\.\d+\t\d+\t\d+\t`), (*Report).readKrakenReport},
	{"abundances", header(abundanceHeader), (*Report).readAbundances},
	{"a summary", regexp.MustCompile(`^\s*\{`), (*Report).readSummary},
	{"maximal exact matches", header(memsHeader), (*Report).readMEMs},
	{"matching statistics", header(msHeader), (*Report).readMS},
	{"matching statistics", regexp.MustCompile(`^>.*\n(\d|\r?\n|$)`), (*Report).readSPUMONI},
}

// header matches a header line, which may have further columns.
func header(line string) *regexp.Regexp {
	return regexp.MustCompile("^" + regexp.QuoteMeta(line[:len(line)-1]) + "([\t\r\n]|$)")
}

var errUnknownFormat = errors.New("not an output that can be shown: give the rows of classify, ms or mems, or the files of --report, --abundance or --summary")

// Add reads one output of the run, as UTF-8 text of any format that the page
// shows. Errors start with name.
func (r *Report) Add(name string, text io.Reader) error {
	s := newScanner(text)
	head, err := s.head()
	if err != nil {
		return s.locate(name, err)
	}
	if len(bytes.TrimSpace(head)) == 0 && len(head) < bufferSize {
		// The formats without a header are empty for an empty sample.
		r.inputs = append(r.inputs, input{name, "no reads"})
		return nil
	}
	for _, f := range formats {
		if f.start.Match(head) {
			return r.addFormat(name, f, s)
		}
	}
	return s.locate(name, errUnknownFormat)
}

func (r *Report) addFormat(name string, f format, s *scanner) error {
	for _, earlier := range r.inputs {
		if earlier.Holds == f.holds {
			return fmt.Errorf("%s and %s both hold %s: give the outputs of one run", earlier.Name, name, f.holds)
		}
	}
	r.inputs = append(r.inputs, input{name, f.holds})
	return s.locate(name, f.read(r, s))
}

// counts are a sample's reads, and the file that first gave them.
type counts struct {
	Reads, Classified int
	source            string
}

// agree records the counts of the file being read. Only by comparing them can
// per-read calls that were cut between two lines be noticed.
func (r *Report) agree(classified, unclassified int) error {
	reads := classified + unclassified
	if r.counts == nil {
		r.counts = &counts{reads, classified, r.inputs[len(r.inputs)-1].Name}
	}
	if c := r.counts; c.Reads != reads || c.Classified != classified {
		return fmt.Errorf("the file ends with %d reads (%d classified), but %s has %d (%d): one is cut short, or they are from different runs",
			reads, classified, c.source, c.Reads, c.Classified)
	}
	return nil
}
