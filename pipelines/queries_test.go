package pipelines

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/biogo/hts/bgzf"
	"github.com/shenwei356/xopen"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting"
)

// study returns an index, and FASTQ of n reads, most of which are from it.
func study(n int) (index *refindex.Index, fastq []byte) {
	rng := oracle.Seeded(3)
	genomes := oracle.Family(rng, 3, 2000, 10)
	for i := range n {
		from := genomes[i%3].Contigs[0]
		if i%4 == 3 {
			from = oracle.Random(rng, "ACGT", 200)
		}
		read := oracle.Mutate(rng, from[rng.IntN(len(from)-100):][:100], 2)
		fastq = fmt.Appendf(fastq, "@r%d\n%s\n+\n%s\n", i, read, strings.Repeat("I", len(read)))
	}
	return fixture.Must(buildIndex(genomes)), fastq
}

func buildIndex(genomes []oracle.Genome) (*refindex.Index, error) {
	var b refindex.Builder
	for i, genome := range genomes {
		fixture.Must(0, b.AddGenome(fmt.Sprint("g", i), nil))
		fixture.Must(0, b.AddSequence("chr", []byte(genome.Contigs[0])))
	}
	return b.Build(refindex.BuildOptions{})
}

func readsOf(data []byte) *Reads { return &Reads{Readers: []io.Reader{bytes.NewReader(data)}} }

// inEveryFormat returns FASTQ compressed in each way, and as BAM.
func inEveryFormat(t *testing.T, index *refindex.Index, fastq []byte) map[string][]byte {
	var blocked, bam bytes.Buffer
	w := bgzf.NewWriter(&blocked, 1)
	fixture.Must(w.Write(fastq))
	fixture.Must(0, w.Close())
	fixture.Must(Classify(t.Context(), index, readsOf(fastq), nil, ClassifyOptions{Outputs: []Output{{Content: OtherReads, To: &bam, BAM: true}}}))
	files := map[string][]byte{"bgzf": blocked.Bytes(), "bam": bam.Bytes()}
	for _, extension := range []string{"fq", "gz", "zst", "xz", "bz2", "lz4"} {
		path := filepath.Join(t.TempDir(), "reads."+extension)
		file := fixture.Must(xopen.Wopen(path))
		fixture.Must(file.Write(fastq))
		fixture.Must(0, file.Close())
		files[extension] = fixture.Must(os.ReadFile(path))
	}
	return files
}

// queries run each query with its defaults.
var queries = map[string]func(context.Context, *refindex.Index, *Reads, io.Writer, ProgressFunc) error{
	"classify": func(ctx context.Context, x *refindex.Index, r *Reads, w io.Writer, p ProgressFunc) error {
		outputs := []Output{{Content: ClassifiedReads, To: io.Discard, BAM: true}}
		_, err := Classify(ctx, x, r, w, ClassifyOptions{Progress: p, Outputs: outputs})
		return err
	},
	"ms": func(ctx context.Context, x *refindex.Index, r *Reads, w io.Writer, p ProgressFunc) error {
		_, err := MS(ctx, x, r, w, MSOptions{Progress: p})
		return err
	},
	"mems": func(ctx context.Context, x *refindex.Index, r *Reads, w io.Writer, p ProgressFunc) error {
		_, err := MEMs(ctx, x, r, w, MEMsOptions{Progress: p})
		return err
	},
}

func TestEveryFormatGivesTheSameRows(t *testing.T) {
	index, fastq := study(200)
	files := inEveryFormat(t, index, fastq)
	for name, query := range queries {
		var want bytes.Buffer
		fixture.Must(0, query(t.Context(), index, readsOf(fastq), &want, nil))
		for format, data := range files {
			var got bytes.Buffer
			if err := query(t.Context(), index, readsOf(data), &got, nil); err != nil || got.String() != want.String() || !strings.Contains(got.String(), "r198\t") {
				t.Errorf("%s of %s: got %v and %.100q", name, format, err, &got)
			}
		}
	}
}

// The values are formatted only after the query, when any memory that they shared
// with a worker would have been reused.
func TestValuesAreTheRowsInInputOrder(t *testing.T) {
	index, fastq := study(8000)
	formatter := fixture.Must(reporting.NewFormatter(index.Catalog(), reporting.Options{}))
	var rows bytes.Buffer
	var later []func(dst []byte) []byte
	check := func(header string) {
		t.Helper()
		text := []byte(header)
		for _, appendRow := range later {
			text = appendRow(text)
		}
		if len(later) != 8000 || string(text) != rows.String() {
			t.Errorf("%d values differ from the rows %.100q", len(later), &rows)
		}
		later = nil
		rows.Reset()
	}
	keep := func(id string, appendRow func(dst []byte) []byte) error {
		if id != fmt.Sprint("r", len(later)) {
			return fmt.Errorf("%s came in place %d", id, len(later))
		}
		later = append(later, appendRow)
		return nil
	}
	fixture.Must(Classify(t.Context(), index, readsOf(fastq), &rows, ClassifyOptions{Threads: 3, Format: Kraken, Each: func(id string, call classify.Call) error {
		return keep(id, func(dst []byte) []byte { return formatter.AppendKraken(dst, []byte(id), &call) })
	}}))
	check("")
	fixture.Must(MS(t.Context(), index, readsOf(fastq), &rows, MSOptions{Threads: 3, Each: func(id string, ms []int32) error {
		return keep(id, func(dst []byte) []byte { return reporting.AppendMS(dst, []byte(id), ms, nil) })
	}}))
	check(reporting.MSHeader)
	fixture.Must(MEMs(t.Context(), index, readsOf(fastq), &rows, MEMsOptions{Threads: 3, Positions: 2, Each: func(id string, mems []reporting.MEM) error {
		return keep(id, func(dst []byte) []byte {
			for i := range mems {
				dst = formatter.AppendMEM(dst, []byte(id), &mems[i])
			}
			return dst
		})
	}}))
	check(reporting.MEMsPositionsHeader)
}

func TestPairsFromTwoReaders(t *testing.T) {
	index, fastq := study(100)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fixture.Must(w.Write(fastq))
	fixture.Must(0, w.Close())
	reads := &Reads{Readers: []io.Reader{bytes.NewReader(fastq)}, MateReaders: []io.Reader{&packed}}
	result, err := Classify(t.Context(), index, reads, nil, ClassifyOptions{Each: func(id string, call classify.Call) error {
		if len(call.Mates) != 2 {
			return fmt.Errorf("%s has %d mates", id, len(call.Mates))
		}
		return nil
	}})
	if err != nil || result.Reads != 100 || result.Classified != 75 {
		t.Errorf("got %+v and %v", result.Totals, err)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	index, fastq := study(3)
	used := readsOf(fastq)
	fixture.Must(MS(t.Context(), index, used, nil, MSOptions{}))
	stop := func(string, classify.Call) error { return io.EOF }
	for want, test := range map[string]struct {
		reads   *Reads
		options ClassifyOptions
	}{
		"no reads were given":  {&Reads{}, ClassifyOptions{}},
		"already served":       {used, ClassifyOptions{}},
		"reader 1: record 1":   {readsOf([]byte("@r\nAC\n+\nI\n")), ClassifyOptions{}},
		"no format":            {readsOf(fastq), ClassifyOptions{Format: SPUMONI}},
		"-1 threads":           {readsOf(fastq), ClassifyOptions{Threads: -1}},
		"gives no values":      {readsOf(fastq), ClassifyOptions{Format: Partial, Each: stop}},
		"EOF":                  {readsOf(fastq), ClassifyOptions{Each: stop}},
		"has no writer":        {readsOf(fastq), ClassifyOptions{Outputs: []Output{{Content: KrakenReport}}}},
		"has the content":      {readsOf(fastq), ClassifyOptions{Outputs: []Output{{To: io.Discard}}}},
		"to a pair of files":   {readsOf(fastq), ClassifyOptions{Outputs: []Output{{Content: OtherReads, To: io.Discard, MatesTo: io.Discard}}}},
		"as many files of sec": {&Reads{Readers: []io.Reader{new(bytes.Buffer)}, MatePaths: []string{os.DevNull, os.DevNull}}, ClassifyOptions{}},
	} {
		if _, err := Classify(t.Context(), index, test.reads, io.Discard, test.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A silentReader stands for a pipe that sends no more until it is released.
type silentReader struct{ reached, released chan struct{} }

func (r silentReader) Read([]byte) (int, error) {
	close(r.reached)
	<-r.released
	return 0, io.ErrClosedPipe
}

// strayGoroutines returns the stacks of goroutines that are not among before and
// not in a silentReader, once any that are on their way out have gone.
func strayGoroutines(before map[string]string) (stray []string) {
	for range 2000 {
		stray = nil
		for id, stack := range goroutines() {
			if before[id] == "" && !strings.Contains(stack, "silentReader.Read") {
				stray = append(stray, stack)
			}
		}
		if stray == nil {
			break
		}
		time.Sleep(5 * time.Millisecond)
	}
	return stray
}

func goroutines() map[string]string {
	stacks, dump := map[string]string{}, make([]byte, 1<<20)
	for stack := range strings.SplitSeq(string(dump[:runtime.Stack(dump, true)]), "\n\n") {
		stacks[strings.Fields(stack)[1]] = stack
	}
	return stacks
}

func TestCancellingWhileTheReaderIsSilentLeavesNoOtherGoroutine(t *testing.T) {
	index, fastq := study(1000)
	files := inEveryFormat(t, index, fastq)
	files["nothing yet"] = nil
	released := make(chan struct{})
	defer close(released)
	for name, query := range queries {
		for format, data := range files {
			before := goroutines()
			ctx, cancel := context.WithCancel(t.Context())
			silent := silentReader{make(chan struct{}), released}
			go func() {
				<-silent.reached
				cancel()
			}()
			reads := &Reads{Readers: []io.Reader{io.MultiReader(bytes.NewReader(data[:len(data)*2/3]), silent)}}
			if err := query(ctx, index, reads, io.Discard, nil); !errors.Is(err, context.Canceled) {
				t.Errorf("%s of %s: got %v", name, format, err)
			}
			if stray := strayGoroutines(before); stray != nil {
				t.Fatalf("%s of %s left %s", name, format, stray)
			}
		}
	}
}

func TestCancellingAmidAFileWritesNoFurtherBatch(t *testing.T) {
	index, fastq := study(1000)
	for format, data := range inEveryFormat(t, index, fastq) {
		if format == "bam" {
			continue // It cannot be made longer by repeating it.
		}
		path := filepath.Join(t.TempDir(), "long")
		fixture.Must(0, os.WriteFile(path, bytes.Repeat(data, 30), 0o600))
		file := fixture.Must(os.Open(path))
		before := goroutines()
		ctx, cancel := context.WithCancel(t.Context())
		var shares []float64
		err := queries["classify"](ctx, index, &Reads{Readers: []io.Reader{file}}, io.Discard, func(_ Totals, share float64) {
			shares = append(shares, share)
			cancel()
		})
		if !errors.Is(err, context.Canceled) || len(shares) != 1 || shares[0] <= 0 || shares[0] >= 1 {
			t.Errorf("%s: got %v after the shares %v", format, err, shares)
		}
		if stray := strayGoroutines(before); stray != nil {
			t.Fatalf("%s left %s", format, stray)
		}
		fixture.Must(0, file.Close()) // It is the caller's to close.
	}
}

func TestACutFileFailsOrWarnsAt200Offsets(t *testing.T) {
	index, fastq := study(400)
	for format, data := range inEveryFormat(t, index, fastq) {
		if format == "fq" {
			continue
		}
		const endBlockBytes = 28
		sizes := []int{len(data) - endBlockBytes}
		for i := range 200 {
			sizes = append(sizes, 1+i*(len(data)-2)/199)
		}
		for _, size := range sizes {
			warned := false
			reads := readsOf(data[:size])
			reads.Warn = func(string) { warned = true }
			if totals, err := MEMs(t.Context(), index, reads, nil, MEMsOptions{Threads: 1}); err == nil && !warned {
				t.Errorf("%s cut at %d of %d: %d reads and no word", format, size, len(data), totals.Reads)
			}
		}
	}
}
