package infile

import (
	"io"
	"os"
	"testing"
)

// BenchmarkDecode decodes the file that DAWGMA_READS names.
func BenchmarkDecode(b *testing.B) {
	path := os.Getenv("DAWGMA_READS")
	if path == "" {
		path = "../../../testdata/bee/reads.fq.gz"
	}
	for b.Loop() {
		file, err := Open(path)
		if err != nil {
			b.Fatal(err)
		}
		size, err := io.Copy(io.Discard, file)
		if err != nil {
			b.Fatal(err)
		}
		b.SetBytes(size)
		_ = file.Close() // only read
	}
}
