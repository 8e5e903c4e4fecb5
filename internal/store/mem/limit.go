package mem

import (
	"errors"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Enforce keeps the process's own memory, which does not count mapped files, within limit. The
// collector works harder as it comes near. If that does not suffice, the channel gets the bytes
// in use. Work whose need can be foreseen is refused before that; this is for all the rest.
func Enforce(limit int) <-chan int {
	debug.SetMemoryLimit(int64(limit / 10 * 9))
	passed := make(chan int, 1)
	go func() {
		for range time.Tick(10 * time.Millisecond) {
			if !exceeds(limit) {
				continue
			}
			debug.FreeOSMemory()
			if exceeds(limit) {
				passed <- min(runtimeBytes(), residentBytes())
				return
			}
		}
	}()
	return passed
}

// exceeds asks the runtime first, which is cheap, but counts pages that were never touched.
func exceeds(limit int) bool { return runtimeBytes() > limit && residentBytes() > limit }

func runtimeBytes() int {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// ErrLimit is wrapped by the error of any work that needs more memory than it may use.
var ErrLimit = errors.New("the work would run out of memory")
