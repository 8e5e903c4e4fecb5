//go:build !linux

package cli

// watch does nothing, since only Linux enforces limits on address space.
func watch([]string) (code int, watched bool) { return 0, false }
