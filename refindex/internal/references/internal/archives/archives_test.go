package archives

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/testkit/errtest"
)

// zipOf stores the same FASTA text under each header, whatever that declares.
func zipOf(tb testing.TB, headers ...zip.FileHeader) string {
	tb.Helper()
	const content = ">a\nACGT\n"
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, header := range headers {
		header.CompressedSize64 = uint64(len(content))
		member, err := w.CreateRaw(&header)
		if err == nil {
			_, err = io.WriteString(member, content)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return data.String()
}

func TestArchiveRefusals(t *testing.T) {
	plain := zip.FileHeader{Name: "a.fa", UncompressedSize64: 8}
	for want, data := range map[string]string{
		"cut short":        zipOf(t, plain)[:50],
		"100 times":        zipOf(t, zip.FileHeader{Name: "a.fa", UncompressedSize64: 1 << 40}),
		"not a plain path": zipOf(t, zip.FileHeader{Name: "../a.fa"}),
		"twice":            zipOf(t, plain, plain),
		"encrypted":        zipOf(t, zip.FileHeader{Name: "a.fa", Flags: 1}),
		"checksum":         zipOf(t, zip.FileHeader{Name: "a.fa", UncompressedSize64: 8, CRC32: 1}),
		"not a valid zip":  zipOf(t, zip.FileHeader{Name: "a.fa", UncompressedSize64: 5}),
	} {
		t.Chdir(t.TempDir())
		if err := os.WriteFile("p.zip", []byte(data), 0o644); err != nil {
			t.Fatal(err)
		}
		err := new(Reader).ReadText("p.zip/a.fa", func(text *infile.File) error {
			_, err := io.Copy(io.Discard, text)
			return err
		})
		errtest.Want(t, err, "p.zip", want)
	}
}

func TestALargeDirectoryIsRefused(t *testing.T) {
	if _, err := listMembers(&archiveFile{allowed: 100}, 1<<30); !errors.Is(err, errLargeDirectory) {
		t.Error(err)
	}
}

func FuzzListMembers(f *testing.F) {
	f.Add(zipOf(f, zip.FileHeader{Name: "d/a.fa", UncompressedSize64: 8}))
	f.Fuzz(func(t *testing.T, data string) {
		members, _ := listMembers(strings.NewReader(data), int64(len(data)))
		for name, member := range members {
			if !fs.ValidPath(name) || member.UncompressedSize64 > alwaysExpandable {
				t.Errorf("%q has %d bytes", name, member.UncompressedSize64)
			}
		}
	})
}
