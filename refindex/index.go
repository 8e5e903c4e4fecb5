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

	"github.com/dawgma/dawgma/internal/fileio/infile"
	shards "github.com/dawgma/dawgma/internal/index"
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
var ErrPruned = errors.New("the index is pruned")

// ErrClosed is the error of a search after Close.
var ErrClosed = shards.ErrClosed

type handle = shards.Handle

// An Index is one index file, a database, or several shards that answer as one would.
type Index struct{ handle }

func newIndex(members []shards.Member, open []*shards.Shard, databases ...*shards.Database) (*Index, error) {
	set, err := shards.NewSet(members, open, databases...)
	if err != nil {
		return nil, err
	}
	return &Index{shards.NewHandle(set)}, nil
}

// Open maps the given index files into memory and verifies every byte of them.
// Several are shards: their genomes must have different names.
//
// A path may be the folder of a database. Each of its parts is then mapped and
// verified when it is first needed, and a damaged one is an error of that search.
// A search that returns no error panics with it, unless Load has come first.
func Open(paths ...string) (*Index, error) { return open(nil, paths) }

// open takes the paths for the whole set if members is nil.
func open(members []shards.Member, paths []string) (x *Index, err error) {
	var files []*shards.Shard
	var databases []*shards.Database
	defer func() {
		if err != nil {
			err = errors.Join(err, shards.CloseAll(files, databases))
		}
	}()
	var opened []shards.Member
	for _, path := range paths {
		if infile.IsFolder(path) {
			database, err := shards.OpenDatabase(path)
			if err != nil {
				return nil, err
			}
			databases = append(databases, database)
			opened = append(opened, database.Member())
			continue
		}
		shard, err := shards.OpenShard(path)
		if err != nil {
			return nil, err
		}
		files = append(files, shard)
		opened = append(opened, shard.Member)
	}
	if members == nil {
		members = opened
	}
	return newIndex(members, files, databases...)
}

// Load maps and verifies all of a database now, so that no later search can find
// it damaged. Any other index is loaded already.
func (x *Index) Load() error {
	set := shards.Of(x)
	if err := set.Load(); err != nil || set.Database() == nil {
		return err
	}
	_, err := set.Database().LoadRouter()
	return err
}

// Close unmaps the index, and must not be called while a search is running.
// Afterwards a search returns ErrClosed or, if it returns no error, panics with
// it. The genomes and the taxonomy stay readable.
func (x *Index) Close() error { return shards.Of(x).Close() }

// MinMatch returns the length of the shortest match that a pruned index finds,
// or 0 for a full index.
func (x *Index) MinMatch() int { return shards.Of(x).MinMatch }

// only returns the shard of an index that has no other.
func (x *Index) only() (*shards.Shard, error) {
	set := shards.Of(x)
	if err := set.Err(); err != nil {
		return nil, err
	}
	if len(set.Members) != 1 || len(set.Open) != 1 {
		return nil, ErrSharded
	}
	return set.Open[0], set.Load()
}

// WriteTo writes the index file. The same genomes give the same bytes.
func (x *Index) WriteTo(w io.Writer) (int64, error) {
	shard, err := x.only()
	if err != nil {
		return 0, err
	}
	return shard.File.WriteTo(w)
}
