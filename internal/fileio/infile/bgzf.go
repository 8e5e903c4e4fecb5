package infile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"

	"github.com/dawgma/dawgma/internal/fileio/infile/internal/inflate"
)

// A BGZF block is a gzip member whose header states its size, so that blocks
// can be split off without being decoded:
//
//	1f 8b 08 04 | 6 bytes | 06 00 | 'B' 'C' 02 00 | size-1 (2 bytes) | deflate | CRC | length
const (
	bgzfHeaderBytes = 18
	bgzfBlockBytes  = 1 << 16 // No block is larger, compressed or not.
	maxBGZFWorkers  = 16      // This many decode faster than any consumer reads.
)

var errNoEndBlock = fmt.Errorf("the BGZF end-of-file block is missing: %w", io.ErrUnexpectedEOF)

func isBGZFExtra(extra []byte) bool { return bytes.HasPrefix(extra, []byte("BC\x02\x00")) }

func startsBGZFBlock(src *bufio.Reader) bool {
	if head, _ := src.Peek(4); string(head) != "\x1f\x8b\x08\x04" {
		return false
	}
	head, err := src.Peek(bgzfHeaderBytes)
	return err == nil && binary.LittleEndian.Uint16(head[10:]) == 6 && isBGZFExtra(head[12:])
}

type bgzfBlock struct {
	packed, data []byte
	err          error
	decoded      chan struct{} // receives once data and err are set
}

// bgzfReader decodes blocks in parallel and yields them in order. A fixed set of blocks circulates, so sends on its
// channels never block. Once Read returns io.EOF, the source is positioned after the last BGZF block, and the caller
// may read from it again. BenchmarkBGZF compares it with the reader of biogo/hts.
type bgzfReader struct {
	decoding
	free, ordered chan *bgzfBlock
	current       *bgzfBlock
	unread        []byte
}

func startBGZF(src *bufio.Reader, d decoding) *bgzfReader {
	workers := min(runtime.GOMAXPROCS(0), maxBGZFWorkers)
	blocks := 4 * workers
	r := &bgzfReader{decoding: d, free: make(chan *bgzfBlock, blocks), ordered: make(chan *bgzfBlock, blocks)}
	for range blocks {
		r.free <- &bgzfBlock{decoded: make(chan struct{}, 1)}
	}
	jobs := make(chan *bgzfBlock, blocks)
	for range workers {
		go decodeBlocks(jobs)
	}
	go r.split(src, jobs)
	return r
}

// split reads the blocks from src, and sends each both to the workers and, in order, to Read. The last block that it
// sends to Read has no data, only the error that ends the stream.
func (r *bgzfReader) split(src *bufio.Reader, jobs chan<- *bgzfBlock) {
	defer close(jobs)
	atEndMarker := false
	for {
		var block *bgzfBlock
		select {
		case block = <-r.free:
		case <-r.closed:
			return
		}
		err := block.readFrom(src)
		if err == io.EOF && !atEndMarker {
			err = errNoEndBlock
		}
		r.ordered <- block
		if err != nil {
			block.data = nil
			block.err = err
			block.decoded <- struct{}{}
			return
		}
		atEndMarker = block.statedLength() == 0
		jobs <- block
	}
}

// readFrom returns io.EOF if no BGZF block comes next.
func (b *bgzfBlock) readFrom(src *bufio.Reader) error {
	if !startsBGZFBlock(src) {
		return io.EOF
	}
	if b.packed == nil {
		b.packed = make([]byte, bgzfBlockBytes)
		b.data = make([]byte, bgzfBlockBytes+inflate.Margin)
	}
	head, _ := src.Peek(bgzfHeaderBytes)
	size := int(binary.LittleEndian.Uint16(head[16:])) + 1
	if size < bgzfHeaderBytes+trailerBytes {
		return errors.New("a BGZF block has an impossible size")
	}
	b.packed = b.packed[:size]
	_, err := io.ReadFull(src, b.packed)
	return unexpectedEOF(err)
}

func (b *bgzfBlock) statedLength() uint32 {
	return binary.LittleEndian.Uint32(b.packed[len(b.packed)-4:])
}

func decodeBlocks(jobs <-chan *bgzfBlock) {
	var decoder inflate.Whole
	for block := range jobs {
		block.data, block.err = decodeBlock(&decoder, block.packed, block.data[:cap(block.data)])
		block.decoded <- struct{}{}
	}
}

// decodeBlock decodes packed, which must be exactly one gzip member, into the memory of room.
func decodeBlock(decoder *inflate.Whole, packed, room []byte) ([]byte, error) {
	stream := packed[bgzfHeaderBytes : len(packed)-trailerBytes]
	read, written, err := decoder.Decode(room, stream)
	if err == io.ErrUnexpectedEOF || err == nil && read < len(stream) {
		err = errors.New("a BGZF block does not have its stated size")
	}
	var sum trailer
	sum.add(room[:written])
	if err := cmp.Or(err, sum.check(packed[len(packed)-trailerBytes:])); err != nil {
		return room[:0], err
	}
	return room[:written], nil
}

func (r *bgzfReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.current != nil {
			if r.current.err != nil {
				return 0, r.current.err
			}
			r.free <- r.current
			r.current = nil
		}
		select {
		case r.current = <-r.ordered:
		case <-r.closed:
			return 0, fs.ErrClosed
		}
		<-r.current.decoded
		r.unread = r.current.data
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
