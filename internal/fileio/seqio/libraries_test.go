package seqio

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"testing"

	"github.com/biogo/hts/bam"
	"github.com/shenwei356/bio/seq"
	"github.com/shenwei356/bio/seqio/fastx"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// These tests and benchmarks show why reads have a parser of their own.

// benchmarkReads returns the text of the file that DAWGMA_READS names, or of the bee reads.
func benchmarkReads() []byte {
	file := must(infile.Open(cmp.Or(os.Getenv("DAWGMA_READS"), "../../../testdata/bee/reads.fq.gz")))
	defer func() { must(0, file.Close()) }()
	return must(io.ReadAll(file))
}

// BenchmarkFASTQ parses reads in memory. fastx reuses its record, so each is
// copied to a batch, as a pool of workers would need. The input is some 30 MB, since on a
// small one fastx's time is mostly that of making its buffers.
func BenchmarkFASTQ(b *testing.B) {
	text := bytes.Repeat(benchmarkReads(), 60)
	b.Run("own", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		var batch Batch
		for b.Loop() {
			readThrough(memoryReader(bytes.NewReader(text), BatchBytes), &batch)
		}
	})
	b.Run("fastx", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		var batch []byte
		for b.Loop() {
			r := must(fastx.NewReaderFromIO(seq.Unlimit, bytes.NewReader(text), ""))
			for record, err := r.Read(); err == nil; record, err = r.Read() {
				if len(batch) > BatchBytes {
					batch = batch[:0]
				}
				batch = append(append(append(batch, record.Name...), record.Seq.Seq...), record.Seq.Qual...)
			}
		}
	})
}

// BenchmarkBAM decompresses and decodes the same reads as unaligned BAM.
func BenchmarkBAM(b *testing.B) {
	var file bytes.Buffer
	r := memoryReader(bytes.NewReader(benchmarkReads()), BatchBytes)
	w := must(NewBAMWriter(&file, must(r.BAMHeader()), 1))
	var batch Batch
	for r.Next(&batch) == nil {
		for i := range batch.Records {
			must(w.Write(must(batch.AppendBAM(nil, i))))
		}
	}
	must(0, w.Close())
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			readThrough(must(Open(Source{Inputs: []Input{{Name: "in", Reader: bytes.NewReader(file.Bytes())}}})), &batch)
		}
	})
	b.Run("biogo", func(b *testing.B) {
		for b.Loop() {
			r := must(bam.NewReader(bytes.NewReader(file.Bytes()), 0))
			for record, err := r.Read(); err == nil; record, err = r.Read() {
				record.Seq.Expand()
			}
			must(0, r.Close())
		}
	})
}
