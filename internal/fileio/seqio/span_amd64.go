//go:build !purego

package seqio

// span returns how many leading bytes of b are in the class. It uses SSE2 and
// reads nothing beyond b.
//
//go:noescape
func span(b []byte, class byteClass) int
