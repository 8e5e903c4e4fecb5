package index

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"

	"github.com/dawgma/dawgma/internal/store/indexfile"
)

// An Envelope is a kind of JSON file that says what it is, and carries a digest of its content.
type Envelope struct {
	Format  string
	Version int    // It is the version that Write writes, and the newest that Parse reads.
	Key     string // It names the field that has the content.
}

// Digest returns the hash by which stored files refer to some bytes: the first half of their SHA-256, in hexadecimal.
func Digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// Write writes content as one line of JSON, after its format, version and digest.
func (e Envelope) Write(w io.Writer, content any) error {
	data, err := json.Marshal(content)
	if err == nil {
		_, err = fmt.Fprintf(w, "{\"format\":%q,\"version\":%d,\"digest\":%q,%q:%s}\n", e.Format, e.Version, Digest(data), e.Key, data)
	}
	return err
}

// Parse undoes Write, and returns the digest and the version.
func (e Envelope) Parse(data []byte, content any) (digest string, version int, err error) {
	var fields map[string]json.RawMessage
	err = json.Unmarshal(data, &fields)
	var format string
	for key, value := range map[string]any{"format": &format, "version": &version, "digest": &digest} {
		_ = json.Unmarshal(fields[key], value) // One that is missing fails a check below.
	}
	switch {
	case format != e.Format && !bytes.HasPrefix(data, fmt.Appendf(nil, `{"format":%q`, e.Format)):
		return "", 0, fmt.Errorf("%w: it does not describe a %s", indexfile.ErrNotIndex, e.Format)
	case version > e.Version:
		return "", 0, fmt.Errorf("%w: its format is %d and this release reads up to %d", indexfile.ErrVersion, version, e.Version)
	case err != nil || Digest(fields[e.Key]) != digest:
		return "", 0, fmt.Errorf("%w: it fails its checksum", indexfile.ErrDamaged)
	}
	if err := json.Unmarshal(fields[e.Key], content); err != nil {
		return "", 0, fmt.Errorf("%w: %w", indexfile.ErrDamaged, err)
	}
	return digest, version, nil
}
