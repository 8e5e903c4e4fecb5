//go:build !amd64 || purego

package dna

func packSequence(dst []byte, ambiguous []uint32, seq []byte) { packPortable(dst, ambiguous, seq) }
