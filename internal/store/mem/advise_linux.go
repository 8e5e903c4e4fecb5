package mem

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// AdviseHuge asks for huge pages behind b.
func AdviseHuge(b []byte) { advise(b, unix.MADV_HUGEPAGE) }

// Drop takes the whole pages inside b out of the process's resident memory.
// Pages of a mapped file come back when read; others come back as zeros.
func Drop(b []byte) { advise(b, unix.MADV_DONTNEED) }

// advise gives the kernel advice on the whole pages inside b.
func advise(b []byte, advice int) {
	page := os.Getpagesize()
	// The page size is a power of two, so the low bits of the negated address are the
	// distance to the next page, and clearing those of a length rounds it down.
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b)))) & (page - 1)
	if len(b) >= skip+page {
		b = b[skip:]
		_ = unix.Madvise(b[:len(b)&^(page-1)], advice) // A refused hint only costs speed.
	}
}
