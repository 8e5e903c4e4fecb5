package index

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/dawgma/dawgma/internal/store/indexfile"
)

// These are in the folder of a database.
const (
	// ManifestName lists all the other files. It is replaced last, by renaming, and
	// no file that it lists ever changes.
	ManifestName = "manifest.json"
	// SearchLockName is locked by every search, so that an update leaves it its files.
	SearchLockName = "dawgma-search.lock"
	// BuildLockName is locked by the one build that may change the folder.
	BuildLockName = "dawgma-build.lock"
	// PartsName is the folder of the parts, and RouterPrefix starts the router's name.
	PartsName    = "parts"
	RouterPrefix = "router-"
	// WorkName is the folder of all that a build has not finished.
	WorkName = "dawgma-work"
)

// DatabaseVersion is the format of a new database, and the newest that this package reads. The
// parts of format 2 may have tiles, and may split a species.
const DatabaseVersion = 2

var manifestEnvelope = Envelope{Format: "dawgma database", Version: DatabaseVersion, Key: "content"}

// A Manifest describes a database. Its JSON form is the content of ManifestName.
type Manifest struct {
	// Version is the format that it was read in.
	Version int      `json:"-"`
	Catalog *Catalog `json:"catalog"`
	// AutoMinMatch says that the catalog's MinMatch was chosen from the database's size, so an update may
	// change it.
	AutoMinMatch bool `json:"auto_min_match"`
	// Labels is the label store that was asked for.
	Labels string `json:"labels"`
	// FilterOnly says that there are no parts. The router then has the seeds of all genomes as one.
	FilterOnly bool         `json:"filter_only,omitempty"`
	Router     StoredFile   `json:"router"`
	Parts      []StoredPart `json:"parts"`
	// Digests has the twins.Digest of each genome, so that an update can tell if a new genome repeats an old
	// one. A digest that is not known is 0, and the whole list may be missing. An update compares nothing
	// with such genomes.
	Digests []uint64 `json:"digests,omitempty"`
}

// A StoredFile is an indexfile that belongs to a database.
type StoredFile struct {
	Name     string `json:"name"` // It is a path within the folder.
	Checksum string `json:"checksum"`
	Bytes    int    `json:"bytes"`
}

// A StoredPart is a pruned index of some of a database's sequences.
type StoredPart struct {
	StoredFile
	Kmers int `json:"kmers"`
	// Split is the same for all the parts of a species that is split by locus, and 0 for any other part. If
	// it is not 0, the part's contigs are pieces.
	Split int `json:"split,omitzero"`
	// Portions are in order of genome and then of contig, as the part's contigs are.
	Portions []Portion `json:"portions"`
}

// A Portion is consecutive contigs of a genome: all of them, unless it spans parts.
type Portion struct {
	Genome      int `json:"genome"` // It is a place in the manifest's catalog.
	FirstContig int `json:"first_contig"`
	Contigs     int `json:"contigs"`
	Symbols     int `json:"symbols"`
}

// Files returns the router and the parts.
func (m *Manifest) Files() []StoredFile {
	files := []StoredFile{m.Router}
	for _, part := range m.Parts {
		files = append(files, part.StoredFile)
	}
	return files
}

// Splits returns the Split of each part.
func (m *Manifest) Splits() (splits []int) {
	for _, part := range m.Parts {
		splits = append(splits, part.Split)
	}
	return splits
}

// Bytes returns the size of the router and the parts.
func (m *Manifest) Bytes() (total int) {
	for _, file := range m.Files() {
		total += file.Bytes
	}
	return total
}

func (m *Manifest) check() error {
	if m.Catalog == nil || m.Catalog.MinMatch < 1 || (len(m.Parts) == 0) != m.FilterOnly {
		return errors.New("it lists no pruned part")
	}
	if len(m.Digests) != 0 && len(m.Digests) != len(m.Catalog.Genomes) {
		return errors.New("its digests do not fit its catalog")
	}
	for _, file := range m.Files() {
		if !filepath.IsLocal(file.Name) {
			return fmt.Errorf("%q is outside its folder", file.Name)
		}
	}
	for _, part := range m.Parts {
		last := 0
		for _, portion := range part.Portions {
			if portion.Genome < last || portion.Genome >= len(m.Catalog.Genomes) || portion.FirstContig < 0 || portion.Contigs < 1 {
				return fmt.Errorf("the genomes of %s do not fit its catalog", part.Name)
			}
			last = portion.Genome
		}
		if len(part.Portions) == 0 {
			return fmt.Errorf("%s has no genome", part.Name)
		}
	}
	return nil
}

// Write writes the content of ManifestName.
func (m *Manifest) Write(w io.Writer) error {
	return manifestEnvelope.Write(w, m)
}

// ParseManifest undoes Write, and returns the database's checksum.
func ParseManifest(data []byte) (m *Manifest, checksum string, err error) {
	m = &Manifest{}
	checksum, m.Version, err = manifestEnvelope.Parse(data, m)
	if err != nil {
		return nil, "", err
	}
	if err := m.check(); err != nil {
		return nil, "", fmt.Errorf("%w: %w", indexfile.ErrDamaged, err)
	}
	m.deriveAmbiguous()
	return m, checksum, nil
}
