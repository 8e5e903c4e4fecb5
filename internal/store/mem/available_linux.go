package mem

import (
	"fmt"
	"math"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

func systemAvailable() int {
	available, known := procSize("/proc/meminfo", "MemAvailable:")
	if !known {
		available = math.MaxInt
	}
	return min(available, roomUnder(unix.RLIMIT_AS, "VmSize:"), roomUnder(unix.RLIMIT_DATA, "VmData:"))
}

// roomUnder returns how much may be used within a limit on address space, of
// which the named field of the process's status tells the part that is taken.
func roomUnder(resource int, field string) int {
	var limit unix.Rlimit
	if err := unix.Getrlimit(resource, &limit); err != nil || limit.Cur >= math.MaxInt {
		return math.MaxInt
	}
	taken, _ := procSize("/proc/self/status", field)
	// The Go runtime keeps the addresses of the arrays that it has outgrown, so
	// only a part of the space holds live data.
	return max(int(limit.Cur)-taken, 0) / 3 * 2
}

// procSize returns, in bytes, a field of a file in /proc that counts kibibytes.
func procSize(path, field string) (bytes int, known bool) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, false
	}
	_, value, _ := strings.Cut(string(text), field)
	var kibibytes int
	_, err = fmt.Sscan(value, &kibibytes)
	return kibibytes << 10, err == nil
}
