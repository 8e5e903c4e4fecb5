package seqio

import (
	"bytes"
	"testing"
)

func TestSpanOfEveryByteAtEveryPlace(t *testing.T) {
	for class, holds := range map[byteClass]func(byte) bool{
		letters:   func(c byte) bool { return 'A' <= c && c <= 'Z' || 'a' <= c && c <= 'z' },
		qualities: func(c byte) bool { return '!' <= c && c <= '~' },
		idBytes:   func(c byte) bool { return c > ' ' },
	} {
		for size := range 41 {
			// The capacity beyond b is in the class, to expose a scan that overruns.
			b := bytes.Repeat([]byte("Az"), 32)[:size]
			for at := range b {
				for c := range 256 {
					b[at] = byte(c)
					want := at
					if holds(byte(c)) {
						want = size
					}
					if fast, portable := span(b, class), spanPortable(b, class); fast != want || portable != want {
						t.Fatalf("%v in %q: got %d and %d, want %d", class, b, fast, portable, want)
					}
				}
				b[at] = 'A'
			}
		}
	}
}
