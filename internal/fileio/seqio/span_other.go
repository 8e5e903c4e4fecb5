//go:build !amd64 || purego

package seqio

// span returns how many leading bytes of b are in the class.
func span(b []byte, class byteClass) int { return spanPortable(b, class) }
