// Package indexfile stores named, checksummed byte arrays in one file that is
// used through a memory map. Numbers are little-endian.
//
//	magic      8 bytes: "\x89DAWGMA\n"
//	version    4 bytes: 1 for a full index, 2 for a pruned one, 3 with tiles or over 64 genomes;
//	           257 or 258 for a database's part or router
//	sections   4 bytes: how many
//	file size  8 bytes
//	reserved   32 bytes of zeros
//	checksum   8 bytes: of the 56 bytes before it and the table
//	table      64 bytes a section: name (40, padded with zeros), checksum (8), offset (8), size (8)
//	sections   each padded with zeros to a multiple of 64 bytes
//
// Checksums are 64-bit XXH3. The checksum of a section is the hash of the hashes of its 4 MiB chunks, so that the
// chunks can be checked in parallel. Checksums guard against accidents, not against a file that was forged to pass
// them.
//
// All processes on one machine share the mapped pages of a file. So a file must be replaced by renaming another over
// it, and never by writing into one that a run may have open.
//
// A file that a release has written opens in every later one. A change to a section's
// name, layout or hash function needs a new version, a reader for the old one, and a
// new folder in testdata/golden, which has a small file of each kind and version.
package indexfile

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"slices"

	"github.com/zeebo/xxh3"
)

// The layout above is the same in all versions, which differ only in their sections. An index file is written with the
// oldest version whose sections can describe it.
const (
	// Version is the newest format of an index file that this package reads.
	Version = 3
	// DatabaseVersion is the version of a database's router, and of a part that would have version 2 as an index file.
	// A part that would have version 3 has DatabaseVersion+1.
	DatabaseVersion = 1<<8 + 1
)

// PartVersion returns the version that a pruned index file has as a part of a database.
func PartVersion(version int) int { return DatabaseVersion + version - 2 }

const (
	magic = "\x89DAWGMA\n"
	// unit is the size of the header and of a table entry, and the alignment of sections.
	unit       = 64
	nameSize   = 40
	checksumAt = unit - 8
	chunkSize  = 4 << 20
)

// The reasons for which a file is refused.
var (
	ErrNotIndex = errors.New("not a dawgma index")
	ErrVersion  = errors.New("index is from a newer dawgma")
	ErrDamaged  = errors.New("index is damaged")
)

var (
	le    = binary.LittleEndian
	zeros [unit]byte
)

// A Section is a named array.
type Section struct {
	Name string
	Data []byte
}

// padding returns the zeros that round size up to a multiple of unit. Since unit is a
// power of two, the low bits of -size count them.
func padding(size int) []byte { return zeros[:-size&(unit-1)] }

// headerChecksum hashes the header and the table, without the checksum itself.
func headerChecksum(header []byte) uint64 {
	return xxh3.Hash(slices.Concat(header[:checksumAt], header[unit:]))
}

// File is a set of sections, in memory or mapped.
type File struct {
	Sections []Section
	header   []byte // This holds the table too.
	mapped   []byte // This is nil unless the file is mapped.
}

// New returns the file of the given version that holds sections.
func New(version int, sections []Section) *File {
	t := newTable(version, len(sections))
	for _, section := range sections {
		t.add(section)
	}
	return &File{Sections: sections, header: t.finish()}
}

// A table is a file's header while its sections are added.
type table struct {
	header []byte
	added  int
	size   int // It is the size of the file so far.
}

func newTable(version, sections int) table {
	header := make([]byte, unit*(1+sections))
	copy(header, magic)
	le.PutUint32(header[8:], uint32(version))
	le.PutUint32(header[12:], uint32(sections))
	return table{header: header, size: len(header)}
}

func (t *table) add(section Section) {
	var sums []byte
	for chunk := range slices.Chunk(section.Data, chunkSize) {
		sums = le.AppendUint64(sums, xxh3.Hash(chunk))
	}
	t.added++
	entry := t.header[unit*t.added:]
	copy(entry[:nameSize], section.Name)
	le.PutUint64(entry[nameSize:], xxh3.Hash(sums))
	le.PutUint64(entry[nameSize+8:], uint64(t.size))
	le.PutUint64(entry[nameSize+16:], uint64(len(section.Data)))
	t.size += len(section.Data) + len(padding(len(section.Data)))
}

func (t *table) finish() []byte {
	le.PutUint64(t.header[16:], uint64(t.size))
	le.PutUint64(t.header[checksumAt:], headerChecksum(t.header))
	return t.header
}

// Section returns the bytes of the section with the given name, and whether there is one.
func (f *File) Section(name string) ([]byte, bool) {
	for _, section := range f.Sections {
		if section.Name == name {
			return section.Data, true
		}
	}
	return nil, false
}

// Size returns the file's size in bytes.
func (f *File) Size() int { return int(le.Uint64(f.header[16:])) }

// Version returns the file's format version.
func (f *File) Version() int { return int(le.Uint32(f.header[8:])) }

// Checksum identifies the file's content: the first half of the SHA-256 of its header
// and table.
func (f *File) Checksum() string {
	sum := sha256.Sum256(f.header)
	return hex.EncodeToString(sum[:16])
}
