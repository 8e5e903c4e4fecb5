package seqio

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

func TestFilesAreReadInTurn(t *testing.T) {
	paths := []string{writeFile(t, "a", ">x\nAC"), writeFile(t, "b", ""), writeFile(t, "c", fastqNamed("y"))}
	got, err := drain(must(Open(Source{Paths: paths})))
	wantReads(t, got, err, "[x|AC| y|A|I]")
}

func TestOpenRefusesBadSources(t *testing.T) {
	path := writeFile(t, "in", "")
	for want, source := range map[string]Source{
		"no such file":          {Paths: []string{path, path + ".absent"}},
		"as many files":         {Mates: []Input{{Name: path}, {Name: path}}},
		"cannot be interleaved": {Paths: []string{path}, Mates: []Input{{Name: path}}, Interleaved: true},
		"the same file":         mateFiles(path, path),
		"only once":             mateFiles("-", "-"),
	} {
		_, err := Open(source)
		errtest.Want(t, err, want)
	}
}

func TestSlowPipe(t *testing.T) {
	for _, interleaved := range []bool{false, true} {
		path := makeFIFO(t)
		w := must(os.OpenFile(path, os.O_RDWR, 0))
		r := must(Open(Source{Paths: []string{path}, Interleaved: interleaved}))
		var b Batch
		// An odd record, then the rest of its pair and part of another record.
		for i, text := range []string{fastqNamed("a", "a", "b"), fastqNamed("b") + "@c\nAC"} {
			must(w.WriteString(text))
			want := []int{3, 1}[i]
			if interleaved {
				want = 2
			}
			for got := 0; got < want; got += len(b.Records) {
				must(0, r.Next(&b))
			}
		}
		go func() { _ = r.Close() }()
		if err := r.Next(&b); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("Next during Close: %v", err)
		}
		must(0, w.Close())
	}
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	for name, text := range map[string]string{
		"FASTQ": generate(1000, 150, 150, unwrapped, true),
		"FASTA": generate(100, 3000, 3000, 60, false),
	} {
		path := writeFile(t, "in", strings.Repeat(text, 20))
		for _, source := range []Source{{Paths: []string{path}}, mateFiles(path, writeFile(t, "mates", strings.Repeat(text, 20)))} {
			r := must(Open(source))
			var b Batch
			if n := testing.AllocsPerRun(15, func() { must(0, r.Next(&b)) }); n != 0 {
				t.Errorf("%s: %v allocations a batch", name, n)
			}
			must(0, r.Close())
		}
	}
}

func TestBuffersShrinkAfterAHugeRecord(t *testing.T) {
	huge := ">huge\n" + strings.Repeat("ACGTACGTACGTACGTACGT\n", smallStoreBytes/10)
	small := strings.Repeat(">r\n"+strings.Repeat("A", 1020)+"\n", 2*maxIdleRefills*BatchBytes/1024)
	r := memoryReader(strings.NewReader(huge+small), BatchBytes)
	var b Batch
	readThrough(r, &b)
	if held := cap(b.stores[0].input) + cap(b.stores[0].rebuilt); held > 2*BatchBytes {
		t.Errorf("the batch still holds %d bytes", held)
	}
}
