// Package partial reads and writes the results of some shards of a set.
//
// A file is one zstd stream of: a line of magic; a Header as a line of JSON; a
// record for each read, as its length in a uvarint and then its bytes; a length
// of 0; and 8 bytes that digest the reads. A record is made of uvarints, and
// starts with the read's id.
//
// A file has version 1, or 5 for Scores. Package calls lays out the records of Scores, and still
// reads those of versions 1 to 4.
package partial

import (
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/dawgma/dawgma/internal/fileio/record"
)

const (
	magic = "dawgma partial result\n"
	// A file has the lowest version that can hold it, so that most releases can read it.
	plainVersion = 1
	// ProbesVersion is the first version whose Scores count hits and probes. Earlier ones were scored by another rule.
	ProbesVersion = 4
	// basesVersion is the first version whose traces have the reads' bases.
	basesVersion = 5
	version      = basesVersion
)

// A Kind says what the records hold.
type Kind string

// The kinds of partial result. Matches and Scores are the two rounds of classify.
const (
	MS      Kind = "ms"
	MEMs    Kind = "mems"
	Matches Kind = "matches"
	Scores  Kind = "scores"
)

// Parameters are the settings that all shards of a run must share.
type Parameters struct {
	MinLength  int     `json:"min_length"`
	MinQuality int     `json:"min_quality"`
	Margin     float64 `json:"margin"`
	Paired     bool    `json:"paired"`
}

// A Header says where a partial result belongs.
type Header struct {
	Version    int             `json:"version"`
	Kind       Kind            `json:"kind"`
	Parameters Parameters      `json:"parameters"`
	Shards     []string        `json:"shards"` // the checksums of those searched
	Set        json.RawMessage `json:"set"`    // as refindex.Index.WriteSet writes it
	// HasTraces says that the records of Scores have what presence needs. Paths then says where the shards
	// were, since the strains are found in them.
	HasTraces bool     `json:"sketched,omitempty"`
	Paths     []string `json:"paths,omitempty"`
}

// A Digest identifies a set of reads. It is a sum over the reads, so the digests of batches can be added in any order.
type Digest uint64

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Add adds a read.
func (d *Digest) Add(id, seq, quality []byte) {
	bases := crc32.Update(crc32.Checksum(seq, castagnoli), castagnoli, quality)
	mixed := (uint64(crc32.Checksum(id, castagnoli))<<32 | uint64(bases)) * 0x9e3779b97f4a7c15
	*d += Digest(mixed ^ mixed>>29)
}

// An Encoder builds one record at a time.
type Encoder struct {
	// Fields are those of the record so far, to which the caller appends.
	Fields []byte
}

// Begin starts the record of a read.
func (e *Encoder) Begin(id []byte) { e.Fields = record.AppendBytes(e.Fields[:0], id) }

// AppendTo appends the record, with its length.
func (e *Encoder) AppendTo(dst []byte) []byte { return record.AppendBytes(dst, e.Fields) }

// A Writer writes a partial result. Write takes whole records.
type Writer struct{ stream *zstd.Encoder }

// NewWriter starts a partial result.
func NewWriter(w io.Writer, header Header) (*Writer, error) {
	stream, err := zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithAllLitEntropyCompression(true))
	if err != nil {
		return nil, err
	}
	if _, err := io.WriteString(stream, magic); err != nil {
		return nil, err
	}
	header.Version = plainVersion
	if header.Kind == Scores {
		header.Version = version
	}
	return &Writer{stream}, json.NewEncoder(stream).Encode(header)
}

func (w *Writer) Write(records []byte) (int, error) { return w.stream.Write(records) }

// Finish ends the result with the digest of its reads.
func (w *Writer) Finish(reads Digest) error {
	if _, err := w.stream.Write(binary.LittleEndian.AppendUint64([]byte{0}, uint64(reads))); err != nil {
		return err
	}
	return w.stream.Close()
}

// Release waits for any write in progress, after which the underlying writer is
// left alone. A result that was not finished stays incomplete.
func (w *Writer) Release() { w.stream.Reset(io.Discard) }
