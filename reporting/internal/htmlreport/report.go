// Package htmlreport turns the outputs of one sample, or of many, into a
// self-contained page.
//
// Each input is reduced as it is read, so neither the memory nor the page grows
// with the number of reads or with their length.
package htmlreport

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// A Report gathers what the page shows. After an error it must be discarded.
type Report struct {
	inputs []*input
	wanted []string
}

// An input is a file, or one sample's column of a table of taxa by sample.
type input struct {
	Name  string
	Holds kind

	content  *sample // It is nil for a table, and while reading is put off.
	lastLine int
	columns  []*input // These are a table's columns.
	column   string   // This is the heading of a column.
}

// New returns a Report that plots the matching statistics of the reads with
// these ids, or of the first few if there are none.
func New(readIDs []string) *Report { return &Report{wanted: readIDs} }

// Add reads one output, as UTF-8 text of any format that the page shows.
// Errors start with name.
func (r *Report) Add(name string, text io.Reader) error { return r.add(name, text, false) }

// add leaves a file with rows for each read unread if it can be opened again,
// since a page of many samples seldom needs it.
func (r *Report) add(name string, text io.Reader, canReopen bool) error {
	s := newScanner(text)
	f, err := recognise(s)
	if err != nil {
		return s.locate(name, err)
	}
	in := &input{Name: name, Holds: f.holds}
	r.inputs = append(r.inputs, in)
	if canReopen && f.holds.isPerRead() {
		return nil
	}
	return in.read(f, s, r.wanted)
}

func (in *input) read(f format, s *scanner, wanted []string) error {
	var err error
	if f.holds == kindTaxa {
		in.columns, err = readTaxaTable(in.Name, s)
	} else {
		in.content = &sample{wanted: wanted}
		err = f.read(in.content, s)
	}
	in.lastLine = s.line
	return s.locate(in.Name, err)
}

// Write writes the page. An empty title stands for the sample's name, if that is known.
func (r *Report) Write(w io.Writer, title string) error {
	var files, columns []*input
	for _, in := range r.inputs {
		if in.Holds != kindTaxa {
			files = append(files, in)
		}
		columns = append(columns, in.columns...)
	}
	all := slices.Concat(columns, files)
	ofSamples := slices.DeleteFunc(slices.Clone(all), func(in *input) bool { return in.Holds.isMatches() })
	if repeatsKind(ofSamples) {
		return r.writeMany(w, title, ofSamples)
	}
	one, err := gather(all, r.wanted)
	if err != nil {
		return err
	}
	return one.write(w, title)
}

func (r *Report) writeMany(w io.Writer, title string, inputs []*input) error {
	var samples []*sample
	for _, g := range groupBySample(inputs) {
		if err := checkKinds(g.inputs); err != nil {
			return fmt.Errorf("%w, or name each file after its sample", err)
		}
		gathered, err := gather(withoutSpareCalls(g.inputs), nil)
		if err != nil {
			return err
		}
		gathered.name = g.name
		samples = append(samples, gathered)
	}
	if len(r.wanted) > 0 {
		return errors.New("matching statistics are plotted for one sample only, but the files are of several")
	}
	p := newStudyPage(title, samples)
	for _, in := range r.inputs {
		if in.Holds.isMatches() {
			p.NotShown = append(p.NotShown, in.Name)
		}
	}
	return execute(w, "study", p)
}

// withoutSpareCalls drops the per-read calls if another input has their sums.
func withoutSpareCalls(inputs []*input) []*input {
	if !slices.ContainsFunc(inputs, func(in *input) bool { return in.Holds == kindReport || in.Holds == kindTaxa }) {
		return inputs
	}
	return slices.DeleteFunc(inputs, func(in *input) bool { return in.Holds == kindCalls })
}
