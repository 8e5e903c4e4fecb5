package filelock

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// Linux uses fcntl's locks on open file descriptions, since GPFS enforces the locks of flock only within one node.

func share(descriptor uintptr) error {
	return unix.FcntlFlock(descriptor, unix.F_OFD_SETLKW, &unix.Flock_t{Type: unix.F_RDLCK})
}

func tryExclusive(descriptor uintptr) error {
	if err := unix.FcntlFlock(descriptor, unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK}); err != nil {
		return err
	}
	var stat unix.Stat_t
	if err := unix.Fstat(int(descriptor), &stat); err != nil {
		return err
	}
	mounts, _ := os.ReadFile("/proc/self/mountinfo") // If it cannot be read, the lock is trusted.
	if option := localOption(string(mounts), stat.Dev); option != "" {
		return fmt.Errorf("it is mounted with %s, so a lock would hold on this node only", option)
	}
	return nil
}

// localOptions make Lustre, NFS and SMB grant a lock without asking the server.
var localOptions = []string{"localflock", "nolock", "local_lock=all", "local_lock=posix", "nobrl"}

// localOption returns the first of localOptions with which a device is mounted, or "". In a line of mountinfo, the
// third field is the device and the last has the file system's options.
func localOption(mountinfo string, device uint64) string {
	number := fmt.Sprintf("%d:%d", unix.Major(device), unix.Minor(device))
	for line := range strings.Lines(mountinfo) {
		fields := strings.Fields(line)
		if len(fields) < 3 || fields[2] != number {
			continue
		}
		for option := range strings.SplitSeq(fields[len(fields)-1], ",") {
			if slices.Contains(localOptions, option) {
				return option
			}
		}
	}
	return ""
}
