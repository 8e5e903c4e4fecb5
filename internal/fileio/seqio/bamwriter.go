package seqio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/biogo/hts/sam"
)

const (
	maxBAMNameBytes = 254
	unplacedBin     = 4680 // The specification gives this bin to a record with no position.
)

// AppendBAM appends record i of the batch in BAM's encoding. One from BAM is
// copied with its flags and tags. One from text becomes an unaligned record,
// with the tags of its header line.
func (b *Batch) AppendBAM(dst []byte, i int) ([]byte, error) {
	rec := &b.Records[i]
	if rec.bam != nil {
		return append(dst, rec.bam...), nil
	}
	name, flags := rec.ID, sam.Unmapped
	if b.Paired {
		name = PairID(b.Records[i-i%2].ID)
		flags |= sam.Paired | sam.MateUnmapped | sam.Read1<<(i%2)
	}
	if len(name) == 0 || len(name) > maxBAMNameBytes {
		return dst, fmt.Errorf("the read %.40q cannot be written as BAM, whose names have 1 to %d bytes", name, maxBAMNameBytes)
	}
	const none = math.MaxUint32
	le, start := binary.LittleEndian, len(dst)
	// These are the size, reference, position, name size and bin, flags, bases,
	// the mate's reference and position, and the template's length.
	for _, word := range [...]uint32{0, none, none, uint32(len(name)+1) | unplacedBin<<16, uint32(flags) << 16, uint32(len(rec.Seq)), none, none, 0} {
		dst = le.AppendUint32(dst, word)
	}
	dst = append(append(dst, name...), 0)
	dst = appendPackedBases(dst, rec.Seq)
	dst = appendPhred(dst, rec)
	dst = rec.appendTags(dst)
	le.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst, nil
}

// bamCodes has the four-bit code of each letter. U is T, and any other is N.
var bamCodes = func() (codes [256]byte) {
	for c := range codes {
		codes[c] = 15
	}
	for code, letter := range []byte(bamLetters) {
		codes[letter] = byte(code)
		codes[letter+'a'-'A'] = byte(code)
	}
	codes['U'] = codes['T']
	codes['u'] = codes['T']
	return codes
}()

func appendPackedBases(dst, seq []byte) []byte {
	for i, base := range seq {
		if i%2 == 0 {
			dst = append(dst, bamCodes[base]<<4)
		} else {
			dst[len(dst)-1] |= bamCodes[base]
		}
	}
	return dst
}

func appendPhred(dst []byte, rec *Record) []byte {
	if rec.Qual == nil {
		return append(dst, bytes.Repeat([]byte{bamNoQuality}, len(rec.Seq))...)
	}
	for _, q := range rec.Qual {
		dst = append(dst, q-'!')
	}
	return dst
}

// A BAMWriter compresses a header and encoded records into a BAM file.
type BAMWriter struct {
	*BGZFWriter
	byPosition bool // The header says that the records are sorted so.
}

// NewBAMWriter starts a file with a header from Reader.BAMHeader. It then takes records from Batch.AppendBAM.
func NewBAMWriter(w io.Writer, header []byte, threads int) (*BAMWriter, error) {
	firstLine, _, _ := bytes.Cut(header[min(bamTextAt, len(header)):], []byte("\n"))
	b := &BAMWriter{NewBGZFWriter(w, threads), bytes.Contains(firstLine, []byte("\tSO:coordinate"))}
	_, err := b.Write(header)
	return b, err
}

// LeadingMate returns which mate of a pair, 0 or 1, must be written first to keep the order that the header claims. A
// batch always has the first mate first, even if the second is aligned before it.
func (b *BAMWriter) LeadingMate(reads *Batch, pair int) int {
	if b.byPosition && reads.Records[2*pair+1].place() < reads.Records[2*pair].place() {
		return 1
	}
	return 0
}

// place returns a key that orders records from BAM by reference and then by position. Those with no reference come
// last.
func (r *Record) place() uint64 {
	le := binary.LittleEndian
	return uint64(le.Uint32(r.bam[bamReferenceAt:]))<<32 | uint64(le.Uint32(r.bam[bamPositionAt:])+1)
}
