package infile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func writeFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "misleading.txt")
	must(0, os.WriteFile(path, data, 0o600))
	return path
}

func makeFIFO(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "fifo")
	must(0, syscall.Mkfifo(path, 0o600))
	return path
}

func mustOpen(t *testing.T, path string) *File {
	f := must(Open(path))
	t.Cleanup(func() { must(0, f.Close()) })
	return f
}

func TestFilesAndPipes(t *testing.T) {
	data := sample(2 * initialChunks * chunkBytes)
	for format, packed := range map[string][]byte{"plain": data, "bgzf": compress("bgzf", data), "lz4": compress("lz4", data)} {
		fifo := makeFIFO(t)
		go func() { must(0, os.WriteFile(fifo, packed, 0)) }()
		for _, path := range []string{writeFile(t, packed), fifo} {
			must(0, Check(path))
			if got, err := io.ReadAll(mustOpen(t, path)); err != nil || !bytes.Equal(got, data) {
				t.Errorf("%s from %s: got %d bytes and %v", format, path, len(got), err)
			}
		}
	}
}

func TestStdin(t *testing.T) {
	defer func(actual *os.File) { os.Stdin = actual }(os.Stdin)
	for path, want := range map[string]string{writeFile(t, compress("gzip", []byte("text"))): "text", os.DevNull: ""} {
		os.Stdin = must(os.Open(path))
		must(0, Check("-"))
		f := mustOpen(t, "-")
		if got, err := io.ReadAll(f); err != nil || string(got) != want || f.Name() != "stdin" {
			t.Errorf("%s: got %q and %v from %s", path, got, err, f.Name())
		}
		must(0, os.Stdin.Close())
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	for path, want := range map[string]error{t.TempDir(): syscall.EISDIR, filepath.Join(t.TempDir(), "absent"): fs.ErrNotExist} {
		_, openErr := Open(path)
		for _, err := range []error{Check(path), openErr} {
			if !errors.Is(err, want) || strings.Count(err.Error(), path) != 1 {
				t.Errorf("%s: got %v, want %v", path, err, want)
			}
		}
	}
	path := writeFile(t, []byte{0x1f})
	if _, err := io.ReadAll(mustOpen(t, path)); !errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(err.Error(), path) {
		t.Errorf("cut inside the magic number: %v", err)
	}
}

func TestSilentPipeHoldsNothingBack(t *testing.T) {
	const text = "@r\nA\n+\nI\n"
	for _, packed := range [][]byte{[]byte(text), compress("gzip", []byte(text)), compress("bgzf", []byte(text)), compress("zstd", []byte(text))} {
		path := makeFIFO(t)
		f := mustOpen(t, path) // before there is a writer
		w := must(os.OpenFile(path, os.O_WRONLY, 0))
		must(w.Write(packed))
		got := make([]byte, len(text))
		if _, err := io.ReadFull(f, got); err != nil || string(got) != text {
			t.Errorf("got %q and %v", got, err)
		}
		if f.Wait(time.Millisecond) {
			t.Error("Wait promised input on a silent pipe")
		}
		go func() { _ = f.Close() }()
		if _, err := f.Read(got); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("Read during Close: %v", err)
		}
		must(0, w.Close())
	}
}

func TestReadAheadIsBounded(t *testing.T) {
	closed := make(chan struct{})
	defer close(closed)
	endless := readerFunc(func(p []byte) (int, error) { return len(p), nil })
	q := startReadAhead(closed, func() (io.Reader, error) { return endless, nil })
	for q.widen() {
		time.Sleep(time.Millisecond)
	}
	if held := len(q.chunks) * chunkBytes; held != MaxReadAhead {
		t.Errorf("stopped at %d bytes", held)
	}
}
