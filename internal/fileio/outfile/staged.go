package outfile

import (
	"crypto/rand"
	"io"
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
	onDisk    bool // The file exists under the temporary name.
	// fixed is the existing file at final, opened for writing, if a rename cannot replace it. The output is then copied
	// into it. Otherwise fixed is nil.
	fixed *os.File
}

// stage starts the file that will be named final. It keeps the permissions of the
// file that it replaces, if any.
func stage(final string, replaced fs.FileInfo) (s *stagedFile, err error) {
	folder, _ := filepath.Split(final)
	s = &stagedFile{final: final, temporary: folder + ".dawgma-" + rand.Text() + ".tmp"}
	if replaced != nil && s.isFixed() {
		s.fixed, err = os.OpenFile(final, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
	}
	s.file = createUnnamed(folder + ".")
	if s.file == nil {
		if err := s.createNamed(); err != nil {
			s.discard()
			return nil, err
		}
	}
	if replaced != nil {
		_ = s.file.Chmod(replaced.Mode().Perm()) // Some file systems have no modes.
	}
	return s, nil
}

// isFixed reports whether a rename cannot replace the existing file. That is so if it belongs to another user in a
// sticky folder, or if it is a mount point, as a file that is mounted into a container is. Neither probe changes
// anything.
func (s *stagedFile) isFixed() bool {
	// Rmdir always fails on a file, but the kernel checks the permission to remove the entry first. So EPERM shows that
	// the entry may not be removed.
	if unix.Rmdir(s.final) == unix.EPERM {
		return true
	}
	// A hard link to a mount point would cross file systems, and so fails with EXDEV.
	err := unix.Link(s.final, s.temporary)
	if err == nil {
		_ = os.Remove(s.temporary) // It was just made.
	}
	return err == unix.EXDEV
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
	if s.fixed != nil {
		return s.copyToFixed()
	}
	err := os.Rename(s.temporary, s.final)
	s.onDisk = err != nil
	return err
}

// copyToFixed leaves the file empty if it fails, so that a part cannot pass for the whole.
func (s *stagedFile) copyToFixed() error {
	whole, err := os.Open(s.temporary)
	if err != nil {
		return err
	}
	defer whole.Close() //nolint:errcheck // It is only read.
	if err := s.fixed.Truncate(0); err != nil {
		return err
	}
	if _, err := io.Copy(s.fixed, whole); err != nil {
		_ = s.fixed.Truncate(0) // The first failure is the one to report.
		return err
	}
	return s.fixed.Close()
}

func (s *stagedFile) discard() {
	_ = s.file.Close()
	_ = s.fixed.Close()
	if s.onDisk {
		_ = os.Remove(s.temporary)
	}
}
