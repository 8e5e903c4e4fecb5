package mem

import (
	"math"

	"golang.org/x/sys/unix"
)

// systemAvailable takes the share of memory that the kernel counts as available,
// since macOS keeps few pages wholly free. It does not enforce "ulimit -v".
func systemAvailable() int {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.MaxInt
	}
	percent, err := unix.SysctlUint32("kern.memorystatus_level")
	if err != nil || percent == 0 || percent > 100 {
		return int(total)
	}
	return int(total / 100 * uint64(percent))
}

func residentBytes() int { return math.MaxInt }
