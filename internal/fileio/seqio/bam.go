package seqio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/dawgma/dawgma/internal/fileio/seqio/internal/span"
)

// BAM is decoded in place from the decompressed stream, because bam.Reader
// insists on its own slower decompressor: see BenchmarkBAM. All integers are
// little-endian:
//
//	header     magic, text size (4), text, reference count (4)
//	reference  name size (4), name, length (4)
//	record     size of the rest (4), fixed fields (32), name and NUL,
//	           CIGAR (4 each), bases (two a byte), qualities, tags
const (
	bamMagic  = "BAM\x01"
	bamTextAt = len(bamMagic) + 4

	bamReferenceAt  = 4
	bamPositionAt   = 8
	bamNameSizeAt   = 12
	bamCigarCountAt = 16
	bamFlagsAt      = 18
	bamBasesAt      = 20
	bamNameAt       = 36

	bamLetters     = "NACMGRSVTWYHKDBN" // code 0 is '=', unknown without the reference
	bamComplements = "NTGKCYSBAWRDMHVN"
	bamNoQuality   = 0xff

	maxBAMHeaderBytes = 1 << 30
)

// bamState is the progress through a BAM file's header.
type bamState struct {
	sawMagic, sawCount bool
	references         int    // It counts the references of the header that are yet to come.
	skip               int    // This many bytes come before the next size.
	header             []byte // It runs from the magic number to the last reference.
	hasHeader          bool
}

func (p *parser) parseBAM(rec *Record) error {
	err := p.skipToBAMRecord()
	atBoundary := err == nil && len(p.rest) == 0
	for err == nil {
		var wanted bool
		wanted, err = p.decodeBAMRecord(rec)
		if wanted {
			return nil
		}
		if err == nil {
			err = p.skipToBAMRecord()
			atBoundary = err == nil && len(p.rest) == 0
		}
	}
	switch {
	case err != errIncomplete || p.srcErr != io.EOF:
		return err
	case atBoundary:
		return io.EOF
	}
	return errors.New("the BAM data is truncated")
}

// skipToBAMRecord consumes whatever is left of the file's header. The header can be long, so it is moved to bamState
// piece by piece as it arrives.
func (p *parser) skipToBAMRecord() error {
	s := &p.bam
	take := func(n int) {
		s.header = append(s.header, p.rest[:n]...)
		p.rest = p.rest[n:]
	}
	takeSize := func(at int) int {
		size := binary.LittleEndian.Uint32(p.rest[at:])
		take(at + 4)
		return int(size)
	}
	for !s.hasHeader {
		n := min(s.skip, len(p.rest))
		take(n)
		s.skip -= n
		switch {
		case len(s.header)+s.skip > maxBAMHeaderBytes:
			return fmt.Errorf("the BAM header is longer than the limit of %d MiB", maxBAMHeaderBytes>>20)
		case s.skip == 0 && s.sawCount && s.references == 0:
			s.hasHeader = true
		case len(p.rest) < 4 || !s.sawMagic && len(p.rest) < 8:
			return errIncomplete
		case !s.sawMagic:
			s.sawMagic = true
			s.skip = takeSize(len(bamMagic))
		case !s.sawCount:
			s.sawCount = true
			s.references = takeSize(0)
		default:
			s.references--
			s.skip = takeSize(0) + 4
		}
	}
	return nil
}

// flags returns the flags of a record from BAM, and none for any other.
func (r *Record) flags() sam.Flags {
	if r.bam == nil {
		return 0
	}
	return sam.Flags(binary.LittleEndian.Uint16(r.bam[bamFlagsAt:]))
}

// decodeBAMRecord consumes one record, and fills rec if it is a primary one.
func (p *parser) decodeBAMRecord(rec *Record) (wanted bool, err error) {
	t, le := p.rest, binary.LittleEndian
	if len(t) < bamNameAt {
		return false, errIncomplete
	}
	size, bases := 4+int(le.Uint32(t)), int(le.Uint32(t[bamBasesAt:]))
	nameEnd := bamNameAt + int(t[bamNameSizeAt]) - 1
	seqAt := nameEnd + 1 + 4*int(le.Uint16(t[bamCigarCountAt:]))
	qualAt := seqAt + (bases+1)/2
	switch {
	case nameEnd < bamNameAt || qualAt+bases > size:
		return false, errors.New("the BAM record is damaged: its fields do not fit its size")
	case bases > p.maxBases:
		return false, p.tooLong()
	case size-qualAt-bases > 16*bases+MaxHeaderBytes: // PacBio kinetics take 8 bytes a base
		return false, errors.New("the BAM record is damaged: its size is implausible")
	case len(t) < size:
		return false, errIncomplete
	}
	name := t[bamNameAt:nameEnd]
	if span.Of(name, span.ID) != len(name) {
		return false, errors.New("the BAM record's name holds white space or a control character")
	}
	p.rest = t[size:]
	flags := sam.Flags(le.Uint16(t[bamFlagsAt:]))
	if flags&(sam.Secondary|sam.Supplementary) != 0 {
		return false, nil
	}
	p.rebuildAsFASTQ(rec, name, t[seqAt:qualAt], t[qualAt:qualAt+bases], flags&sam.Reverse != 0)
	rec.bam = t[:size] // Its capacity is not clipped, since unread rewinds to it.
	return true, nil
}

// rebuildAsFASTQ fills rec with the read as FASTQ text. A read that was stored as its reverse complement is turned back
// to the strand that was sequenced.
func (p *parser) rebuildAsFASTQ(rec *Record, name, packed, phred []byte, reversed bool) {
	const separator = "\n+\n"
	idEnd := 1 + len(name)
	seqEnd := idEnd + 1 + len(phred)
	qualEnd := seqEnd + len(separator) + len(phred)
	raw := p.store.reserve(qualEnd + 1)
	raw[0], raw[idEnd], raw[qualEnd] = '@', '\n', '\n'
	copy(raw[1:], name)
	copy(raw[seqEnd:], separator)
	seq, qual := raw[idEnd+1:seqEnd:seqEnd], raw[seqEnd+len(separator):qualEnd:qualEnd]

	alphabet := bamLetters
	if reversed {
		alphabet = bamComplements
	}
	for i, q := range phred {
		seq[i] = alphabet[packed[i/2]>>(4-i%2*4)&15]
		qual[i] = '!' + min(q, '~'-'!')
	}
	if reversed {
		slices.Reverse(seq)
		slices.Reverse(qual)
	}
	*rec = Record{ID: raw[1:idEnd:idEnd], Seq: seq, Qual: qual, Raw: raw}
	if len(phred) > 0 && phred[0] == bamNoQuality {
		for i := range qual {
			qual[i] = fillerQuality
		}
		rec.Qual = nil
	}
}
