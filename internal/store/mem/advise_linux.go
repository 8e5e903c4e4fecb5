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

func advise(b []byte, advice int) {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b)))) & (page - 1)
	if len(b) >= skip+page {
		b = b[skip:]
		_ = unix.Madvise(b[:len(b)&^(page-1)], advice) // a refused hint only costs speed
	}
}
