package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(s *Set, path, text string) { must(io.WriteString(must(s.Create(path, Kind{})), text)) }

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	if got := must(filepath.Glob("*")); !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got := string(must(os.ReadFile(path))); got != want {
		t.Errorf("%s holds %q, want %q", path, got, want)
	}
}

// redirect points a standard stream at a file for the length of the test.
func redirect(t *testing.T, stream **os.File, file *os.File) {
	actual := *stream
	*stream = file
	t.Cleanup(func() {
		*stream = actual
		must(0, file.Close())
	})
}

func TestCompressionByExtension(t *testing.T) {
	t.Chdir(t.TempDir())
	magics := map[string]string{"a.tsv": "", "a.gz": "\x1f\x8b", "a.GZ.GZ": "\x1f\x8b", "a.zst": "\x28\xb5", "a.xz": "\xfd7z", "a.bz2": "BZh",
		"a.zstd": "\x28\xb5", "a.lz4": "\x04\x22\x4d\x18", "a.bgz": "\x1f\x8b\x08\x04", "a.bgzf": "\x1f\x8b\x08\x04"}
	for _, text := range []string{"", strings.Repeat("a row\n", 1000)} {
		s := NewGuard(nil, true).NewSet()
		for path := range magics {
			write(s, path, text)
		}
		must(io.WriteString(must(s.Create("raw.gz", Kind{IsRaw: true})), text))
		must(0, s.Commit())
		s.Abort()
		wantContent(t, "raw.gz", text)
		for path, magic := range magics {
			f := must(infile.Open(path))
			if got := must(io.ReadAll(f)); string(got) != text || !strings.HasPrefix(string(must(os.ReadFile(path))), magic) {
				t.Errorf("%s does not hold its %d bytes in the right format", path, len(text))
			}
			must(0, f.Close())
		}
	}
}

func TestNothingAppearsBeforeCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, os.WriteFile("old", []byte("before"), 0o600))
	s := NewGuard(nil, true).NewSet()
	write(s, "old", "after")
	write(s, "new.gz", "text")
	if _, err := os.Stat("new.gz"); err == nil {
		t.Error("the output has its name already")
	}
	s.Abort()
	if s.Commit() == nil {
		t.Error("Commit succeeded after Abort")
	}
	wantFiles(t, "old")
	wantContent(t, "old", "before")
}

func TestNamedTemporaries(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, final := range []string{"dropped", "kept"} {
		s := &stagedFile{final: final, temporary: ".temporary"}
		must(0, s.createNamed())
		if final == "kept" {
			must(0, errors.Join(s.close(), s.publish()))
		}
		s.discard()
	}
	wantFiles(t, "kept")
}

func TestAbortDuringWrites(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"plain", "packed.zst"} {
		s := NewGuard(nil, true).NewSet()
		w := must(s.Create(path, Kind{}))
		go s.Abort()
		for err := error(nil); err == nil; {
			_, err = w.Write(make([]byte, 1<<12))
		}
		if s.Commit() == nil {
			t.Error("Commit succeeded after Abort")
		}
	}
	wantFiles(t)
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"input", "piped"} {
		must(0, os.WriteFile(name, []byte("data"), 0o600))
	}
	must(0, errors.Join(os.Symlink("input", "soft"), os.Link("input", "hard"), os.Symlink("out", "toOut"),
		os.Symlink(".", "here"), os.Symlink("loop", "loop"), syscall.Mkfifo("fifo", 0o600)))
	redirect(t, &os.Stdin, must(os.Open("piped")))
	redirect(t, &os.Stdout, must(os.Create("shell")))
	s := NewGuard([]string{"input", "-", "fifo", os.DevNull}, true).NewSet()
	defer s.Abort()
	for _, path := range []string{"out", "-", os.DevNull, os.DevNull} {
		write(s, path, "")
	}
	for want, paths := range map[string][]string{
		"also an input":  {"input", "./input", "soft", "hard", "piped", "fifo"},
		"another output": {"out", "here/out", "toOut", "-", "/dev/stdout", "shell"},
		"no such file":   {"absent/out"},
		"directory":      {".", "folder/", "input/out"},
		"symbolic links": {"loop"},
		"too long":       {strings.Repeat("x", 300)},
		"empty":          {""},
	} {
		for _, path := range paths {
			if _, err := s.Create(path, Kind{}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", path, err, want)
			}
		}
	}
}

func TestLinksAndModes(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	must(0, errors.Join(os.Mkdir("sub", 0o700), os.Symlink("../target", "sub/link"), os.WriteFile("private", nil, 0o600)))
	s := NewGuard(nil, true).NewSet()
	write(s, "sub/link", "text")
	write(s, "private", "text")
	must(0, s.Commit())
	wantFiles(t, "private", "sub", "target")
	must(os.Readlink("sub/link"))
	for path, want := range map[string]fs.FileMode{"target": 0o640, "private": 0o600} {
		wantContent(t, path, "text")
		if got := must(os.Stat(path)).Mode(); got != want {
			t.Errorf("%s has mode %v, want %v", path, got, want)
		}
	}
}

func TestDirectOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, errors.Join(syscall.Mkfifo("fifo", 0o600), os.WriteFile("log", []byte("old "), 0o600)))
	log := must(os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0))
	received := make(chan []byte)
	go func() { received <- must(os.ReadFile("fifo")) }()
	s := NewGuard(nil, true).NewSet()
	write(s, "fifo", "text")
	write(s, fmt.Sprint("/dev/fd/", log.Fd()), "new")
	wantContent(t, "log", "old new")
	must(0, errors.Join(s.Commit(), log.Close()))
	if got := <-received; string(got) != "text" {
		t.Errorf("the FIFO carried %q", got)
	}
}

func TestClosedPipe(t *testing.T) {
	r, w, err := os.Pipe()
	must(0, errors.Join(err, r.Close()))
	redirect(t, &os.Stdout, w)
	_, err = must(NewGuard(nil, true).NewSet().Create("-", Kind{})).Write([]byte("row"))
	if !IsClosedPipe(err) || IsClosedPipe(io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestFullDiskFailsTheWholeSet(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	t.Chdir(t.TempDir())
	paths := []string{"full", "full.bz2", "full.gz", "full.xz", "full.zst"}
	for _, path := range paths {
		must(0, os.Symlink("/dev/full", path))
		s := NewGuard(nil, true).NewSet()
		write(s, "good", "text")
		_, _ = must(s.Create(path, Kind{})).Write([]byte("text")) // Commit must notice by itself
		if err := s.Commit(); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v", path, err)
		}
	}
	wantFiles(t, paths...)
}
