// Package filelock takes advisory locks on whole files, of the kind that a cluster's file system enforces across its
// nodes. A lock belongs to one open file, so two opens in the same process exclude each other too. It ends when that
// file is closed or the process ends.
package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// ErrHeld is the error of a lock that someone else holds.
var ErrHeld = errors.New("it is locked")

// Share waits for a shared lock, which others may hold at the same time. The file must be open for reading.
func Share(file *os.File) error {
	for {
		if err := share(file.Fd()); err != unix.EINTR {
			return err
		}
	}
}

// TryExclusive takes an exclusive lock without waiting, or returns ErrHeld. Any other error means that the file system
// has no lock that its other nodes would see. The file must be open for writing.
func TryExclusive(file *os.File) error {
	err := tryExclusive(file.Fd())
	if err == unix.EAGAIN || err == unix.EACCES {
		return ErrHeld
	}
	return err
}
