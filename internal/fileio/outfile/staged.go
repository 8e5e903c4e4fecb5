package outfile

import (
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// A stagedFile is written in its final folder, so that one rename publishes
// it. Where the system allows, it has no name until it is closed, and then
// not even SIGKILL leaves anything behind.
type stagedFile struct {
	file      *os.File
	final     string
	temporary string
	onDisk    bool // under the temporary name
}

// stage starts the file that will be named final. Like a shell redirection, it
// respects and keeps the permissions of the file it replaces, if any.
func stage(final string, replaced fs.FileInfo) (*stagedFile, error) {
	if replaced != nil {
		if err := unix.Access(final, unix.W_OK); err != nil {
			return nil, err
		}
	}
	folder, _ := filepath.Split(final)
	s := &stagedFile{final: final, temporary: folder + ".dawgma-" + rand.Text() + ".tmp"}
	s.file = createUnnamed(folder + ".")
	if s.file == nil {
		if err := s.createNamed(); err != nil {
			return nil, err
		}
	}
	if replaced != nil {
		_ = s.file.Chmod(replaced.Mode().Perm()) // some file systems have no modes
	}
	return s, nil
}

func (s *stagedFile) createNamed() (err error) {
	s.file, err = os.OpenFile(s.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	s.onDisk = err == nil
	return err
}

func (s *stagedFile) close() error {
	if !s.onDisk {
		if err := linkUnnamed(s.file, s.temporary); err != nil {
			return err
		}
		s.onDisk = true
	}
	return s.file.Close()
}

func (s *stagedFile) publish() error {
	err := os.Rename(s.temporary, s.final)
	s.onDisk = err != nil
	return err
}

func (s *stagedFile) discard() {
	_ = s.file.Close()
	if s.onDisk {
		_ = os.Remove(s.temporary)
	}
}
