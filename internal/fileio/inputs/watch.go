package inputs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// pollTime is how often a watched folder is listed. Polling also works on network file systems, which give no events.
const pollTime = 500 * time.Millisecond

// A Watcher follows the folders into which a sequencer writes.
//
// A file is whole if it has not changed since the last poll, and ends with the end of a record. Some sequencers append to
// a file that was whole, so only the bytes that follow are read the next time.
type Watcher struct {
	trees []*tree
	ready [][]seqio.Input // These wait for More, by folder.
	// isOver says that each folder has its final summary, so what is ready is the last.
	isOver bool

	mutex sync.Mutex
	files map[string]*watchedFile // The keys lack the extension of a compression, since a file may be compressed later.
}

type watchedFile struct {
	path string
	read int64 // So many of its bytes have been given.
	// last is its state at the last poll, and tried one at which it was not whole.
	last, tried fileState
}

type fileState struct{ size, modified int64 }

// Watch returns a watcher of some folders, which need not exist yet.
func Watch(folders []string) *Watcher {
	w := &Watcher{files: map[string]*watchedFile{}}
	for _, root := range folders {
		w.trees = append(w.trees, &tree{root: root, isReads: func(path string) bool { return seqio.KindOf(path) != seqio.Other }})
	}
	return w
}

// More is that of a seqio.Source. Each call gives new reads of one folder.
func (w *Watcher) More(done <-chan struct{}) ([]seqio.Input, error) {
	for wait := time.Duration(0); len(w.ready) == 0; wait = pollTime {
		if w.isOver {
			return nil, io.EOF
		}
		select {
		case <-done:
			return nil, fs.ErrClosed
		case <-time.After(wait):
		}
		if err := w.poll(done); err != nil {
			return nil, err
		}
	}
	next := w.ready[0]
	w.ready = w.ready[1:]
	return next, nil
}

func (w *Watcher) poll(done <-chan struct{}) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.isOver = true
	for _, t := range w.trees {
		// A folder may be made later, or renamed during the walk.
		if err := t.walk(); errors.Is(err, fs.ErrNotExist) && (!t.hasSummary || infile.IsFolder(t.root)) {
			w.isOver = false
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		w.isOver = w.isOver && t.hasSummary && !slices.ContainsFunc(t.folders, func(f folder) bool { return !f.isFinished })
	}
	for _, t := range w.trees {
		for _, f := range t.folders {
			var inputs []seqio.Input
			for _, path := range f.files {
				section, err := w.newBytes(path, done)
				if err != nil {
					return err
				}
				if section.To > section.From {
					inputs = append(inputs, seqio.Input{Name: path, Section: section, Sample: f.sample})
				}
			}
			if len(inputs) > 0 {
				w.ready = append(w.ready, inputs)
			}
		}
	}
	return nil
}

// newBytes returns those of a file that can be read now. After the final summary that is all, so that a fault is reported.
func (w *Watcher) newBytes(path string, done <-chan struct{}) (infile.Section, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return infile.Section{}, nil //nolint:nilerr // It has been moved since it was listed.
	}
	key, now := seqio.WithoutCompression(path), fileState{info.Size(), info.ModTime().UnixNano()}
	if known := w.files[key]; known == nil || known.path != path && known.read == 0 && !exists(known.path) {
		w.files[key] = &watchedFile{path: path}
	}
	f := w.files[key]
	if f.path != path || now.size == f.read {
		return infile.Section{}, nil
	}
	if now.size < f.read {
		return infile.Section{}, fmt.Errorf("%s has become shorter after its reads were counted", path)
	}
	section, isAtRest := infile.Section{From: f.read, To: now.size}, now == f.last && now != f.tried
	if f.last = now; w.isOver || isAtRest && isWhole(seqio.Input{Name: path, Section: section}, done) {
		f.read = now.size
		return section, nil
	}
	if isAtRest {
		f.tried = now
	}
	return infile.Section{}, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isWhole(in seqio.Input, done <-chan struct{}) bool {
	reader, err := seqio.Open(seqio.Source{Inputs: []seqio.Input{in}})
	if err != nil {
		return false
	}
	defer reader.Close() //nolint:errcheck // It is only read.
	for b := new(seqio.Batch); err == nil; err = reader.Next(b) {
		select {
		case <-done:
			return false
		default:
		}
	}
	return errors.Is(err, io.EOF)
}

// Broken returns the files that were at rest, and yet not whole.
func (w *Watcher) Broken() (paths []string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, f := range w.files {
		if f.tried == f.last && f.last.size > f.read {
			paths = append(paths, f.path)
		}
	}
	slices.SortFunc(paths, CompareNaturally)
	return paths
}
