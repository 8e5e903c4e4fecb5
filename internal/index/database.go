package index

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/internal/fileio/filelock"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/router"
)

// A Database is a folder of parts and their router. Opening it reads only its
// manifest: each other file is mapped and verified when it is first needed.
type Database struct {
	*Manifest
	Dir      string
	Checksum string

	lock       *os.File // It is nil if the folder has none.
	routerOnce sync.Once
	router     *MappedRouter
	routerErr  error
}

// ErrFilterOnly is the error of searching a database that has only its router.
var ErrFilterOnly = errors.New("this database was built with --filter-only, so it holds no sequences, and serves only dawgma filter")

// OpenDatabase reads the manifest in dir, and checks that its files are there. No
// update removes them until Close.
func OpenDatabase(dir string) (*Database, error) {
	d, err := OpenForRouter(dir)
	if err != nil {
		return nil, err
	}
	if d.FilterOnly {
		return nil, errors.Join(fmt.Errorf("%s: %w", dir, ErrFilterOnly), d.Close())
	}
	for _, file := range d.Files() {
		if err := d.checkSize(file); err != nil {
			return nil, errors.Join(err, d.Close())
		}
	}
	return d, nil
}

// OpenForRouter is OpenDatabase for a caller that needs no part.
func OpenForRouter(dir string) (*Database, error) {
	lock := lockForSearch(dir)
	d, err := ReadDatabase(dir)
	if err != nil {
		_ = lock.Close() // It was only locked.
		return nil, err
	}
	d.lock = lock
	return d, nil
}

// lockForSearch takes the shared lock that keeps updates from removing files. It returns nil if the lock's
// file is missing, as it may be in a copy of a database.
func lockForSearch(dir string) *os.File {
	lock, err := os.Open(filepath.Join(dir, SearchLockName))
	if err != nil {
		return nil
	}
	_ = filelock.Share(lock) // Where there are no locks, there are no updates either.
	return lock
}

// ReadDatabase is OpenDatabase for the one process that may change the folder. It
// takes no lock, and looks at no file but the manifest.
func ReadDatabase(dir string) (*Database, error) {
	path := filepath.Join(dir, ManifestName)
	data, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w: there is no %s, so there is no database, or its build has not finished", dir, indexfile.ErrNotIndex, path)
	case errors.Is(err, unix.ENOTDIR):
		return nil, fmt.Errorf("%s is a file, but this needs a database, the folder that dawgma index writes", dir)
	case err != nil:
		return nil, err
	}
	manifest, checksum, err := ParseManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Database{Manifest: manifest, Dir: dir, Checksum: checksum}, nil
}

// Close unmaps the router, and lets updates remove the files.
func (d *Database) Close() (err error) {
	_ = d.lock.Close() // It was only locked.
	if d.router != nil {
		err = d.router.Close()
	}
	return err
}

// Shard returns what a set knows of the database.
func (d *Database) Shard() Shard { return Shard{d.Checksum, d.Catalog} }

// Path returns where a file of the database is.
func (d *Database) Path(file StoredFile) string { return filepath.Join(d.Dir, file.Name) }

func (d *Database) checkSize(file StoredFile) error {
	info, err := os.Stat(d.Path(file))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w: this file of the database is missing", d.Path(file), indexfile.ErrDamaged)
	case err != nil:
		return err
	case int(info.Size()) != file.Bytes:
		return fmt.Errorf("%s: %w: it has %d bytes and should have %d, so it is cut short or belongs to another database",
			d.Path(file), indexfile.ErrDamaged, info.Size(), file.Bytes)
	}
	return nil
}

// open maps a file, and checks that its header is the one that the manifest names.
func (d *Database) open(stored StoredFile) (*indexfile.File, error) {
	if err := d.checkSize(stored); err != nil {
		return nil, err
	}
	file, err := indexfile.Open(d.Path(stored))
	if err == nil && file.Checksum() != stored.Checksum {
		err = errors.Join(fmt.Errorf("%w: this file belongs to another database", indexfile.ErrDamaged), file.Close())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.Path(stored), err)
	}
	return file, nil
}

// A MappedRouter is a router and its file.
type MappedRouter struct {
	*router.Router
	file *indexfile.File
}

// Close unmaps the router.
func (r *MappedRouter) Close() error { return r.file.Close() }

// MapRouter maps and verifies the router, which the caller must close. If resident is false, the pages are
// dropped once they are verified, so only those that are looked up later take memory.
func (d *Database) MapRouter(resident bool) (*MappedRouter, error) {
	file, err := d.open(d.Router)
	if err != nil {
		return nil, err
	}
	mapped := &MappedRouter{file: file}
	err = file.Verify(func(string) bool { return true }, func(string, int, int) bool { return resident })
	if err == nil {
		mapped.Router, err = router.New(file)
	}
	if err == nil && mapped.Parts != max(len(d.Parts), 1) {
		err = fmt.Errorf("%w: it routes to other parts than the manifest lists", indexfile.ErrDamaged)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", d.Path(d.Router), err), file.Close())
	}
	return mapped, nil
}

// LoadRouter returns the router, which stays mapped until Close.
func (d *Database) LoadRouter() (*router.Router, error) {
	d.routerOnce.Do(func() { d.router, d.routerErr = d.MapRouter(true) })
	if d.routerErr != nil {
		return nil, d.routerErr
	}
	return d.router.Router, nil
}

// FilesOf returns the files of the database in dir, whether or not its manifest lists them.
func FilesOf(dir string) (files []string) {
	for _, pattern := range []string{ManifestName, SearchLockName, BuildLockName, RouterPrefix + "*", PartsName + "/*", WorkName + "/*"} {
		names, _ := fs.Glob(os.DirFS(dir), pattern) // The patterns are well formed.
		for _, name := range names {
			files = append(files, filepath.Join(dir, name))
		}
	}
	return files
}
