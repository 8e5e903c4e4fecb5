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
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/dawgma/dawgma/reporting/internal/tsv"
)

// A Report gathers what the page shows. After an error it must be discarded.
type Report struct {
	inputs []*input
	wanted []string
}

// An input is a file, or one sample's column in a table of taxa by sample. The fields that its kind of file does not
// provide are nil.
type input struct {
	name     string
	holds    kind
	column   string // This is the heading of a column.
	lastLine int    // It is 0 while reading is put off.
	wanted   []string

	columns     []*input
	counts      *counts
	composition *composition
	summary     *summary
	tree        *tree
	lengths     *histogram
	profiles    []*profile
}

// New returns a Report that plots the matching statistics of the reads with
// these ids, or of the first few if there are none.
func New(readIDs []string) *Report { return &Report{wanted: readIDs} }

// Add reads one output, as UTF-8 text of any format that the page shows.
// Errors start with name.
func (r *Report) Add(name string, text io.Reader) error {
	return r.newInput(name).read(text, false)
}

func (r *Report) newInput(name string) *input {
	in := &input{name: name, wanted: r.wanted}
	r.inputs = append(r.inputs, in)
	return in
}

// read recognises a file's kind and reads it. With mayPutOff, a file that has a row for each read is only recognised,
// and load reads it later if it is needed. Such files are large, and a page of many samples seldom needs them.
func (in *input) read(text io.Reader, mayPutOff bool) error {
	s := tsv.NewScanner(text)
	f, err := recognise(s)
	if err == nil && in.holds != "" && in.holds != f.holds {
		return fmt.Errorf("%s changed while the page was made", in.name)
	}
	in.holds = f.holds
	if mayPutOff && f.holds.isPerRead() {
		return nil
	}
	if err == nil {
		err = f.read(in, s)
	}
	in.lastLine = max(s.Line, 1)
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		err = named.Err
	}
	if err != nil {
		return fmt.Errorf("%s: line %d: %w", in.name, in.lastLine, err)
	}
	return nil
}

// Write writes the page. An empty title stands for the sample's name, if that is known.
// If no two inputs are of one kind, they are one sample, whatever their names.
func (r *Report) Write(w io.Writer, title string) error {
	var columns, files, matches []*input
	for _, in := range r.inputs {
		switch {
		case in.holds == kindTaxa:
			columns = append(columns, in.columns...)
		case in.holds.isMatches():
			matches = append(matches, in)
		default:
			files = append(files, in)
		}
	}
	inputs := slices.Concat(columns, files)
	if repeatsKind(inputs) {
		return r.writeMany(w, title, inputs, matches)
	}
	one, err := gather(group{inputs: append(inputs, matches...)})
	if err != nil {
		return err
	}
	if err := checkWanted(r.wanted, one.inputs[kindMS]); err != nil {
		return err
	}
	return pageOfOne(title, one).write(w)
}

func (r *Report) writeMany(w io.Writer, title string, inputs, matches []*input) error {
	var samples []*sample
	for _, g := range groupBySample(inputs) {
		if err := checkKinds(g.inputs); err != nil {
			return fmt.Errorf("%w, or name each file after its sample", err)
		}
		// Among many samples, calls are read only if no other input has their sums.
		if slices.ContainsFunc(g.inputs, func(in *input) bool { return in.holds == kindReport || in.holds == kindTaxa }) {
			g.inputs = slices.DeleteFunc(g.inputs, func(in *input) bool { return in.holds == kindCalls })
		}
		sm, err := gather(g)
		if err != nil {
			return err
		}
		samples = append(samples, sm)
	}
	if len(r.wanted) > 0 {
		return errors.New("matching statistics are plotted for one sample only, but the files are of several")
	}
	p := pageOfMany(title, samples)
	for _, in := range matches {
		p.NotShown = append(p.NotShown, filepath.Base(in.name))
	}
	return p.write(w)
}
