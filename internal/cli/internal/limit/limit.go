// Package limit watches a run under a limit on address space, as some clusters set. The Go
// runtime dies with a trace when it meets one, so only another process can say what happened.
// A limit that ends the watcher as it starts, near 1 GB, is beyond its reach.
package limit

import "syscall"

// An Outcome says how a watched process ended.
type Outcome struct {
	Status   syscall.WaitStatus
	Shortage error // It is nil unless the process died of the limit.
}
