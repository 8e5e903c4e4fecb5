package classify

import "math/bits"

// counters are 64 numbers, sliced by bit: word p holds bit p of each. One
// operation on a word then acts on them all.
type counters [32]uint64

// spread returns a word that is all ones if bit p of n is set, else 0.
func spread(n uint32, p int) uint64 { return -uint64(n >> (p & 31) & 1) }

// addCapped adds min(a + b, limit) to c, and sets a and b, which are at most
// limit, to 0.
func (c *counters) addCapped(a, b *counters, limit uint32) {
	width := min(bits.Len32(limit), len(c))
	carry, reached := uint64(0), ^uint64(0) // reached: the sum's bits so far are at least the limit's
	for p := range width {
		either := a[p] ^ b[p]
		sum, limitBit := either^carry, spread(limit, p)
		carry = a[p]&b[p] | either&carry
		reached = reached&sum | (reached|sum)&^limitBit
		a[p], b[p] = sum, 0
	}
	reached, carry = reached|carry, 0
	for p := range width {
		addend := a[p]&^reached | spread(limit, p)&reached
		either := c[p] ^ addend
		c[p], carry, a[p] = either^carry, c[p]&addend|either&carry, 0
	}
	for p := width; carry != 0; p++ {
		c[p], carry = c[p]^carry, c[p]&carry
	}
}

// highest returns half the highest of some numbers of up to width bits, rounded
// down, and which of them have that.
func (c *counters) highest(among uint64, width int) (half int, holders uint64) {
	for p := min(width, len(c)) - 1; p > 0; p-- {
		higher := among & c[p]
		found := uint64(int64(higher|-higher) >> 63)
		half, among = 2*half+int(found&1), higher|among&^found
	}
	return half, among
}

// reset sets some numbers of up to width bits to 0.
func (c *counters) reset(which uint64, width int) {
	for p := range c[:width] {
		c[p] &^= which
	}
}
