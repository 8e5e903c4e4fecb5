package database

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"

	"github.com/dawgma/dawgma/internal/fileio/filelock"
	"github.com/dawgma/dawgma/internal/index"
)

// A Folder is the folder of a database, locked for one build.
type Folder struct {
	dir    string
	lock   *os.File
	isMade bool // Lock made the folder.
}

// litter matches what systems, file managers and workflow engines leave in any folder.
var litter = regexp.MustCompile(`^(lost\+found|\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.directory|\.snakemake_timestamp|\.(git)?keep|\.nfs[0-9a-f]+)$`)

// Lock locks a folder that is new, is empty, or holds a database, and refuses any other. The system releases
// the lock when the process ends, even if it is killed.
func Lock(dir string) (*Folder, error) {
	entries, err := os.ReadDir(dir)
	f := &Folder{dir: dir, isMade: errors.Is(err, fs.ErrNotExist)}
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool { return litter.MatchString(entry.Name()) })
	switch {
	case f.isMade:
		err = os.MkdirAll(dir, 0o777)
	case errors.Is(err, syscall.ENOTDIR):
		err = fmt.Errorf("%s is a file, but a database is a folder", dir)
	case len(entries) > 0 && !isDatabase(dir):
		err = fmt.Errorf("%s holds other files, such as %s: a database needs a folder of its own", dir, entries[0].Name())
	case err == nil:
		err = checkSubfolders(dir, entries)
	}
	if err == nil {
		err = f.takeLock(len(entries) == 0)
	}
	if err != nil {
		return nil, err
	}
	leftovers, _ := os.ReadDir(f.work()) // There may be no work folder.
	for _, entry := range leftovers {
		if filepath.Ext(entry.Name()) == temporarySuffix {
			_ = os.Remove(filepath.Join(f.work(), entry.Name())) // It goes with the folder otherwise.
		}
	}
	return f, nil
}

func isDatabase(dir string) bool {
	if _, err := os.Stat(filepath.Join(dir, index.BuildLockName)); err == nil {
		return true
	}
	_, err := index.ReadDatabase(dir)
	return err == nil
}

// checkSubfolders refuses a parts folder or a work folder that is a symbolic link, since a build would add
// and remove the files of another database through it. A link to a single file is safe, since a build only
// ever replaces or removes the link.
func checkSubfolders(dir string, entries []fs.DirEntry) error {
	for _, entry := range entries {
		if name := entry.Name(); entry.Type()&fs.ModeSymlink != 0 && (name == index.PartsName || name == index.WorkName) {
			return fmt.Errorf("%s is a link to another folder, whose files a build here would change: build in the database that it belongs to, or in a copy from \"cp -rL\"",
				filepath.Join(dir, name))
		}
	}
	return nil
}

// takeLock locks the folder. Where the file system has no lock that holds across nodes, it allows only the
// first build in an empty folder. That is safe without a lock: of several such builds just one can create
// the lock's file, and no search can be using the folder yet.
func (f *Folder) takeLock(isEmpty bool) (err error) {
	path := filepath.Join(f.dir, index.BuildLockName)
	f.lock, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	isFirst := isEmpty && err == nil
	if errors.Is(err, fs.ErrExist) {
		f.lock, err = os.OpenFile(path, os.O_RDWR, 0)
	}
	if err != nil {
		return err
	}
	switch err := filelock.TryExclusive(f.lock); {
	case err == filelock.ErrHeld:
		return errors.Join(fmt.Errorf("%s: another dawgma index is at work in this folder", f.dir), f.lock.Close())
	case err != nil && !isFirst:
		return errors.Join(fmt.Errorf("%s cannot be locked (%w), so a search or another build could lose its files: "+
			"change a copy on another file system, or build in a new folder", f.dir, err), f.lock.Close())
	}
	return nil
}

// Unlock ends the build. If the folder holds nothing but the lock's file, it removes that file, and also the
// folder if Lock made it.
func (f *Folder) Unlock() {
	if entries, err := os.ReadDir(f.dir); err == nil && len(entries) == 1 {
		_ = os.Remove(f.lock.Name()) // An empty lock file does no harm.
		if f.isMade {
			_ = os.Remove(f.dir)
		}
	}
	_ = f.lock.Close() // It was only locked.
}
