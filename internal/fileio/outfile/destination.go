package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	maxSymlinks  = 40
	stdoutNumber = 1
	noDescriptor = -1
)

// A destination is what an output path turns out to mean.
type destination struct {
	name       string      // for messages
	descriptor int         // the inherited descriptor that it names, or noDescriptor
	existing   fs.FileInfo // nil if nothing is there yet
	final      string      // a regular file's path after links; "" if written directly
	folder     fs.FileInfo // the folder that final lies in
}

// resolve finds out what an output path means. It follows symbolic links itself, one at a time, for two reasons. The
// last link may point to a file that does not exist yet. And a link to /dev/stdout must not be followed on to the file
// that standard output is redirected to.
func resolve(path string) (d destination, err error) {
	d = destination{name: path, descriptor: noDescriptor}
	if path == "-" {
		d.name = "stdout"
		d.descriptor = stdoutNumber
		d.existing, err = os.Stdout.Stat()
		return d, err
	}
	if path == "" {
		return d, errors.New("the path is empty")
	}
	d.existing, err = os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return d, err
	}
	if d.existing != nil && d.existing.IsDir() || strings.HasSuffix(path, "/") {
		return d, syscall.EISDIR
	}
	for range maxSymlinks {
		d.descriptor = descriptorNamed(path)
		if d.descriptor != noDescriptor {
			return d, nil
		}
		// Paths are not cleaned: ".." after a linked folder is the kernel's to resolve.
		folder, _ := filepath.Split(path)
		target, err := os.Readlink(path)
		if err != nil {
			if d.existing != nil && !d.existing.Mode().IsRegular() {
				return d, nil
			}
			d.final = path
			d.folder, err = os.Stat(folder + ".")
			return d, err
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + target
		}
	}
	return d, syscall.ELOOP
}

func descriptorNamed(path string) int {
	switch path {
	case "/dev/stdout":
		return stdoutNumber
	case "/dev/stderr":
		return syscall.Stderr
	}
	if folder, name := filepath.Split(path); folder == "/dev/fd/" || folder == "/proc/self/fd/" {
		if n, err := strconv.ParseUint(name, 10, 31); err == nil {
			return int(n)
		}
	}
	return noDescriptor
}

// openDirect opens a destination that is written directly, such as a FIFO. It duplicates an inherited descriptor rather
// than reopen it, which keeps the offset and the append mode that the shell gave it.
func (d destination) openDirect() (*os.File, error) {
	switch d.descriptor {
	case noDescriptor:
		return os.OpenFile(d.name, os.O_WRONLY, 0)
	case stdoutNumber:
		return os.Stdout, nil
	}
	flags, err := unix.FcntlInt(uintptr(d.descriptor), unix.F_GETFL, 0)
	if err != nil {
		return nil, err
	}
	if flags&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, errors.New("it is open for reading only")
	}
	duplicate, err := unix.FcntlInt(uintptr(d.descriptor), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(duplicate), d.name), nil
}

func (d destination) collidesWith(other destination) bool {
	if d.descriptor != noDescriptor && other.descriptor != noDescriptor {
		return d.descriptor == other.descriptor // Two descriptors may share a file on purpose, as with 2>&1.
	}
	if d.final != "" && other.final != "" &&
		os.SameFile(d.folder, other.folder) && filepath.Base(d.final) == filepath.Base(other.final) {
		return true
	}
	_, isFile := identify(d.existing)
	return isFile && os.SameFile(d.existing, other.existing)
}

// IsFile reports whether an output to path would be a regular file, which can be replaced as a whole.
func IsFile(path string) bool {
	d, err := resolve(path)
	return err == nil && d.final != ""
}
