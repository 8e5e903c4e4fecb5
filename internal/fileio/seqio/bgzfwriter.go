package seqio

import (
	"bytes"
	"encoding/binary"
	"io"
	"io/fs"
	"slices"
	"sync"
	"time"

	"github.com/biogo/hts/bgzf"
	"github.com/klauspost/compress/gzip"
)

// endBlock is the empty block with which the specification ends a BGZF file.
const endBlock = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

// A BGZFWriter writes BGZF blocks that each hold a fixed amount of data, so its output depends neither on the sizes of
// the writes nor on the number of threads. It is used in place of bgzf.Writer because that is tied to compress/flate,
// which takes four times as long.
type BGZFWriter struct {
	dst     io.Writer
	pending []byte
	packers []packer // There is one for each thread.
	err     error    // It is the first error, or fs.ErrClosed after Close.
}

type packer struct {
	gzip   *gzip.Writer
	packed bytes.Buffer
}

// NewBGZFWriter returns a writer that compresses on the given number of threads, or on 16 if that is fewer.
func NewBGZFWriter(w io.Writer, threads int) *BGZFWriter {
	const mostThreads = 16
	return &BGZFWriter{dst: w, packers: make([]packer, min(max(threads, 1), mostThreads))}
}

// Write compresses once it has a block for each thread.
func (w *BGZFWriter) Write(p []byte) (int, error) {
	if w.pending = append(w.pending, p...); len(w.pending) >= len(w.packers)*bgzf.BlockSize {
		w.flush(len(w.pending) / bgzf.BlockSize * bgzf.BlockSize)
	}
	return len(p), w.err
}

// flush compresses and writes the first size bytes of pending.
func (w *BGZFWriter) flush(size int) {
	blocks := slices.Collect(slices.Chunk(w.pending[:size], bgzf.BlockSize))
	var packing sync.WaitGroup
	for i := range w.packers {
		packing.Go(func() { w.packers[i].pack(blocks[i*len(blocks)/len(w.packers) : (i+1)*len(blocks)/len(w.packers)]) })
	}
	packing.Wait()
	for i := 0; i < len(w.packers) && w.err == nil; i++ {
		_, w.err = w.packers[i].packed.WriteTo(w.dst)
	}
	w.pending = slices.Delete(w.pending, 0, size)
}

// pack compresses each block as one gzip member. It then writes the member's size less 1 into the extra field of its
// header, as BGZF requires.
func (p *packer) pack(blocks [][]byte) {
	const sizeAt = 16
	for _, block := range blocks {
		start := p.packed.Len()
		if p.gzip == nil {
			p.gzip = gzip.NewWriter(nil)
		}
		p.gzip.Reset(&p.packed)
		p.gzip.Extra, p.gzip.ModTime = []byte("BC\x02\x00\x00\x00"), time.Unix(0, 0)
		_, _ = p.gzip.Write(block) // A bytes.Buffer takes all.
		_ = p.gzip.Close()
		member := p.packed.Bytes()[start:]
		binary.LittleEndian.PutUint16(member[sizeAt:], uint16(len(member)-1))
	}
}

// Close completes the file. One that is not closed lacks its end block, and so cannot pass for a whole one.
func (w *BGZFWriter) Close() (err error) {
	if w.flush(len(w.pending)); w.err == nil {
		_, w.err = io.WriteString(w.dst, endBlock)
	}
	err, w.err = w.err, fs.ErrClosed
	return err
}
