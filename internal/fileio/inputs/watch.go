package inputs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// pollTime is how often a watched folder is listed. Polling also works on network file systems, which give no events.
const pollTime = 500 * time.Millisecond

// A Watcher follows the folders into which a sequencer writes.
//
// A file is whole if it has not changed since the last poll, and ends with the end of a record. Some sequencers append to
// a file that was whole, so only the bytes that follow are read the next time. A file that is renamed or compressed
// is still the same.
type Watcher struct {
	trees []*tree
	ready [][]piece // These wait for More. Files that may be mates are together.
	// isOver says that each folder has its final summary, so what is ready is the last.
	isOver bool

	mutex   sync.Mutex
	files   map[string]*watchedFile // The keys lack the extension of a compression.
	byInode map[uint64]*watchedFile
}

type watchedFile struct {
	path string
	// read counts the bytes that have been given, and skip those of the plain file that this one is compressed from.
	read, skip int64
	// last is its state at the last poll, and tried the last at which it was looked into.
	last, tried fileState
	isWhole     bool
}

type fileState struct{ size, modified int64 }

// A piece is the bytes of a file that are new.
type piece struct {
	seqio.Input
	file *watchedFile
}

// Watch returns a watcher of some folders, which need not exist yet.
func Watch(folders []string) *Watcher {
	w := &Watcher{files: map[string]*watchedFile{}, byInode: map[uint64]*watchedFile{}}
	for _, root := range folders {
		w.trees = append(w.trees, &tree{root: root, isReads: func(path string) bool { return seqio.KindOf(path) != seqio.Other }})
	}
	return w
}

// More is that of a seqio.Source. Each call gives the new reads of one file, or of those that may be its mates.
func (w *Watcher) More(done <-chan struct{}) ([]seqio.Input, error) {
	for wait := time.Duration(0); ; wait = pollTime {
		if inputs := w.take(); inputs != nil {
			return inputs, nil
		}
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
}

// take returns the next pieces that are still there, or nil. Those that have moved are left to another poll.
func (w *Watcher) take() (inputs []seqio.Input) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for ; len(w.ready) > 0 && inputs == nil; w.ready = w.ready[1:] {
		if slices.ContainsFunc(w.ready[0], func(p piece) bool { return !exists(p.Name) }) {
			w.isOver = false
			continue
		}
		for _, p := range w.ready[0] {
			inputs, p.file.read, p.file.skip = append(inputs, p.Input), p.Section.To, 0
		}
	}
	return inputs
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
			w.addPieces(f, done)
		}
	}
	return nil
}

// mateMark finds what the names of two files of mates differ in. Only one with an R is sure.
var mateMark = regexp.MustCompile(`[._](R?)[12](?:_001)?\.[^/]*$`)

// addPieces makes those of a folder ready. A file that surely has a mate waits for that, while the run lasts.
func (w *Watcher) addPieces(f folder, done <-chan struct{}) {
	var stems []string
	byStem := map[string][]piece{}
	for _, path := range f.files {
		if p, isNew := w.newPiece(path, done); isNew {
			stem := mateMark.ReplaceAllString(path, "/$1")
			if p.Sample = f.sample; byStem[stem] == nil {
				stems = append(stems, stem)
			}
			byStem[stem] = append(byStem[stem], p)
		}
	}
	for _, stem := range stems {
		if w.isOver || len(byStem[stem]) > 1 || !strings.HasSuffix(stem, "/R") {
			w.ready = append(w.ready, byStem[stem])
		}
	}
}

// fileAt returns what is known of a file, perhaps under an earlier name. It is nil for a second copy of one.
func (w *Watcher) fileAt(path string, info fs.FileInfo, now fileState) *watchedFile {
	key, inode := seqio.WithoutCompression(path), info.Sys().(*syscall.Stat_t).Ino
	f := w.files[key]
	// The number of a deleted file is soon another's, which its size and time tell apart.
	if moved := w.byInode[inode]; f == nil && moved != nil && moved.last == now && !exists(moved.path) {
		delete(w.files, seqio.WithoutCompression(moved.path))
		f, moved.path = moved, path
	}
	switch {
	case f == nil:
		f = &watchedFile{path: path}
	case f.path == path:
	case exists(f.path) || f.read > 0 && f.path != key:
		return nil
	default:
		*f = watchedFile{path: path, skip: f.read + f.skip}
	}
	w.files[key], w.byInode[inode] = f, f
	return f
}

// newPiece returns what can be read of a file now.
func (w *Watcher) newPiece(path string, done <-chan struct{}) (_ piece, isNew bool) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // It may have been moved since it was listed.
		return piece{}, false
	}
	now := fileState{info.Size(), info.ModTime().UnixNano()}
	f := w.fileAt(path, info, now)
	if f == nil {
		return piece{}, false
	}
	p := piece{seqio.Input{Name: path, Section: infile.Section{From: f.read, To: now.size}, Skip: f.skip}, f}
	if isAtRest := now == f.last || w.isOver; isAtRest && now != f.tried {
		f.tried, f.isWhole = now, now.size > f.read && isWhole(p.Input, done)
	}
	f.last = now
	return p, now == f.tried && f.isWhole && now.size > f.read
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
		if f.tried == f.last && f.last.size != f.read && !f.isWhole && exists(f.path) {
			paths = append(paths, f.path)
		}
	}
	slices.SortFunc(paths, CompareNaturally)
	return paths
}
