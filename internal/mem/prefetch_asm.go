//go:build (amd64 || arm64) && !purego

package mem

import "unsafe"

//go:noescape
func prefetch(p unsafe.Pointer)
