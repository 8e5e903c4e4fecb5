package refindex

import (
	"errors"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/index"
)

// The description of pruned shards has a later version, so that a release which knows only full shards
// refuses it.
var (
	fullSet   = index.Envelope{Format: "dawgma shard set", Version: 1, Key: "shards"}
	prunedSet = index.Envelope{Format: fullSet.Format, Version: 2, Key: fullSet.Key}
)

// WriteSet writes a description of the index's shards, without their graphs.
func (x *Index) WriteSet(w io.Writer) error {
	if x.set.MinMatch > 0 {
		return prunedSet.Write(w, x.set.Shards)
	}
	return fullSet.Write(w, x.set.Shards)
}

// OpenSet opens some shards, or none, of the set that WriteSet described. The
// index has the genomes, taxonomy and size of the whole set, and finds only the
// matches in the open shards.
func OpenSet(description io.Reader, paths ...string) (*Index, error) {
	data, err := io.ReadAll(description)
	if err != nil {
		return nil, err
	}
	shards := []index.Shard{}
	if _, _, err := prunedSet.Parse(data, &shards); errors.Is(err, ErrNotIndex) {
		return nil, errors.New("not a whole description of a shard set")
	} else if err != nil {
		return nil, fmt.Errorf("the description of the set: %w", err)
	}
	return open(shards, paths)
}

// Shards returns the index files and databases that make up the index, whether or not
// they are open. They must not be changed.
func (x *Index) Shards() []index.Shard { return x.set.Shards }

// Checksum identifies the index's content: that of its file or its database, or of
// all its shards.
func (x *Index) Checksum() string {
	if len(x.set.Shards) == 1 {
		return x.set.Shards[0].Checksum
	}
	var all []byte
	for _, shard := range x.set.Shards {
		all = append(all, shard.Checksum...)
	}
	return index.Digest(all)
}
