// Package radix is a radix sort for hashes, on which a comparison sort would mispredict half its branches.
package radix

import "slices"

// mostDigitBits bounds the width of a digit, so that the counters and one cache line of output for each value of the
// digit fit in the cache.
const mostDigitBits = 12

// Sort sorts values stably by their bits [low, low+width). The result is in the memory of either values or spare, and
// the other of the two is returned for use as the next spare.
func Sort(values, spare []uint64, low, width int) (sorted, nextSpare []uint64) {
	spare = slices.Grow(spare[:0], len(values))[:len(values)]
	for passes := (width + mostDigitBits - 1) / mostDigitBits; passes > 0; passes-- {
		digitBits := (width + passes - 1) / passes
		distribute(spare, values, uint(low)&63, uint64(1)<<digitBits-1)
		values, spare = spare, values
		low += digitBits
		width -= digitBits
	}
	return values, spare
}

// distribute copies src to dst in order of one digit.
func distribute(dst, src []uint64, shift uint, mask uint64) {
	var next [1 << mostDigitBits]int
	mask &= uint64(len(next) - 1)
	for _, value := range src {
		next[value>>shift&mask]++
	}
	total := 0
	for digit, count := range next[:mask+1] {
		next[digit] = total
		total += count
	}
	for _, value := range src {
		at := &next[value>>shift&mask]
		dst[*at] = value
		*at++
	}
}
