package infile

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"testing"

	"github.com/biogo/hts/bgzf"
)

// These tests show why a codec has a wrapper or does without xopen. One that
// fails means that the library has changed, and that code of ours can go.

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
