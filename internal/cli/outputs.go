package cli

import (
	"cmp"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/outfile"
)

// A pathList is the distinct values of an output flag. As the value of -o it reads as
// its first path.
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
	set     *outfile.Set
	guard   *outfile.Guard
	session *session
	paths   []string
}

// newOutputs returns a set of outputs that may not overwrite inputs.
func (s *session) newOutputs(inputs ...[]string) *outputs {
	return s.outputsUnder(outfile.NewGuard(slices.Concat(inputs...), s.force))
}

func (s *session) outputsUnder(guard *outfile.Guard) *outputs {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	o := &outputs{set: guard.NewSet(), guard: guard, session: s}
	o.set.MayLosePipes = s.wasStopped
	s.unfinished = append(s.unfinished, o)
	if s.ended {
		o.set.Abort()
	}
	return o
}

// create returns one writer to all the paths. A refused replacement is reported before a
// name of another format, since it is the likelier mistake.
func (o *outputs) create(kind outputKind, paths ...string) (io.Writer, error) {
	var copies []io.Writer
	for _, path := range paths {
		o.paths = append(o.paths, path)
		w, err := o.set.Create(path, kind.Kind)
		if err := cmp.Or(err, kind.format.check(path)); err != nil {
			return nil, err
		}
		copies = append(copies, w)
	}
	return io.MultiWriter(copies...), nil
}

// check returns the error that create would give, and creates nothing.
func (o *outputs) check(kind outputKind, path string) error {
	return cmp.Or(o.guard.Check(path, kind.Kind), kind.format.check(path))
}

// createMain returns the writer to each -o, or else to stdout.
func (o *outputs) createMain(kind outputKind) (io.Writer, error) {
	if len(o.session.outputPaths) == 0 {
		return o.create(kind, "-")
	}
	return o.create(kind, o.session.outputPaths...)
}

// commit gives the files their names.
func (o *outputs) commit() error {
	if err := o.set.Commit(); err != nil {
		return err
	}
	o.discard()
	return nil
}

// discard ends the set. What it has not committed is gone.
func (o *outputs) discard() {
	o.set.Abort()
	s := o.session
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.unfinished = slices.DeleteFunc(s.unfinished, func(other *outputs) bool { return other == o })
}
