package database

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/refindex/internal/tiles"
)

// The sequence cache is one file with the sequences of all the parts that are to be built. So
// references are read once, may come from pipes, and need not outlive the plan.
// Each contig is a header of little-endian words, and a body:
//
//	| bases | symbols | bytes of the name | bytes of the body | XXH3 of the body |
//	| piece | name | two bits a base | for each gap: its offset, its length and its letter |
//
// The piece is an index.Piece as four uvarints, which are all 0 for a whole contig. The header counts their
// bytes with those of the name.
const (
	headerBytes         = 4*4 + 8
	gapBytes            = 2*4 + 1
	sequenceCacheBuffer = 64 << 10
)

var le = binary.LittleEndian

type header struct {
	bases, symbols, nameBytes, bodyBytes int
	checksum                             uint64
}

func parseHeader(b []byte) header {
	return header{int(le.Uint32(b)), int(le.Uint32(b[4:])), int(le.Uint32(b[8:])), int(le.Uint32(b[12:])), le.Uint64(b[16:])}
}

// A ContigRange is consecutive contigs of one genome in the sequence cache.
type ContigRange struct {
	index.Portion
	Offset int64  `json:"offset"`
	Bytes  int64  `json:"bytes"`
	Bases  int    `json:"bases"`
	Digest uint64 `json:"digest"` // It covers the contigs' names and letters.
}

// add extends the contig range by the next contig in the file, which has the given header.
func (l *ContigRange) add(h header) {
	l.Contigs++
	l.Symbols += h.symbols
	l.Bases += h.bases
	l.Bytes += int64(headerBytes + h.bodyBytes)
	l.Digest = xxh3.HashSeed(le.AppendUint64(le.AppendUint64(nil, h.checksum), uint64(h.bases)<<32|uint64(h.nameBytes)), l.Digest)
}

// isInBase reports whether the contigs are in the base of their part, and not in the sequence cache.
func (l *ContigRange) isInBase() bool { return l.Bytes == 0 }

// readingMemory returns the most memory that reading the range can take. Contigs are read whole, one at a
// time, and the range may be a single contig.
func (l *ContigRange) readingMemory() int { return int(l.Bytes) }

// next returns the empty contig range that follows l.
func (l *ContigRange) next() ContigRange {
	return ContigRange{Portion: index.Portion{Genome: l.Genome, FirstContig: l.FirstContig + l.Contigs}, Offset: l.Offset + l.Bytes}
}

// A sequenceCacheWriter adds contig ranges to a new sequence cache.
type sequenceCacheWriter struct {
	file         *os.File
	out          *bufio.Writer
	contigRanges []ContigRange
	size         int64

	gaps   []byte
	digest xxh3.Hasher
}

func createSequenceCache(path string) (*sequenceCacheWriter, error) {
	file, err := os.Create(path)
	return &sequenceCacheWriter{file: file, out: bufio.NewWriterSize(file, sequenceCacheBuffer)}, err
}

// begin starts a contig range.
func (w *sequenceCacheWriter) begin(genome, firstContig int) {
	w.contigRanges = append(w.contigRanges, ContigRange{Portion: index.Portion{Genome: genome, FirstContig: firstContig}, Offset: w.size})
}

// takeFrom takes the contig ranges from the given index on off the writer's list, and returns them. Their
// bytes stay in the file, so they can still be read.
func (w *sequenceCacheWriter) takeFrom(first int) []ContigRange {
	taken := slices.Clone(w.contigRanges[first:])
	w.contigRanges = w.contigRanges[:first]
	return taken
}

// add adds a contig to the last contig range.
func (w *sequenceCacheWriter) add(name string, seq *dna.Sequence) error {
	return w.addPiece(piece{name: name, seq: seq}, 0)
}

func (w *sequenceCacheWriter) last() ContigRange { return w.contigRanges[len(w.contigRanges)-1] }

// addPiece adds a piece to the last contig range. If the piece starts with a border, those borderLength
// bases are not counted as symbols, since the piece before it has counted them.
func (w *sequenceCacheWriter) addPiece(p piece, borderLength int) (err error) {
	seq, name, symbols := p.seq, append(record.Append(nil, p.Contig, p.Offset, p.Before, p.Borders()), p.name...), 2*p.seq.Known()
	if p.Follows {
		symbols -= 2 * borderLength
	}
	w.gaps = w.gaps[:0]
	for _, gap := range seq.Gaps {
		w.gaps = append(le.AppendUint32(le.AppendUint32(w.gaps, gap.Start), gap.End-gap.Start), gap.Letter)
	}
	body := [][]byte{name, seq.Packed(), w.gaps}
	var encoded []byte
	for _, word := range [...]int{seq.Length, symbols, len(name), len(name) + len(seq.Packed()) + len(w.gaps)} {
		encoded = le.AppendUint32(encoded, uint32(word))
	}
	encoded = le.AppendUint64(encoded, checksum(&w.digest, body))
	w.contigRanges[len(w.contigRanges)-1].add(parseHeader(encoded))
	for _, data := range append([][]byte{encoded}, body...) {
		w.size += int64(len(data))
		_, err = w.out.Write(data) // The last write repeats any error.
	}
	return err
}

func checksum(digest *xxh3.Hasher, body [][]byte) uint64 {
	digest.Reset()
	for _, data := range body {
		_, _ = digest.Write(data) // It cannot fail.
	}
	return digest.Sum64()
}

// A sequenceCache reads the file. It is safe for concurrent use.
type sequenceCache struct{ file *os.File }

var errSequenceCache = errors.New("the plan's sequences are damaged")

func (s sequenceCache) damaged(cause error) error {
	return fmt.Errorf("%s: %w: %w", s.file.Name(), errSequenceCache, cause)
}

// A sequenceCacheReader holds the buffers of one goroutine. Fresh ones for each contig range would keep the
// collector busy.
type sequenceCacheReader struct {
	in         *bufio.Reader
	digest     xxh3.Hasher
	name, gaps []byte
	seq        dna.Sequence
}

var spareReaders = sync.Pool{New: func() any { return &sequenceCacheReader{in: bufio.NewReaderSize(nil, sequenceCacheBuffer)} }}

// each calls visit for the contigs of a contig range. seq is valid only during the call.
func (s sequenceCache) each(contigRange ContigRange, visit func(name string, seq *dna.Sequence) error) error {
	return s.eachPiece(contigRange, func(p piece) error { return visit(p.name, p.seq) })
}

// genomesOf returns the bases of some genomes, given the contig ranges of each.
func (s sequenceCache) genomesOf(ctx context.Context, genomes [][]ContigRange) (source tiles.Genomes) {
	for _, contigRanges := range genomes {
		source.Bases = append(source.Bases, PlannedPart{ContigRanges: contigRanges}.Bases())
	}
	source.Read = func(genome int, text *dna.Strands) (err error) {
		for _, contigRange := range genomes[genome] {
			if contigRange.isInBase() {
				continue
			}
			err = cmp.Or(err, ctx.Err(), s.each(contigRange, func(_ string, seq *dna.Sequence) error {
				text.AddSequence(seq)
				return nil
			}))
		}
		return err
	}
	return source
}

// eachPiece is like each, but also tells visit where each contig lies in its genome, if it is a piece.
func (s sequenceCache) eachPiece(contigRange ContigRange, visit func(piece) error) error {
	r := spareReaders.Get().(*sequenceCacheReader)
	defer spareReaders.Put(r)
	r.in.Reset(io.NewSectionReader(s.file, contigRange.Offset, contigRange.Bytes))
	for range contigRange.Contigs {
		if err := r.next(contigRange); err != nil {
			return s.damaged(err)
		}
		fields := record.Reader{Rest: r.name}
		p := index.Piece{Contig: fields.Int(math.MaxInt), Offset: fields.Int(math.MaxInt), Before: fields.Int(math.MaxInt)}
		p.SetBorders(fields.Int(3))
		if err := visit(piece{p, string(fields.Rest), &r.seq}); err != nil {
			return err
		}
	}
	return nil
}

// next reads one contig of a contig range.
func (r *sequenceCacheReader) next(contigRange ContigRange) error {
	var encoded [headerBytes]byte
	if _, err := io.ReadFull(r.in, encoded[:]); err != nil {
		return err
	}
	h := parseHeader(encoded[:])
	gapsBytes := h.bodyBytes - h.nameBytes - (h.bases+3)/4
	if int64(h.bodyBytes) > contigRange.Bytes || gapsBytes < 0 || gapsBytes%gapBytes != 0 {
		return errChecksum
	}
	r.name = slices.Grow(r.name[:0], h.nameBytes)[:h.nameBytes]
	r.gaps = slices.Grow(r.gaps[:0], gapsBytes)[:gapsBytes]
	r.seq.Reset()
	r.seq.Grow(h.bases)
	body := [][]byte{r.name, r.seq.Packed(), r.gaps}
	for _, data := range body {
		if _, err := io.ReadFull(r.in, data); err != nil {
			return err
		}
	}
	if checksum(&r.digest, body) != h.checksum {
		return errChecksum
	}
	for gap := range slices.Chunk(r.gaps, gapBytes) {
		start := le.Uint32(gap)
		r.seq.Gaps = append(r.seq.Gaps, dna.Gap{Start: start, End: start + le.Uint32(gap[4:]), Letter: gap[gapBytes-1]})
	}
	if 2*r.seq.Known() < h.symbols {
		return errChecksum
	}
	return nil
}

// divide cuts a contig range between its contigs, into ranges of at most the given number of bases where the
// contigs allow that. If the whole has an unambiguous base, then so has each of the results.
func (s sequenceCache) divide(contigRange ContigRange, bases int) ([]ContigRange, error) {
	contigRanges := []ContigRange{{Portion: index.Portion{Genome: contigRange.Genome, FirstContig: contigRange.FirstContig}, Offset: contigRange.Offset}}
	encoded := make([]byte, headerBytes)
	for range contigRange.Contigs {
		last := &contigRanges[len(contigRanges)-1]
		if _, err := s.file.ReadAt(encoded, last.Offset+last.Bytes); err != nil {
			return nil, s.damaged(err)
		}
		h := parseHeader(encoded)
		if last.Symbols > 0 && h.symbols > 0 && last.Bases+h.bases > bases {
			contigRanges = append(contigRanges, last.next())
		}
		contigRanges[len(contigRanges)-1].add(h)
	}
	return contigRanges, nil
}
