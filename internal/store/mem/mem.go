// Package mem knows how much memory the process may use, and holds the hints that the builder
// and the engine share: huge pages, early release and prefetching. No hint changes a result.
package mem

import "unsafe"

// hintThreshold is the size below which a hint costs more than it saves.
const hintThreshold = 4 << 20

// Make returns a zeroed slice for random access, on huge pages where the
// system has them. T must hold no pointers.
func Make[T any](n int) []T {
	s := make([]T, n)
	if b := Bytes(s); len(b) >= hintThreshold {
		AdviseHuge(b)
	}
	return s
}

// Resize returns s with length n and any content. It reuses the memory of s if that has room.
func Resize[S ~[]T, T any](s S, n int) S {
	if cap(s) < n {
		return make(S, n, n+n/8)
	}
	return s[:n]
}

// Release hands the pages of *s back to the system now, without waiting for
// the collector, and sets *s to nil. No other slice may share its memory.
func Release[T any](s *[]T) {
	if b := Bytes(*s); len(b) >= hintThreshold {
		Drop(b)
	}
	*s = nil
}

// Bytes returns the memory of s.
func Bytes[T any](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

// View returns b, which must be aligned for T, as a slice of T.
func View[T any](b []byte) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(element)))
}
