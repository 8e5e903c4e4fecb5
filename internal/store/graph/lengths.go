package graph

import "math/bits"

// ChanceLength returns the length up to which a text of the given number of
// symbols matches a read by chance: the least C with symbols <= 4^(C-1).
func ChanceLength(symbols int) int { return (bits.Len(uint(max(symbols, 1)-1))+1)/2 + 1 }

// MatchExcess is how much longer than the chance length a match must be to count
// in a call. A chance match of that length starts at no more than 1 base in 65,536.
const MatchExcess = 7

// AutoMinMatch returns the largest odd length that loses no match that counts.
func AutoMinMatch(symbols int) int { return (ChanceLength(symbols)+MatchExcess-1)/2*2 + 1 }
