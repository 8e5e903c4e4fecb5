// Package minimizer picks one M-mer in each K-mer, so that neighbouring K-mers
// mostly pick the same one.
//
// It is the mod-minimizer of Groot Koerkamp and Pibiri. A K-mer holds W = K-M+1 M-mers. Find its T-mer of least hash,
// where T is a third, shorter length. That T-mer's offset modulo W is the offset of the chosen M-mer. With T = M-W,
// this picks 3 in 2W+1 positions of a sequence, where the plain minimizer picks 2 in W+1.
//
// A T-mer and its reverse complement have the same hash, and T equals M modulo W, so both strands of a K-mer pick the
// same M-mer unless two hashes tie. In a tie, each strand takes the T-mer that comes first on that strand, so an index
// must hold both M-mers.
package minimizer

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

const (
	// MaxK keeps the offset of a T-mer within offsetBits.
	MaxK = 31
	// shortestT keeps ties rare: there are about 2,000 hashes of 6-mers.
	shortestT = 6

	// A T-mer's rank has 16 bits: its hash in the high bits, and its offset in the K-mer in the low offsetBits. The
	// least rank is thus that of the first T-mer of least hash. One AVX2 vector holds 16 ranks.
	offsetBits = 5
	offsetMask = 1<<offsetBits - 1
	// hashedBases is how many bases at each end of a T-mer go into its hash.
	hashedBases = 8
	// The salt keeps poly-A from having the least hash of all.
	hashSalt       = 0x5a3c
	hashMultiplier = 0x9e3b

	// chunkKmers is how many K-mers are processed at a time. It is few enough for their ranks to stay in the
	// first-level cache.
	chunkKmers = 4096
	// vectorLanes is the most positions that one step of a vector loop covers.
	vectorLanes = 32
)

// A Scheme has the lengths K, M and T that the package comment describes. Its JSON form is part of the index file.
type Scheme struct {
	K int `json:"k"`
	M int `json:"m"`
	T int `json:"t"`
}

// KFor returns the K of an index that is pruned to matches of minMatch bases: the largest odd number that is at most
// minMatch and MaxK. Any K up to minMatch would find those matches, and an odd K means that no K-mer is its own reverse
// complement.
func KFor(minMatch int) int { return min(minMatch-1+minMatch%2, MaxK) }

// NewScheme returns the scheme for an odd k from 3 to MaxK. Its M is as close to m as k allows.
func NewScheme(k, m int) Scheme {
	s := Scheme{K: k, M: max(min(m, k-1, dna.WindowBases), (k+1)/2)}
	s.T = s.M
	for s.T-s.Window() >= shortestT {
		s.T -= s.Window()
	}
	return s
}

// IsValid reports whether NewScheme could have returned s.
func (s Scheme) IsValid() bool {
	return s.K >= 3 && s.K <= MaxK && s.K%2 == 1 && s == NewScheme(s.K, s.M)
}

// Window returns W, the number of M-mers in a K-mer.
func (s Scheme) Window() int { return s.K - s.M + 1 }

// tmers returns the number of T-mers in a K-mer.
func (s Scheme) tmers() int { return s.K - s.T + 1 }

func (s Scheme) hashedMask() uint16 { return uint16(dna.Mask(min(s.T, hashedBases))) }

// rank returns the rank, at offset 0, of the T-mer that starts at a position.
func (s Scheme) rank(text dna.Duplex, at int) uint16 {
	forward := uint16(text.Bases.Window(at)) & s.hashedMask()
	reverse := uint16(text.Bases.Window(text.Opposite(at, s.T))) & s.hashedMask()
	return (min(forward, reverse) ^ hashSalt) * hashMultiplier &^ offsetMask
}

// Offset returns where the minimizer starts in the K-mer at a position.
func (s Scheme) Offset(text dna.Duplex, at int) int {
	least := s.rank(text, at)
	for offset := 1; offset < s.tmers(); offset++ {
		least = min(least, s.rank(text, at+offset)+uint16(offset))
	}
	return int(least&offsetMask) % s.Window()
}

// A Sampler finds the minimizers of many K-mers at once. It is not for
// concurrent use.
type Sampler struct {
	Scheme
	ranks [chunkKmers + 4*vectorLanes]uint16
}

// Offsets returns the Offset of each of the n K-mers from position from on, in
// the memory of dst. All of them must lie inside the text.
func (s *Sampler) Offsets(dst []uint8, text dna.Duplex, from, n int) []uint8 {
	dst = slices.Grow(dst[:0], n+vectorLanes)[:n]
	for done := 0; done < n; done += chunkKmers {
		s.sample(dst[done:min(done+chunkKmers, n)], text, from+done)
	}
	return dst
}

// rankPortable ranks the T-mers of the n K-mers from position from on, which are
// at most a chunk.
func (s *Sampler) rankPortable(text dna.Duplex, from, n int) []uint16 {
	ranks := s.ranks[:n+s.tmers()-1]
	for i := range ranks {
		ranks[i] = s.rank(text, from+i)
	}
	return ranks
}

// slidePortable replaces the rank at the start of each K-mer with the least rank among that K-mer's T-mers.
//
// It doubles the width of the window in each pass. Suppose that ranks[i] is the least of the span ranks from i on. Then
// the lesser of ranks[i] and ranks[i+step] is the least of span+step ranks. Adding step to the second makes its offset
// count from i.
func (s *Sampler) slidePortable(ranks []uint16) {
	for span := 1; span < s.tmers(); {
		step := min(span, s.tmers()-span)
		for i, later := range ranks[step:] {
			ranks[i] = min(ranks[i], later+uint16(step))
		}
		span += step
	}
}

// samplePortable fills offsets with the Offset of each K-mer from position from on. There are at most chunkKmers of
// them.
func (s *Sampler) samplePortable(offsets []uint8, text dna.Duplex, from int) {
	ranks := s.rankPortable(text, from, len(offsets))
	s.slidePortable(ranks)
	var remainders [offsetMask + 1]uint8
	for offset := range remainders {
		remainders[offset] = uint8(offset % s.Window())
	}
	for i := range offsets {
		offsets[i] = remainders[ranks[i]&offsetMask]
	}
}

// markLastsPortable is MarkLasts without assembly.
func markLastsPortable(lasts []uint64, offsets []uint8) {
	for w := range lasts {
		var word uint64
		for bit, offset := range offsets[64*w:][:64] {
			if offset != offsets[64*w+bit+1]+1 {
				word |= 1 << bit
			}
		}
		lasts[w] = word
	}
}
