//go:build !linux

package limit

// Watch does nothing, since only Linux enforces limits on address space.
func Watch([]string) (outcome Outcome, watched bool) { return outcome, false }
