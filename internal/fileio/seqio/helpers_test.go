package seqio

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// read is a Record that outlives its batch.
type read struct{ id, seq, qual, raw string }

func (r read) String() string { return r.id + "|" + r.seq + "|" + r.qual }

// drain returns every record and the error, if any, that follows them.
func drain(r *Reader) (reads []read, err error) {
	defer func() { must(0, r.Close()) }()
	// Batches are taken in turn, and copied out only after the other is filled.
	var batches [2]Batch
	for turn := 0; err == nil; turn ^= 1 {
		err = r.Next(&batches[turn])
		for _, rec := range batches[turn^1].Records {
			reads = append(reads, read{string(rec.ID), string(rec.Seq), string(rec.Qual), string(rec.Raw)})
		}
	}
	if err == io.EOF {
		err = nil
	}
	return reads, err
}

func writeFile(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(0, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func makeFIFO(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "fifo")
	must(0, syscall.Mkfifo(path, 0o600))
	return path
}

func readFile(t *testing.T, content string) ([]read, error) {
	return drain(must(Open(Source{Paths: []string{writeFile(t, "in", content)}})))
}

// mateFiles returns the source of a pair of files.
func mateFiles(first, second string) Source {
	return Source{Inputs: []Input{{Name: first}}, Mates: []Input{{Name: second}}}
}

// memory is an input that is always ready.
type memory struct{ io.Reader }

func (memory) Close() error            { return nil }
func (memory) Name() string            { return "in" }
func (memory) Wait(time.Duration) bool { return true }
func (memory) Unblock() bool           { return true }
func (memory) Consumed() int64         { return 0 }

// memoryReader reads src in batches of target bytes.
func memoryReader(src io.Reader, target int) *Reader {
	return &Reader{done: make(chan struct{}), current: &lane{files: []*laneFile{{parser: newParser(memory{src}, target)}}}}
}

func wantReads(t *testing.T, got []read, err error, want string) {
	t.Helper()
	if err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v and %v, want %s", got, err, want)
	}
}

// generate returns records of minBases to maxBases bases, wrapped at width.
func generate(records, minBases, maxBases, width int, fastq bool) string {
	random := rand.New(rand.NewPCG(uint64(records), uint64(maxBases)))
	var out bytes.Buffer
	writeLines := func(size int, alphabet string) {
		text := make([]byte, size)
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		for line := range slices.Chunk(text, width) {
			out.Write(line)
			out.WriteByte('\n')
		}
	}
	for i := range records {
		size := minBases + random.IntN(maxBases-minBases+1)
		if !fastq {
			fmt.Fprintf(&out, ">contig%d some words\n", i)
			writeLines(size, "ACGTacgtN")
			continue
		}
		fmt.Fprintf(&out, "@read%d 1:N:0:ACGT\n", i)
		writeLines(size, "ACGTN")
		out.WriteString("+\n")
		writeLines(size, "!#5?FIJ~")
	}
	return out.String()
}

const unwrapped = 1 << 30

// readThrough reads all that is left into one batch, and keeps none of it.
func readThrough(r *Reader, b *Batch) {
	for err := error(nil); err == nil; {
		err = r.Next(b)
	}
}
