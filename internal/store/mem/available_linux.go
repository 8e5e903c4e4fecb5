package mem

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemAvailable() int {
	available, known := procSize("/proc/meminfo", "MemAvailable:")
	if !known {
		available = math.MaxInt
	}
	return min(available, cgroupRoom(os.DirFS("/")), limitOf(unix.RLIMIT_RSS),
		roomUnder(unix.RLIMIT_AS, "VmSize:"), roomUnder(unix.RLIMIT_DATA, "VmData:"))
}

// residentBytes returns the memory that the process holds besides mapped files.
func residentBytes() int {
	if resident, known := procSize("/proc/self/status", "RssAnon:"); known {
		return resident
	}
	return math.MaxInt
}

// cgroupRoom returns the least that is left of the limits of the process's cgroup and of
// those above it. Cached files do not count as used, since the system gives them up.
func cgroupRoom(root fs.FS) int {
	room := math.MaxInt
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // Without it there is no limit.
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, limitFile, used := "sys/fs/cgroup", "memory.max", []string{"anon", "shmem"}
		if slices.Contains(strings.Split(controllers, ","), "memory") { // It is of version 1.
			mount, limitFile, used = "sys/fs/cgroup/memory", "memory.limit_in_bytes", []string{"total_rss", "total_shmem"}
		} else if controllers != "" {
			continue
		}
		// A container may have its own group at the top of the mount, whatever the path says.
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			room = min(room, roomInGroup(root, path.Join(mount, group), limitFile, used))
			if group == "/" {
				break
			}
		}
	}
	return room
}

// roomInGroup takes the given counters of memory.stat from a group's limit.
func roomInGroup(root fs.FS, dir, limitFile string, used []string) int {
	limit, _ := fs.ReadFile(root, path.Join(dir, limitFile))
	room, err := strconv.Atoi(strings.TrimSpace(string(limit)))
	if err != nil { // The file is missing, or says "max".
		return math.MaxInt
	}
	stat, _ := fs.ReadFile(root, path.Join(dir, "memory.stat"))
	for line := range strings.Lines(string(stat)) {
		if counter, value, _ := strings.Cut(strings.TrimSpace(line), " "); slices.Contains(used, counter) {
			bytes, _ := strconv.Atoi(value)
			room -= bytes
		}
	}
	return max(room, 1) // Callers take 0 for no limit.
}

func limitOf(resource int) int {
	var limit unix.Rlimit
	if err := unix.Getrlimit(resource, &limit); err != nil {
		return math.MaxInt
	}
	return int(min(limit.Cur, math.MaxInt))
}

// roomUnder returns how much may be used within a limit on address space, of
// which the named field of the process's status tells the part that is taken.
func roomUnder(resource int, field string) int {
	limit := limitOf(resource)
	if limit == math.MaxInt {
		return limit
	}
	taken, _ := procSize("/proc/self/status", field)
	// The Go runtime keeps the addresses of the arrays that it has outgrown, so
	// only a part of the space holds live data.
	return max((limit-taken)/3*2, 1)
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
