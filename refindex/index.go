// Package refindex builds, stores and searches the index of a pangenome: the
// compact directed acyclic word graph (CDAWG) of both strands of every sequence.
//
// A full index finds matches of every length. A pruned one, for which see
// BuildOptions.MinMatch, finds the same matches from some length up, and is many
// times smaller.
//
// A database is a folder of pruned indexes, its parts, with a router that tells
// which of them a read can match. It may be of any size: see BuildDatabase.
//
// No match crosses the end of a sequence or a base other than A, C, G and T.
// Case is ignored and U is T. An Index is read-only and safe for concurrent use.
package refindex

import (
	"errors"
	"io"
	"sync"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/indexfile"
)

// The reasons for which Open refuses a file.
var (
	ErrNotIndex = indexfile.ErrNotIndex // it is some other kind of file
	ErrVersion  = indexfile.ErrVersion  // a later release wrote it
	ErrDamaged  = indexfile.ErrDamaged  // it is cut short or fails a checksum
)

// ErrSharded is the error of an operation that needs the index in one file.
var ErrSharded = errors.New("this needs a single index, not several shards or parts")

// ErrPruned is the error of a search for strings that a pruned index has left out.
var ErrPruned = index.ErrPruned

// ErrClosed is the error of a search after Close.
var ErrClosed = index.ErrClosed

// An Index is one index file, a database, or several shards that answer as one would.
type Index struct {
	set *index.Set
	// locators has idle *index.Locator values, whose buffers cost more to make than a pattern does to find.
	locators sync.Pool
}

// A Catalog has the Genomes of an index, in order of name, and the Tree of their taxa. Its
// MinMatch is the length of the shortest match that a pruned index finds, or 0 for a full one.
type Catalog = index.Catalog

// A Taxon has an ID, which is its taxid, a Name and a Rank.
type Taxon = taxonomy.Taxon

// Catalog returns the genomes and taxa of the index. It must not be changed, and stays
// readable after Close.
func (x *Index) Catalog() *Catalog { return x.set.Catalog }

// Parts returns the graphs that are open, for package msengine to search. An index file is
// one part, and a database has one or more.
func (x *Index) Parts() index.Parts { return x.set.Parts }

// Derived caches a value that another package computes from an index. It calls derive only once for each
// key. As with the keys of a context, the key's type must be private to the caller.
func Derived[T any](x *Index, key any, derive func() (T, error)) (T, error) {
	once, _ := x.set.Derived.LoadOrStore(key, sync.OnceValues(derive))
	return once.(func() (T, error))()
}

func newIndex(shards []index.Shard, files []*index.Part, databases ...*index.Database) (*Index, error) {
	set, err := index.NewSet(shards, files, databases...)
	if err != nil {
		return nil, err
	}
	return &Index{set: set, locators: sync.Pool{New: func() any { return set.Parts.NewLocator() }}}, nil
}

// Open maps the given index files into memory and verifies every byte of them.
// Several are shards: their genomes must have different names.
//
// A path may be the folder of a database. Each of its parts is then mapped and
// verified when it is first needed, and a damaged one is an error of that search.
func Open(paths ...string) (*Index, error) { return open(nil, paths) }

// open opens the paths as members of the set that shards describes. If shards is nil, the paths are the
// whole set.
func open(shards []index.Shard, paths []string) (x *Index, err error) {
	var files []*index.Part
	var databases []*index.Database
	defer func() {
		if err != nil {
			err = errors.Join(err, index.CloseAll(files, databases))
		}
	}()
	var opened []index.Shard
	for _, path := range paths {
		if infile.IsFolder(path) {
			database, err := index.OpenDatabase(path)
			if err != nil {
				return nil, err
			}
			databases = append(databases, database)
			opened = append(opened, database.Shard())
			continue
		}
		file, err := index.OpenPart(path)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
		opened = append(opened, file.Shard)
	}
	if shards == nil {
		shards = opened
	}
	return newIndex(shards, files, databases...)
}

// Close unmaps the index, and must not be called while a search is running.
// Afterwards a search returns ErrClosed or, if it returns no error, panics with it.
func (x *Index) Close() error { return x.set.Close() }

// only loads and returns the index's single part. It returns ErrSharded if there are several.
func (x *Index) only() (*index.Part, error) {
	parts := x.Parts()
	if err := parts.Err(); err != nil {
		return nil, err
	}
	if len(x.set.Shards) != 1 || len(parts) != 1 {
		return nil, ErrSharded
	}
	return parts[0], parts.Load()
}

// WriteTo writes the index file. The same genomes give the same bytes.
func (x *Index) WriteTo(w io.Writer) (int64, error) {
	part, err := x.only()
	if err != nil {
		return 0, err
	}
	return part.File.WriteTo(w)
}
