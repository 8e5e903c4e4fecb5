package span

import (
	"bytes"
	"testing"
)

func TestSpanOfEveryByteAtEveryPlace(t *testing.T) {
	for class, holds := range map[Class]func(byte) bool{
		Letters:   func(c byte) bool { return 'A' <= c && c <= 'Z' || 'a' <= c && c <= 'z' },
		Qualities: func(c byte) bool { return '!' <= c && c <= '~' },
		ID:        func(c byte) bool { return c > ' ' },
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
					if fast, portable := Of(b, class), spanPortable(b, class); fast != want || portable != want {
						t.Fatalf("%v in %q: got %d and %d, want %d", class, b, fast, portable, want)
					}
				}
				b[at] = 'A'
			}
		}
	}
}
