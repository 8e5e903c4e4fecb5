package outfile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/shenwei356/xopen"
)

// xopen takes no open file, and picks its codec by the name that it opens. So a
// killed run would leave that name behind, even if it were a temporary one.
func TestXopenWritesOnlyToANamedFile(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux has unnamed files")
	}
	folder := t.TempDir()
	set := NewGuard(nil, true).NewSet()
	defer set.Abort()
	_, ownErr := set.Create(filepath.Join(folder, "own.gz"), Kind{})
	library, err := xopen.Wopen(filepath.Join(folder, "xopen.gz"))
	if err := errors.Join(ownErr, err); err != nil {
		t.Fatal(err)
	}
	entries, err := os.ReadDir(folder)
	if err := errors.Join(err, library.Close()); err != nil || len(entries) != 1 || entries[0].Name() != "xopen.gz" {
		t.Errorf("while both were open, the folder held %v (%v)", entries, err)
	}
}
