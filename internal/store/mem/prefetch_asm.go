//go:build (amd64 || arm64) && !purego

package mem

// prefetch starts to load the memory at each address. It never faults.
//
//go:noescape
func prefetch(addresses []uintptr)
