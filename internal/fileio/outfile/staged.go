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
	onDisk    bool // under the temporary name
	// fixed is the file at final if no rename can replace it. The output is then copied into it.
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

// isFixed reports whether the existing file cannot lose its name: it is a colleague's in a
// sticky folder, or it is mounted there, as into a container. Both probes change nothing.
func (s *stagedFile) isFixed() bool {
	// The system asks whether an entry may be removed before it sees that it is no folder.
	if unix.Rmdir(s.final) == unix.EPERM {
		return true
	}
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
