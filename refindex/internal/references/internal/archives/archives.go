// Package archives reads files by paths that may lead into a zip archive, as in "package.zip/dir/a.fna". A member is
// read in place, and nothing is ever unpacked.
package archives

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
)

// These limits let a zip archive be refused before any of it is expanded.
const (
	// maxDirectoryBytes is room for the names of about 400,000 assemblies.
	maxDirectoryBytes = 64 << 20
	// An archive may expand to maxExpansion times its size, or to
	// alwaysExpandable bytes if that is more. DNA shrinks about fourfold.
	maxExpansion     = 100
	alwaysExpandable = 256 << 20
)

// A Reader reads files on disk and members of archives alike. It keeps the directory of each archive that it has met.
// The zero value is ready for use. It is not safe for concurrent use.
type Reader struct {
	archives map[string]*archive // The keys are clean paths.
}

// An archive is a zip file whose directory has been read.
type archive struct {
	file    *archiveFile
	members map[string]*zip.File
}

// An archiveFile is the zip file beneath an archive. There may be thousands, so it is open only while it is read:
// ReadBytes sets handle anew for each member.
type archiveFile struct {
	path    string
	handle  *os.File
	allowed int64 // It counts the bytes that may still be read, or is negative for no limit.
}

var errLargeDirectory = fmt.Errorf("its directory is larger than the limit of %d MiB: unzip it, and give the folder", maxDirectoryBytes>>20)

func (f *archiveFile) ReadAt(p []byte, offset int64) (int, error) {
	if f.allowed >= 0 {
		if int64(len(p)) > f.allowed {
			return 0, errLargeDirectory
		}
		f.allowed -= int64(len(p))
	}
	return f.handle.ReadAt(p, offset)
}

// IsZip reports whether path is a regular file that starts as a zip archive does. It takes no bytes from a pipe or from
// standard input.
func IsZip(path string) bool {
	if !infile.CanReread(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // It is only read.
	var magic [4]byte
	_, err = io.ReadFull(file, magic[:])
	return err == nil && string(magic[:]) == "PK\x03\x04"
}

func readArchive(path string) (*archive, error) {
	handle, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer handle.Close() //nolint:errcheck // It is only read.
	info, err := handle.Stat()
	if err != nil {
		return nil, err
	}
	file := &archiveFile{path: path, handle: handle, allowed: maxDirectoryBytes}
	members, err := listMembers(file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("the zip archive %s: %w", path, err)
	}
	file.allowed = -1
	return &archive{file: file, members: members}, nil
}

// listMembers returns the files in an archive, by name. It checks only the sizes that the archive declares, since the
// zip package refuses a member that outgrows its declared size.
func listMembers(file io.ReaderAt, size int64) (map[string]*zip.File, error) {
	directory, err := zip.NewReader(file, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, errors.New("it is cut short or damaged")
	} else if err != nil {
		return nil, err
	}
	members := map[string]*zip.File{}
	room := uint64(max(size*maxExpansion, alwaysExpandable))
	for _, member := range directory.File {
		const encrypted = 1
		name := strings.TrimPrefix(strings.ReplaceAll(member.Name, `\`, "/"), "./")
		switch {
		case name == "" || strings.HasSuffix(name, "/"):
			continue
		case !fs.ValidPath(name):
			return nil, fmt.Errorf("the name %.100q is not a plain path within it", member.Name)
		case members[name] != nil:
			return nil, fmt.Errorf("it holds %.100q twice", name)
		case member.Flags&encrypted != 0:
			return nil, errors.New("it is encrypted: unzip it, and give the folder")
		case member.UncompressedSize64 > room:
			return nil, fmt.Errorf("it expands to more than %d times its size: if you trust it, unzip it, and give the folder", maxExpansion)
		}
		room -= member.UncompressedSize64
		members[name] = member
	}
	return members, nil
}

// archiveAt returns the archive at path, and reads its directory only once.
func (r *Reader) archiveAt(path string) (*archive, error) {
	path = filepath.Clean(path)
	if r.archives[path] == nil {
		found, err := readArchive(path)
		if err != nil {
			return nil, err
		}
		if r.archives == nil {
			r.archives = map[string]*archive{}
		}
		r.archives[path] = found
	}
	return r.archives[path], nil
}

// Members returns the sorted names of the files in the archive at path, with slashes between their folders.
func (r *Reader) Members(path string) ([]string, error) {
	found, err := r.archiveAt(path)
	if err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(found.members)), nil
}

// splitArchivePath splits a path that leads into a zip archive into the archive's path and the member's name. Both are
// "" for any other path.
func splitArchivePath(path string) (container, member string) {
	path = filepath.Clean(path)
	for container = path; container != filepath.Dir(container); container = filepath.Dir(container) {
		if _, err := os.Stat(container); err != nil {
			continue
		}
		if container != path && IsZip(container) {
			return container, filepath.ToSlash(path[len(container)+1:])
		}
		break
	}
	return "", ""
}

// OnDisk returns the archive that path leads into, or else path itself.
func OnDisk(path string) string {
	if container, member := splitArchivePath(path); member != "" {
		return container
	}
	return path
}

// findMember returns the archive that path leads into, and the member that it names. Both are nil if the path does not
// lead into an archive.
func (r *Reader) findMember(path string) (*archive, *zip.File, error) {
	container, name := splitArchivePath(path)
	if name == "" {
		return nil, nil, nil
	}
	found, err := r.archiveAt(container)
	if err != nil {
		return nil, nil, err
	}
	if found.members[name] == nil {
		return nil, nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
	}
	return found, found.members[name], nil
}

// Check is infile.Check for a path that may lead into an archive.
func (r *Reader) Check(path string) error {
	if _, member, err := r.findMember(path); err != nil || member != nil {
		return err
	}
	return infile.Check(path)
}

// ReadText calls read with the decoded text of a file or an archive's member.
func (r *Reader) ReadText(path string, read func(*infile.File) error) error {
	return r.ReadBytes(path, func(stored io.Reader) error {
		text, err := infile.FromReader(stored, infile.DisplayName(path), infile.Options{Text: true})
		if err != nil {
			return err
		}
		defer text.Close() //nolint:errcheck // It is only read.
		return read(text)
	})
}

// ReadBytes calls read with the bytes of a file or an archive's member, as they are stored.
func (r *Reader) ReadBytes(path string, read func(io.Reader) error) error {
	if path == "-" {
		return read(os.Stdin)
	}
	found, member, err := r.findMember(path)
	if err != nil {
		return err
	}
	file, err := os.Open(OnDisk(path))
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	if member == nil {
		return read(file)
	}
	found.file.handle = file
	content, err := member.Open()
	if err != nil {
		return &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return read(content)
}
