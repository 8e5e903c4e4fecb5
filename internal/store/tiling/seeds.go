package tiling

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Hit is a (K−1)-mer of a text.
type Hit struct {
	At int
	// Key is twice the (K−1)-mer's lesser strand, plus 1 if the text has the greater strand. In the hits of
	// Seeds.Find, the seed's number stands in place of the lesser strand.
	Key uint64
}

// Hash hashes a word of bases. The salt keeps poly-A from having the least hash.
func Hash(bases uint64) uint64 { return (bases ^ 0x5a3c96e1d2b4f078) * 0x9e3779b97f4a7c15 }

// A Filter selects (K−1)-mers by the hash of their lesser strand. It has a bit for each range of hashes,
// which says whether those pass.
type Filter struct {
	bits  []uint64
	shift uint
}

// Everything is the filter that passes every (K−1)-mer.
var Everything = Filter{bits: []uint64{math.MaxUint64}, shift: 64 - 6}

// OneIn returns a filter that passes one (K−1)-mer in 2^exponent. The exponent must be 6 or more.
func OneIn(exponent int) Filter {
	f := Filter{bits: make([]uint64, 1<<(exponent-6)), shift: uint(64 - exponent)}
	f.bits[0] = 1
	return f
}

// Scan appends a hit for each string of the given length in a run that passes the filter. It leaves out
// palindromes: they occur on both strands at once, so no genome has one exactly once.
func (f Filter) Scan(hits []Hit, bases dna.Packed, run dna.Run, length int) []Hit {
	var forward, reverse uint64
	top, mask, shift := 2*(length-1)&63, dna.Mask(length), f.shift&63
	for at := run.Start; at < run.End; {
		window := bases.Window(at)
		for stop := min(at+dna.WindowBases, run.End); at < stop; at++ {
			forward, reverse = forward>>2|window&3<<top, (reverse<<2|^window&3)&mask
			window >>= 2
			lesser := min(forward, reverse)
			if bit := Hash(lesser) >> shift; f.bits[bit/64]>>(bit%64)&1 != 0 && at+1-length >= run.Start && forward != reverse {
				hits = append(hits, Hit{at + 1 - length, lesser<<1 | uint64(cmp.Compare(forward, reverse)+1)/2})
			}
		}
	}
	return hits
}

// Seeds are a set of (K−1)-mers, numbered as they are added. Each is given as its lesser strand.
type Seeds struct {
	Length  int
	numbers map[uint64]int32
	filter  Filter
}

// NewSeeds returns an empty set for an index of K-mers.
func NewSeeds(k int) *Seeds {
	return &Seeds{Length: k - 1, numbers: map[uint64]int32{}, filter: Everything}
}

// Len returns the number of seeds.
func (s *Seeds) Len() int { return len(s.numbers) }

// Number returns the number of a (K−1)-mer, if it is a seed.
func (s *Seeds) Number(lesser uint64) (number int, isSeed bool) {
	stored, isSeed := s.numbers[lesser]
	return int(stored), isSeed
}

// Add returns the number of a seed, which may be new.
func (s *Seeds) Add(lesser uint64) int {
	number, isKnown := s.numbers[lesser]
	if !isKnown {
		number, s.filter = int32(len(s.numbers)), Everything
		s.numbers[lesser] = number
	}
	return int(number)
}

// AddAt adds the (K−1)-mer at a position of a text, which must not be a palindrome.
func (s *Seeds) AddAt(bases dna.Packed, at int) {
	s.Add(Everything.Scan(nil, bases, dna.Run{Start: at, End: at + s.Length}, s.Length)[0].Key >> 1)
}

// Seal speeds up Find with a filter that passes the seeds and few other (K−1)-mers. Adding a new seed undoes
// it.
func (s *Seeds) Seal() {
	size := bits.Len(uint(len(s.numbers))) + 1
	s.filter = Filter{bits: make([]uint64, 1<<size), shift: uint(64 - 6 - size)}
	for lesser := range s.numbers {
		bit := Hash(lesser) >> s.filter.shift
		s.filter.bits[bit/64] |= 1 << (bit % 64)
	}
}

// Find appends the seeds of a run, with their numbers as keys.
func (s *Seeds) Find(hits []Hit, bases dna.Packed, run dna.Run) []Hit {
	kept := len(hits)
	hits = s.filter.Scan(hits, bases, run, s.Length)
	for _, h := range hits[kept:] {
		if number, isSeed := s.numbers[h.Key>>1]; isSeed {
			hits[kept] = Hit{h.At, uint64(number)<<1 | h.Key&1}
			kept++
		}
	}
	return hits[:kept]
}
