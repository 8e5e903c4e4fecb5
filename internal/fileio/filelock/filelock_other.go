//go:build !linux

package filelock

import "golang.org/x/sys/unix"

// macOS and the BSDs pass the locks of flock on to the server.

func share(descriptor uintptr) error { return unix.Flock(int(descriptor), unix.LOCK_SH) }

func tryExclusive(descriptor uintptr) error {
	return unix.Flock(int(descriptor), unix.LOCK_EX|unix.LOCK_NB)
}
