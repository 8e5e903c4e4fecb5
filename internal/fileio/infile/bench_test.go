package infile

import (
	"cmp"
	"io"
	"os"
	"testing"
)

// benchmarkReads returns the file that DAWGMA_READS names, or the bee reads.
func benchmarkReads() string {
	return cmp.Or(os.Getenv("DAWGMA_READS"), "../../../testdata/bee/reads.fq.gz")
}

func BenchmarkDecode(b *testing.B) {
	for b.Loop() {
		file, err := Open(benchmarkReads())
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
