// Package filelock takes advisory locks on whole files, of the kind that a cluster's file
// system keeps across its nodes. A lock belongs to one open file, so two in one process
// exclude each other too. It ends when that file is closed or the process ends.
package filelock

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// ErrHeld is the error of a lock that someone else holds.
var ErrHeld = errors.New("it is locked")

// Share waits for a lock that others may hold too. The file must be open for reading.
func Share(file *os.File) error {
	for {
		if err := share(file.Fd()); err != unix.EINTR {
			return err
		}
	}
}

// TryExclusive takes a lock that nobody else holds, or returns ErrHeld. Any other error
// means that the file system has no lock that its other nodes would see. The file must be
// open for writing.
func TryExclusive(file *os.File) error {
	err := tryExclusive(file.Fd())
	if err == unix.EAGAIN || err == unix.EACCES {
		return ErrHeld
	}
	return err
}
