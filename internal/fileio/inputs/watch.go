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
// A file is read once it is whole: it has not changed since the last poll, and it ends at the end of a record. Some
// sequencers append to a file that was whole, and then only the new bytes are read. A file that is renamed or
// compressed is recognised, so that its reads are not given twice.
type Watcher struct {
	trees []*tree
	ready [][]piece // These wait for More to return them. Files that may be mates share a slice.
	// isOver says that every folder has its final summary, so no pieces will follow those in ready.
	isOver bool

	mutex   sync.Mutex
	files   map[string]*watchedFile // The keys are paths without any extension such as ".gz".
	byInode map[uint64]*watchedFile
}

type watchedFile struct {
	path string
	// read counts the bytes of the file that More has returned. If the file is a compressed copy of a plain one, skip
	// counts the bytes that were returned from the plain one.
	read, skip int64
	// last is the file's state at the latest poll. tried is its state when it was last parsed, and isWhole is the
	// result of that.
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

// More serves as seqio.Source.More. Each call returns the new reads of one file, or of several files that may be mates.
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

// take returns the next pieces whose files still exist, or nil. A file that has moved since the poll is left for the
// next poll to find.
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

// mateMark matches the end of a file's name from the number of its mate on, as in "_R1_001.fastq.gz". Only a number
// after an R surely marks a mate.
var mateMark = regexp.MustCompile(`[._](R?)[12](?:_001)?\.[^/]*$`)

// addPieces adds the new pieces of a folder to ready. A file that surely has a mate is held back until the mate has a
// new piece too, or the run is over.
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

// fileAt returns the record of a file, which it may have got under an earlier name, or else a new record. It returns
// nil for a second copy of a known file, such as x.fq.gz while x.fq still exists.
func (w *Watcher) fileAt(path string, info fs.FileInfo, now fileState) *watchedFile {
	key, inode := seqio.WithoutCompression(path), info.Sys().(*syscall.Stat_t).Ino
	f := w.files[key]
	// An inode shows that a file was renamed. But the inode of a deleted file is soon reused, so the size and the time
	// must agree too.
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

// newPiece returns the bytes of a file that have not been read, and reports whether there are any and they are whole.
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

// Broken returns the files that have stopped changing, and yet have unread bytes that are not whole records.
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
