package infile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/dawgma/dawgma/internal/fileio/infile/internal/inflate"
)

const gzipMagic = "\x1f\x8b\x08"

// openGzip does not go through xopen, whose decoder holds back the data of a
// slow pipe until it has a megabyte.
func openGzip(src *bufio.Reader, d decoding) (io.Reader, error) {
	rest := &gzipMembers{decoding: d, src: inflate.NewReader(src, inflate.Options{Threads: d.threads, Ready: d.ready, Closed: d.closed})}
	if !startsBGZFBlock(src) {
		return rest, nil
	}
	// Ordinary members may follow BGZF ones in a concatenated file.
	return io.MultiReader(startBGZF(src, d), rest), nil
}

// gzipMembers decodes members one after another.
type gzipMembers struct {
	decoding
	src        *inflate.Reader
	extra      []byte // It is the extra field of the current member's header.
	inMember   bool
	sum        trailer // It has the CRC and the length of what the member has given so far.
	inBGZFData bool    // The latest member is a BGZF block other than the end marker.
}

// A trailer ends a member with the CRC and the length of its data.
type trailer struct{ crc, length uint32 }

const trailerBytes = 8

func (t *trailer) add(data []byte) {
	t.crc = crc32.Update(t.crc, crc32.IEEETable, data)
	t.length += uint32(len(data))
}

func (t trailer) check(stored []byte) error {
	if t != (trailer{binary.LittleEndian.Uint32(stored), binary.LittleEndian.Uint32(stored[4:])}) {
		return gzip.ErrChecksum
	}
	return nil
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	if !g.inMember {
		if err := g.startMember(); err != nil {
			return 0, err
		}
	}
	n, err := g.src.Inflate(p)
	if n > 0 {
		g.sum.add(p[:n])
		g.inBGZFData = isBGZFExtra(g.extra)
	}
	if err != io.EOF {
		return n, err
	}
	g.inMember = false
	var stored [trailerBytes]byte
	if _, err := io.ReadFull(g.src, stored[:]); err != nil {
		return 0, unexpectedEOF(err)
	}
	if err := g.sum.check(stored[:]); err != nil || !bytes.HasPrefix(g.extra, []byte("RAZF")) {
		return 0, err
	}
	return 0, g.skipRAZFIndex()
}

// skipRAZFIndex skips the index that razip puts after its member, as in the human reference of the 1000 Genomes
// Project. The index has a 4-byte count of blocks, a 4-byte offset for each block, an 8-byte offset for each 2^17
// blocks, and the sizes of the data before and after compression, at 8 bytes each.
func (g *gzipMembers) skipRAZFIndex() error {
	var blocks uint32
	err := binary.Read(g.src, binary.BigEndian, &blocks)
	if err == io.EOF {
		return nil // The data are whole without it.
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, g.src, 4*int64(blocks)+8*int64(blocks>>17+1)+2*8)
	}
	return unexpectedEOF(err)
}

// startMember returns io.EOF if no member is left.
func (g *gzipMembers) startMember() error {
	err := g.findMember()
	if err == io.EOF && g.inBGZFData {
		return errNoEndBlock
	}
	g.inBGZFData = false
	if err != nil {
		return err
	}
	if err := g.readHeader(); err != nil {
		return unexpectedEOF(err)
	}
	g.src.Begin()
	g.sum = trailer{}
	g.inMember = true
	return nil
}

// readHeader reads a member's header as RFC 1952 defines it. The gzip libraries are not used for this, since they
// refuse a name or a comment of 512 bytes or more, and the RFC sets no such limit.
func (g *gzipMembers) readHeader() error {
	const hasSum, hasExtra, hasName, hasComment = 2, 4, 8, 16
	var fixed [10]byte
	digest := crc32.NewIEEE()
	src := io.TeeReader(g.src, digest)
	_, err := io.ReadFull(src, fixed[:])
	if err == nil && !bytes.HasPrefix(fixed[:], []byte(gzipMagic)) {
		return gzip.ErrHeader
	}
	var size, sum uint16
	if flags := fixed[3]; err == nil && flags&hasExtra != 0 {
		err = binary.Read(src, binary.LittleEndian, &size)
	}
	if g.extra = make([]byte, size); err == nil {
		_, err = io.ReadFull(src, g.extra)
	}
	for _, text := range []byte{hasName, hasComment} {
		for letter := []byte{fixed[3] & text}; letter[0] != 0 && err == nil; {
			_, err = io.ReadFull(src, letter)
		}
	}
	if err == nil && fixed[3]&hasSum != 0 {
		if err = binary.Read(g.src, binary.LittleEndian, &sum); err == nil && sum != uint16(digest.Sum32()) {
			return gzip.ErrHeader
		}
	}
	return err
}

var errTrailingBytes = errors.New("bytes that are not gzip follow the gzip data; was a plain file appended to it?")

// findMember moves to the start of the next member. It skips the zeros with which tapes and some writers pad a member,
// and the line end that an editor or a mail program adds. Any other bytes are an error.
func (g *gzipMembers) findMember() error {
	for {
		head, err := g.src.Peek(len(gzipMagic))
		switch {
		case len(head) == 0 || err != nil && err != io.EOF:
			return err
		case resemblesGzip(head):
			return nil
		case head[0] != 0 && head[0] != '\n' && head[0] != '\r':
			return errTrailingBytes
		}
		_, _ = g.src.ReadByte() // It cannot fail after Peek.
	}
}

// resemblesGzip reports whether head is gzip's magic number, even if that is cut short or has one wrong byte. Such a
// member is then reported as damaged, and not as appended text.
func resemblesGzip(head []byte) bool {
	return bytes.HasPrefix([]byte(gzipMagic), head) || (&codec{magic: gzipMagic}).nearlyMatches(head)
}

// unexpectedEOF turns io.EOF into io.ErrUnexpectedEOF, for places where the stream must not end.
func unexpectedEOF(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}
