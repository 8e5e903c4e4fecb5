package database

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/filelock"
	"github.com/dawgma/dawgma/internal/index"
)

// These are in the work folder, until a build ends.
const (
	planName          = "plan.json"
	sequenceCacheName = "sequences"
	temporarySuffix   = ".tmp"
)

// storedName matches the names of routers and parts. sweep removes only such files, and so never one that
// the user has put in the folder.
var storedName = regexp.MustCompile(`^(` + index.RouterPrefix + `[0-9a-f]{32}|` + index.PartsName + `/[0-9a-f]{32}\.dawg)$`)

func (f *Folder) work() string { return filepath.Join(f.dir, index.WorkName) }

// owns reports whether the plan is in this folder's own work folder. If not, it is shared by the jobs of a
// cluster, and must not be changed.
func (f *Folder) owns(plan *Plan) bool { return plan.dir == f.work() }

func (f *Folder) resetWork() error {
	if err := f.removeWork(); err != nil {
		return err
	}
	return os.Mkdir(f.work(), 0o777)
}

// removeWork removes the work folder. The plan goes first, so that an interruption never leaves a plan
// without its sequence cache.
func (f *Folder) removeWork() error {
	if err := os.Remove(filepath.Join(f.work(), planName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.RemoveAll(f.work())
}

// writeWhole calls write with a temporary file in the work folder, and renames that to path only if it
// succeeds. So path never names half a file.
func writeWhole(work, path string, write func(*os.File) error) error {
	temporary := filepath.Join(work, rand.Text()+temporarySuffix)
	file, err := os.Create(temporary)
	if err != nil {
		return err
	}
	err = errors.Join(write(file), file.Close())
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(temporary) // The next build removes it otherwise.
	if inner, ok := errors.AsType[*fs.PathError](err); ok && inner.Path == temporary {
		return &fs.PathError{Op: inner.Op, Path: path, Err: inner.Err}
	}
	return err
}

// copyIn puts the file at path into the folder under the given name. It makes a hard link where it can, and
// otherwise writes content, which must be that file's.
func (f *Folder) copyIn(path, name string, content io.WriterTo) error {
	if err := f.makeRoom(); err != nil {
		return err
	}
	target := filepath.Join(f.dir, name)
	if source, err := filepath.EvalSymlinks(path); err == nil && os.Link(source, target) == nil {
		return nil
	}
	return writeWhole(f.work(), target, func(file *os.File) error {
		_, err := content.WriteTo(file)
		return err
	})
}

func (f *Folder) makeRoom() error {
	return errors.Join(os.MkdirAll(f.work(), 0o777), os.MkdirAll(filepath.Join(f.dir, index.PartsName), 0o777))
}

// Finish builds the parts of a plan that the folder lacks, writes the router, and commits the new manifest.
// It returns that manifest, and how many parts it built.
func (f *Folder) Finish(ctx context.Context, site Site, plan *Plan) (_ *index.Manifest, built int, err error) {
	if err := f.makeRoom(); err != nil {
		return nil, 0, err
	}
	defer func() {
		if errors.Is(err, errSequenceCache) && f.owns(plan) {
			err = errors.Join(fmt.Errorf("%w; the same command will read the references again", err), f.removeWork())
		}
	}()
	parts, built, err := f.buildParts(ctx, site, plan)
	if err != nil {
		return nil, 0, err
	}
	manifest := plan.Manifest
	manifest.Parts = slices.Concat(manifest.Parts, parts)
	if err := f.writeRouter(ctx, site, plan, &manifest); err != nil {
		return nil, 0, err
	}
	site.Step("saving to disk", 0, 0)
	if err := f.commit(&manifest); err != nil {
		return nil, 0, err
	}
	return &manifest, built, errors.Join(f.sweep(&manifest, site.Warn), f.removeWork())
}

// commit replaces the manifest. It first syncs every file that the manifest lists, so that a power cut
// leaves either the old database or the whole new one.
func (f *Folder) commit(manifest *index.Manifest) error {
	lock, err := f.openSearchLock()
	if err != nil {
		return err
	}
	defer lock.Close() //nolint:errcheck // It is empty.
	for _, file := range manifest.Files() {
		if err := syncPath(filepath.Join(f.dir, file.Name)); err != nil {
			return err
		}
	}
	f.syncFolders()
	defer f.syncFolders()
	return writeWhole(f.work(), filepath.Join(f.dir, index.ManifestName), func(file *os.File) error {
		return errors.Join(manifest.Write(file), file.Sync())
	})
}

func (f *Folder) openSearchLock() (*os.File, error) {
	return os.OpenFile(filepath.Join(f.dir, index.SearchLockName), os.O_RDWR|os.O_CREATE, 0o666)
}

// syncFolders ignores errors, since some file systems cannot sync a folder.
func (f *Folder) syncFolders() {
	_ = syncPath(filepath.Join(f.dir, index.PartsName))
	_ = syncPath(f.dir)
}

func syncPath(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// sweep removes the parts and routers that the manifest does not list, unless a search
// may need them. A search takes its lock before it reads a manifest, so one that starts
// later gets the new one.
func (f *Folder) sweep(manifest *index.Manifest, warn func(string)) error {
	listed := map[string]bool{}
	for _, file := range manifest.Files() {
		listed[file.Name] = true
	}
	top, topErr := fs.Glob(os.DirFS(f.dir), "*")
	parts, partsErr := fs.Glob(os.DirFS(f.dir), index.PartsName+"/*")
	unlisted := slices.DeleteFunc(append(top, parts...), func(name string) bool { return listed[name] || !storedName.MatchString(name) })
	if err := errors.Join(topErr, partsErr); err != nil || len(unlisted) == 0 {
		return err
	}
	lock, err := f.openSearchLock()
	if err != nil {
		return err
	}
	defer lock.Close() //nolint:errcheck // It is only locked.
	if filelock.TryExclusive(lock) != nil {
		warn(fmt.Sprintf("a search is using %s, so %d files of its earlier state stay until the next dawgma index there", f.dir, len(unlisted)))
		return nil
	}
	for _, name := range unlisted {
		err = errors.Join(err, os.Remove(filepath.Join(f.dir, name)))
	}
	return err
}
