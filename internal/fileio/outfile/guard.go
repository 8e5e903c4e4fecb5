package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
)

// headBytes is how much of a file, after decompression, tells its kind.
const headBytes = 64 << 10

// A Kind is what an output holds.
type Kind struct {
	// Name is for messages, as in "a Kraken report".
	Name string
	// Start is a regular expression that matches how every output of this kind begins. A kind without one replaces only
	// an empty file. Reads and genomes have none, since nothing tells a file of them that dawgma wrote from the user's
	// only copy.
	Start string
	// IsRaw says that the output is never compressed, whatever the extension of its name.
	IsRaw bool
	// IsOwn says that the caller knows the file to be from an earlier run, whatever it holds.
	IsOwn bool
}

// A Guard decides what the outputs of a command may replace. It is safe for concurrent use.
type Guard struct {
	inputs map[fileID]bool
	force  bool
}

type fileID struct{ device, inode uint64 }

// identify returns the identity of a file. It reports false if info is nil, and for a terminal, a socket or /dev/null,
// each of which can safely be an input and several outputs at once.
func identify(info fs.FileInfo) (fileID, bool) {
	if info == nil || info.Mode()&(fs.ModeCharDevice|fs.ModeSocket) != 0 {
		return fileID{}, false
	}
	stat := info.Sys().(*syscall.Stat_t)
	return fileID{uint64(stat.Dev), stat.Ino}, true //nolint:unconvert // Dev is narrower on macOS.
}

// NewGuard returns a guard that never lets an output replace one of the inputs, among which
// "-" is standard input. Unless force is set, an output replaces only an empty file or an
// earlier output of its own kind.
func NewGuard(inputs []string, force bool) *Guard {
	g := &Guard{inputs: map[fileID]bool{}, force: force}
	for _, path := range inputs {
		info, _ := os.Stat(path) // A missing input is for its reader to report.
		if path == "-" {
			info, _ = os.Stdin.Stat()
		}
		if id, isFile := identify(info); isFile {
			g.inputs[id] = true
		}
	}
	return g
}

// Check returns the error that Set.Create would give for what is now at path. It creates
// nothing, and the folder need not exist yet.
func (g *Guard) Check(path string, kind Kind) error {
	dest, err := resolve(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = g.admit(dest, kind)
	}
	return named("create", dest.name, err)
}

func (g *Guard) admit(dest destination, kind Kind) error {
	if id, isFile := identify(dest.existing); isFile && g.inputs[id] {
		return errors.New("it is also an input")
	}
	if dest.final == "" || dest.existing == nil {
		return nil
	}
	// Like a shell's redirection, an output respects the permissions of the file that it replaces.
	if err := unix.Access(dest.final, unix.W_OK); err != nil {
		return err
	}
	const remedy = "name another file, or give --force to replace it"
	switch {
	case g.force || kind.IsOwn || dest.existing.Size() == 0:
		return nil
	case seqio.HoldsSequences(dest.final):
		return errors.New("it holds sequences, which this output would replace: " + remedy)
	case !kind.describes(dest.final):
		return fmt.Errorf("it holds something other than %s from dawgma: %s", kind.Name, remedy)
	}
	return nil
}

// describes reports whether a file is of the kind, or is empty once it is decompressed.
func (k Kind) describes(path string) bool {
	file, err := infile.Open(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // It is only read.
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	if len(head) == 0 {
		return err == nil
	}
	return k.Start != "" && regexp.MustCompile(`^(?:`+k.Start+`)`).Match(head)
}
