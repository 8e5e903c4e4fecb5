package router

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/internal/store/radix"
)

// A Writer writes a router's file, a slice at a time.
type Writer struct {
	file   *indexfile.Writer
	slices int
}

// NewWriter starts a router. It must be given each slice in order, and be closed.
func (s Shape) NewWriter(to io.WriterAt) (*Writer, error) {
	shape, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	w := &Writer{file: indexfile.NewWriter(to, indexfile.DatabaseVersion, 1+s.Slices())}
	return w, w.file.Add(indexfile.Section{Name: shapeSection, Data: shape})
}

// Add writes the next slice, which comes from a Packer.
func (w *Writer) Add(slice []byte) error {
	w.slices++
	return w.file.Add(indexfile.Section{Name: fmt.Sprint("slices.", w.slices), Data: slice})
}

// Close completes the file, and returns its header.
func (w *Writer) Close() (*indexfile.File, error) { return w.file.Close() }

// A Packer gathers the entries of one slice after another.
type Packer struct {
	shape          Shape
	entries, spare []uint64 // Each has a slot in its high bits, and a part in its low bits.
	distinct       int      // It is how many entries were left when repeats were last dropped.
	packed         []byte
}

// NewPacker returns a packer for the slices of s.
func (s Shape) NewPacker() *Packer { return &Packer{shape: s} }

// Add adds the slots of some of a part's seeds, in any order. Repeated entries are dropped from time to time, so that
// they do not fill the memory.
func (p *Packer) Add(part uint32, slots []uint32) {
	partBits := p.shape.partBits()
	for _, slot := range slots {
		p.entries = append(p.entries, uint64(slot)<<partBits|uint64(part))
	}
	if len(p.entries) > 2*max(p.distinct, entriesPerBucket<<bucketBits) {
		p.dropRepeats()
	}
}

func (p *Packer) dropRepeats() {
	p.entries, p.spare = radix.Sort(p.entries, p.spare, 0, bucketBits+p.shape.entryBits())
	p.entries = slices.Compact(p.entries)
	p.distinct = len(p.entries)
}

// Pack returns what was added as the slice with the given number, and starts the next.
// The result is valid until the next call.
func (p *Packer) Pack(number int) ([]byte, error) {
	p.dropRepeats()
	s, entries, width := p.shape, p.entries, p.shape.entryBits()
	p.entries, p.distinct = p.entries[:0], 0
	if len(entries) > startMask {
		return nil, errors.New("too many seeds have the same hash")
	}
	size := s.startsBytes(number)
	p.packed = append(p.packed[:0], make([]byte, size+s.entryBytes(len(entries)))...)
	// Each entry moves the end of its bucket, which is the start of the next. The second loop then gives each empty
	// bucket the end of the bucket before it.
	for i, entry := range entries {
		putStart(p.packed, int(entry>>width)+1, i+1)
		bit := 8*size + i*width
		le.PutUint64(p.packed[bit/8:], uint64(p.packed[bit/8])|entry&(1<<width-1)<<(bit%8))
	}
	start := 0
	for bucket := range s.bucketsIn(number) + 1 {
		start = max(start, int(le.Uint32(p.packed[bucket*startBytes:])&startMask))
		putStart(p.packed, bucket, start)
	}
	return p.packed, nil
}

func putStart(slice []byte, bucket, start int) {
	*(*[startBytes]byte)(slice[bucket*startBytes:]) = [...]byte{byte(start), byte(start >> 8), byte(start >> 16)}
}
