package infile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"testing"

	"github.com/biogo/hts/bgzf"
	"github.com/klauspost/compress/zstd"
	"github.com/shenwei356/xopen"
)

// These tests show why a codec has a wrapper or does without xopen. One that
// fails means that the library has changed, and that code of ours can go.

func TestXopenTakesADamagedFileForAnEmptyOne(t *testing.T) {
	cut := compress("bzip2", sample(300))[:30]
	if _, err := xopen.Buf(bytes.NewReader(cut)); !errors.Is(err, xopen.ErrNoContent) {
		t.Errorf("xopen: %v", err)
	}
	if _, err := decodeAll(bytes.NewReader(cut)); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("with a primer: %v", err)
	}
}

func TestXopenRefusesALongZstdWindow(t *testing.T) {
	// The frame has a window of 1 GiB and one raw block.
	const frame = "\x28\xb5\x2f\xfd\x00\xa0\x21\x00\x00ACGT"
	primed := append(compress("zstd", []byte("\n")), frame...)
	if _, err := io.ReadAll(must(xopen.Buf(bytes.NewReader(primed)))); !errors.Is(err, zstd.ErrWindowSizeExceeded) {
		t.Errorf("xopen: %v", err)
	}
	if got, err := decodeAll(bytes.NewBufferString(frame)); err != nil || string(got) != "ACGT" {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestXopenHoldsBackGzipFromASlowPipe(t *testing.T) {
	var flushed bytes.Buffer
	w := gzip.NewWriter(&flushed)
	must(w.Write(sample(300)))
	must(0, w.Flush())
	var askedForMore atomic.Bool
	slowPipe := func() io.Reader {
		askedForMore.Store(false)
		return io.MultiReader(bytes.NewReader(flushed.Bytes()), readerFunc(func([]byte) (int, error) {
			askedForMore.Store(true)
			return 0, io.EOF
		}))
	}
	own := must(decompress(&peeker{src: slowPipe()}, decoding{}))
	if _, err := io.ReadFull(own, make([]byte, 300)); err != nil || askedForMore.Load() {
		t.Errorf("our reader waited for more input, and gave %v", err)
	}
	if _, err := xopen.Buf(slowPipe()); !askedForMore.Load() {
		t.Errorf("xopen did not wait for more input, and gave %v", err)
	}
}

// BenchmarkBGZF decodes real reads with our reader and with that of
// biogo/hts, which is tied to the standard library's slower inflate. Decoding is
// most of a run on such a file.
func BenchmarkBGZF(b *testing.B) {
	reads := must(io.ReadAll(must(gzip.NewReader(must(os.Open(benchmarkReads()))))))
	packed := compress("bgzf", reads)
	for name, open := range map[string]func(io.Reader) (io.ReadCloser, error){
		"own":   func(src io.Reader) (io.ReadCloser, error) { return FromReader(src, "in", Options{}) },
		"biogo": func(src io.Reader) (io.ReadCloser, error) { return bgzf.NewReader(src, 0) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				file := must(open(bytes.NewReader(packed)))
				b.SetBytes(must(io.Copy(io.Discard, file)))
				must(0, file.Close())
			}
		})
	}
}
