//go:build !linux

package mem

// AdviseHuge does nothing: only Linux takes the hint.
func AdviseHuge([]byte) {}

// Drop does nothing: the collector and the page cache free the memory later.
func Drop([]byte) {}
