package index

import (
	"errors"
	"path/filepath"
	"slices"
)

// Parts are the open parts of one set, each at the place of its Number.
type Parts []*Part

// ErrClosed is the error of searching parts that are no longer mapped.
var ErrClosed = errors.New("the index is closed")

// Err returns ErrClosed once the set has been closed, and nil before.
func (p Parts) Err() error {
	if len(p) > 0 && p[0].set != nil && p[0].set.closed.Load() {
		return ErrClosed
	}
	return nil
}

// MustBeOpen panics with ErrClosed once the set has been closed. It guards the methods that
// can return no error, which would otherwise read unmapped memory.
func (p Parts) MustBeOpen() {
	if err := p.Err(); err != nil {
		panic(err)
	}
}

// Load loads every part.
func (p Parts) Load() error {
	if err := p.Err(); err != nil {
		return err
	}
	for _, part := range p {
		if err := part.Load(); err != nil {
			return err
		}
	}
	return nil
}

// Database returns the database that makes up the whole set, or nil if the set is anything else. Only then is there a
// router that knows all the parts.
func (p Parts) Database() *Database {
	if len(p) == 0 || p[0].stored == nil || len(p[0].set.Shards) != 1 {
		return nil
	}
	return p[0].stored.database
}

// Paths returns the absolute paths of the open shards, with symbolic links resolved. It leaves out a shard that was
// built in memory.
func (p Parts) Paths() (paths []string) {
	for _, part := range p {
		path := part.Path
		if part.stored != nil {
			path = part.stored.database.Dir
		}
		absolute, _ := filepath.Abs(path) // If it fails, so does the next call.
		if resolved, err := filepath.EvalSymlinks(absolute); err == nil && path != "" {
			paths = append(paths, resolved)
		}
	}
	return slices.Compact(paths)
}

// Checksums returns the checksums of the shards that are open.
func (p Parts) Checksums() (checksums []string) {
	for _, part := range p {
		if part.stored == nil {
			checksums = append(checksums, part.Checksum)
		} else {
			checksums = append(checksums, part.stored.database.Checksum)
		}
	}
	return slices.Compact(checksums)
}
