// Package span finds where a run of letters, qualities or the bytes of an ID ends.
package span

import (
	"encoding/binary"
	"math/bits"
)

// A Class holds the bytes c with low <= c|fold <= high. Finding the first
// byte outside a class validates a line and finds its end in one pass.
type Class struct{ fold, low, high byte }

// These are the classes that the parsers ask for.
var (
	Letters   = Class{fold: 'a' - 'A', low: 'a', high: 'z'}
	Qualities = Class{low: '!', high: '~'}
	ID        = Class{low: '!', high: 0xff}
)

// spanPortable returns how many leading bytes of b are in the class, testing
// eight at a time. It needs low below 0x80, and high below 0x80 or 0xff.
func spanPortable(b []byte, class Class) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	fold := ones * uint64(class.fold)
	// Adding reachLow to a 7-bit value sets its top bit if the value is at least low. Adding passHigh does so if it is
	// above high.
	reachLow := ones * uint64(0x80-class.low)
	passHigh := ones * uint64(0x7f-class.high&0x7f)
	var topAllowed uint64
	if class.high == 0xff {
		topAllowed = tops
	}
	n := 0
	for ; n+8 <= len(b); n += 8 {
		word := binary.LittleEndian.Uint64(b[n:]) | fold
		seven := word &^ tops
		inside := (seven+reachLow)&^(seven+passHigh)&^word | word&topAllowed
		if outside := ^inside & tops; outside != 0 {
			return n + bits.TrailingZeros64(outside)/8
		}
	}
	for n < len(b) && (b[n]|class.fold)-class.low <= class.high-class.low {
		n++
	}
	return n
}
