package cli

import (
	"cmp"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// A pathList is the distinct values of an output flag. As the value of -o it
// reads as its first path, and creating that one creates them all.
type pathList []string

func (l *pathList) Set(path string) error {
	l.add(path)
	return nil
}

func (l *pathList) add(paths ...string) {
	for _, path := range paths {
		if path != "" && !slices.Contains(*l, path) {
			*l = append(*l, path)
		}
	}
}

func (l *pathList) String() string { return cmp.Or(*l...) }

// outputs are files that get their names together, or not at all.
type outputs struct {
	*outfile.Set
	session *session
	paths   []string
}

// newOutputs returns a set of outputs that may not overwrite inputs.
func (s *session) newOutputs(inputs ...[]string) *outputs {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	set := &outputs{Set: outfile.NewSet(slices.Concat(inputs...)), session: s}
	s.sets = append(s.sets, set)
	if s.ended {
		set.Abort()
	}
	return set
}

// create adds an output; "" is stdout. It may replace a file of sequences only if
// it is one too: as the -o of a command that prints them, or as a file that
// dawgma itself gave such a name. A name that the user chose proves nothing.
func (o *outputs) create(path string) (io.Writer, error) {
	isSequences := o.session.printsSequences
	if !slices.Contains(o.session.outputPaths, path) {
		isSequences = seqio.KindOf(path) != seqio.Other
	}
	if isSequences {
		return o.createAs(fastaFormat, path)
	}
	return o.createAs(textFormat, path)
}

// CreateRaw is create without compression, for an output that is not sequences.
func (o *outputs) CreateRaw(path string) (io.Writer, error) {
	return o.createAs(indexFormat, path)
}

// createAs makes path and its copies, unless a name says another format.
func (o *outputs) createAs(format fileFormat, path string) (io.Writer, error) {
	create := o.Create
	switch {
	case format.isRaw:
		create = o.Set.CreateRaw
	case format.sequences != nil:
		create = o.CreateSequences
	}
	paths := o.copiesOf(path)
	w, err := o.createAll(paths, create)
	return w, cmp.Or(err, format.check(paths...))
}

// copiesOf returns every path of -o for one of them, and otherwise path alone.
func (o *outputs) copiesOf(path string) []string {
	if slices.Contains(o.session.outputPaths, path) {
		return o.session.outputPaths
	}
	return []string{cmp.Or(path, "-")}
}

// createAll returns one writer to all the paths, each made by create.
func (o *outputs) createAll(paths []string, create func(string) (io.Writer, error)) (io.Writer, error) {
	var copies []io.Writer
	for _, path := range paths {
		o.paths = append(o.paths, path)
		w, err := create(path)
		if err != nil {
			return nil, err
		}
		copies = append(copies, w)
	}
	return io.MultiWriter(copies...), nil
}
