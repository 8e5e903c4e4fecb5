package minimizer

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Syncmers finds the open syncmers of a text: the K-mers in which no T-mer has a
// lower hash than the middle one. That depends on the K-mer alone, and not on its
// strand. About one K-mer in K-T+1 is a syncmer, and every tandem repeat has some.
//
// It is not for concurrent use.
type Syncmers struct {
	sampler Sampler
	middles [chunkKmers + vectorLanes]uint16 // It has the rank of each K-mer's middle T-mer.
	marks   succinct.Bitmap
}

// NewSyncmers returns a finder of the syncmers with K = k and T = t. Both must be odd, with t <= k <= MaxK.
func NewSyncmers(k, t int) *Syncmers {
	return &Syncmers{sampler: Sampler{Scheme: Scheme{K: k, T: t}}}
}

// Find returns a bitmap of the positions on the forward strand at which a syncmer starts. The bitmap is padded, so that
// its Window method may be called at any such position. A K-mer that passes the end of an ACGT run may be marked or
// not. The result is valid until the next call.
func (s *Syncmers) Find(text dna.Duplex) succinct.Bitmap {
	words := succinct.BitmapWords(text.Mirror/2) + 1
	s.marks = slices.Grow(s.marks[:0], words)[:words]
	kmers := text.Mirror/2 - s.sampler.K + 1
	for from := 0; from < kmers; from += chunkKmers {
		s.mark(s.marks[from/64:], text, from, min(chunkKmers, kmers-from))
	}
	return s.marks
}

// markPortable marks the syncmers among n K-mers, which are at most a chunk.
func (s *Syncmers) markPortable(marks []uint64, text dna.Duplex, from, n int) {
	ranks := s.sampler.rankPortable(text, from, n)
	copy(s.middles[:n], ranks[s.sampler.tmers()/2:])
	s.sampler.slidePortable(ranks)
	clear(marks[:(n+63)/64])
	for i, middle := range s.middles[:n] {
		if ranks[i]&^offsetMask == middle {
			succinct.Bitmap(marks).Add(i)
		}
	}
}
