package limit

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strconv"
	"syscall"
	"unsafe"

	"github.com/dustin/go-humanize"
	"golang.org/x/sys/unix"
)

// stderrVariable tells a watched process which descriptor is the user's stderr.
const stderrVariable = "DAWGMA_WATCHED_STDERR"

// shortOfMemory matches what the Go runtime says when it gets no more addresses.
const shortOfMemory = `out of memory|[cC]annot allocate|failed to (reserve|allocate|create new OS thread)|(pthread_create|malloc) failed|cannot map pages|failed to map segment|errno=12`

// Watch runs the command line in a second process if "ulimit -v" or "ulimit -d" is in force,
// and reports whether it did.
func Watch(args []string) (outcome Outcome, watched bool) {
	if descriptor, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		os.Stderr = os.NewFile(uintptr(descriptor), os.Stderr.Name())
		return outcome, false
	}
	limit, flag := addressLimit()
	if limit == unix.RLIM_INFINITY {
		return outcome, false
	}
	child, fromRuntime, err := startWatched(args)
	if err != nil {
		return outcome, false
	}
	text := readUntilEnd(fromRuntime)
	for err = syscall.EINTR; err == syscall.EINTR; {
		_, err = syscall.Wait4(child, &outcome.Status, 0, nil)
	}
	if outcome.Status != 0 && regexp.MustCompile(shortOfMemory).Match(text) {
		outcome.Shortage = fmt.Errorf(`out of memory: "ulimit %s" allows %s, and the program's own addresses count; ask for more, or lower --threads`,
			flag, humanize.Bytes(limit))
	} else {
		_, _ = os.Stderr.Write(text)
	}
	return outcome, true
}

// addressLimit returns the lower of the two limits, and its flag of ulimit.
func addressLimit() (lowest uint64, flag string) {
	lowest = unix.RLIM_INFINITY
	for name, resource := range map[string]int{"-v": unix.RLIMIT_AS, "-d": unix.RLIMIT_DATA} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < lowest {
			lowest, flag = limit.Cur, name
		}
	}
	return lowest, flag
}

// startWatched starts this program again, with a pipe in the place where the runtime writes.
// The child is told to stop when the calling thread ends, so no signal needs passing on.
func startWatched(args []string) (child, fromRuntime int, err error) {
	program, err := os.Executable()
	if err != nil {
		return 0, 0, err
	}
	var pipe [2]int
	if err := syscall.Pipe2(pipe[:], syscall.O_CLOEXEC); err != nil {
		return 0, 0, err
	}
	defer func() { _ = syscall.Close(pipe[1]) }()
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return 0, 0, err
	}
	runtime.LockOSThread()
	child, err = syscall.ForkExec(program, args, &syscall.ProcAttr{
		// The C library, where it is linked, would reserve 64 MB for each thread.
		Env:   append(os.Environ(), fmt.Sprint(stderrVariable, "=", stderr), "MALLOC_ARENA_MAX=1"),
		Files: []uintptr{0, 1, uintptr(pipe[1])},
		Sys:   &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM},
	})
	return child, pipe[0], err
}

// readUntilEnd returns all that comes through a pipe. It hides its waiting from the
// scheduler, which might start a thread that the limit has no room for. A collection could
// then never stop the world, and would spin.
func readUntilEnd(pipe int) []byte {
	debug.SetGCPercent(-1)
	var text bytes.Buffer
	var chunk [4096]byte
	for {
		n, _, errno := syscall.RawSyscall(syscall.SYS_READ, uintptr(pipe), uintptr(unsafe.Pointer(&chunk)), uintptr(len(chunk)))
		switch {
		case errno == syscall.EINTR:
		case errno != 0 || n == 0:
			return text.Bytes()
		default:
			text.Write(chunk[:n])
		}
	}
}
