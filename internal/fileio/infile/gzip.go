package infile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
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

// gzipMembers decodes members one after another. The library reads only their headers.
type gzipMembers struct {
	decoding
	src        *inflate.Reader
	member     gzip.Reader
	inMember   bool
	sum        trailer // It is that of the member so far.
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
		g.inBGZFData = isBGZFExtra(g.member.Extra)
	}
	if err != io.EOF {
		return n, err
	}
	g.inMember = false
	var stored [trailerBytes]byte
	if _, err := io.ReadFull(g.src, stored[:]); err != nil {
		return 0, unexpectedEOF(err)
	}
	return 0, g.sum.check(stored[:])
}

// startMember returns io.EOF if no member is left.
func (g *gzipMembers) startMember() error {
	err := g.findMember()
	if err == io.EOF && g.inBGZFData {
		g.doubt(errNoEndBlock)
	}
	g.inBGZFData = false
	if err != nil {
		return err
	}
	if err := g.member.Reset(g.src); err != nil {
		return unexpectedEOF(err)
	}
	g.src.Begin()
	g.sum = trailer{}
	g.inMember = true
	return nil
}

// findMember drops the zeros with which tapes and some writers pad a member.
// Anything else that is no member is dropped up to the end, with a doubt.
func (g *gzipMembers) findMember() error {
	for zeros := int64(0); ; zeros++ {
		head, err := g.src.Peek(len(gzipMagic))
		switch {
		case len(head) == 0 || err != nil && err != io.EOF:
			return err
		case resemblesGzip(head):
			return nil
		case head[0] == 0:
			_, _ = g.src.ReadByte() // It cannot fail after Peek.
			continue
		}
		rest, err := io.Copy(io.Discard, g.src)
		if err != nil {
			return err
		}
		g.doubt(fmt.Errorf("%d bytes after the gzip data are not gzip, and cannot be read", zeros+rest))
		return io.EOF
	}
}

// resemblesGzip also holds for a magic number that is cut or has one wrong byte,
// so that such a member is an error and does not pass for trailing bytes.
func resemblesGzip(head []byte) bool {
	return bytes.HasPrefix([]byte(gzipMagic), head) || (&codec{magic: gzipMagic}).nearlyMatches(head)
}

// unexpectedEOF is for places where the stream must not end.
func unexpectedEOF(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}
