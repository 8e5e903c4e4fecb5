package refindex

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	shards "github.com/dawgma/dawgma/internal/index"
)

const (
	setFormat = "dawgma shard set"
	// A set of pruned shards has a later version, so that no release takes it for full ones.
	fullSetVersion   = 1
	prunedSetVersion = 2
)

// setFile is the JSON form of a description. Digest covers Shards.
type setFile struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	Digest  string          `json:"digest"`
	Shards  json.RawMessage `json:"shards"`
}

// WriteSet writes a description of the index's shards, without their graphs.
func (x *Index) WriteSet(w io.Writer) error {
	members, err := json.Marshal(shards.Of(x).Members)
	if err != nil {
		return err
	}
	version := fullSetVersion
	if x.MinMatch() > 0 {
		version = prunedSetVersion
	}
	return json.NewEncoder(w).Encode(setFile{setFormat, version, shards.Digest(members), members})
}

// OpenSet opens some shards, or none, of the set that WriteSet described. The
// index has the genomes, taxonomy and size of the whole set, and finds only the
// matches in the open shards.
func OpenSet(description io.Reader, paths ...string) (*Index, error) {
	var file setFile
	if err := json.NewDecoder(description).Decode(&file); err != nil || file.Format != setFormat {
		return nil, errors.New("not a whole description of a shard set")
	}
	if file.Version > prunedSetVersion {
		return nil, fmt.Errorf("%w: the set's format is %d", ErrVersion, file.Version)
	}
	members := []shards.Member{}
	if shards.Digest(file.Shards) != file.Digest || json.Unmarshal(file.Shards, &members) != nil || len(members) == 0 {
		return nil, fmt.Errorf("%w: the description of the set fails its checksum", ErrDamaged)
	}
	return open(members, paths)
}

// Checksum identifies the index's content: that of its file or its database, or of
// all its shards.
func (x *Index) Checksum() string {
	members := shards.Of(x).Members
	if len(members) == 1 {
		return members[0].Checksum
	}
	var all []byte
	for _, member := range members {
		all = append(all, member.Checksum...)
	}
	return shards.Digest(all)
}
