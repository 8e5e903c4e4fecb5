package calls

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

const (
	// evidenceFloor is the q-grams that a fragment's hits must hold. One MEM reaches it
	// by chance at no more than 1 base in 67 million.
	evidenceFloor = 12
	// basesPerEvidence raises the floor of a long read, about 18 times as fast
	// as chance MEMs add up: real genomes are not random strings.
	basesPerEvidence = 500
)

// ShortestRead returns the length that a read, or the longer of two mates, needs for a call.
func (r *Rule) ShortestRead(mates int) int { return max(r.MinLength, r.Chance+evidenceFloor/mates) }

// isEnough reports whether the hits of the fragment that starts at read first
// hold more q-grams than chance explains.
//
// The floor assumes random bases. So a q-gram that the read repeats counts once,
// and one drawn nearly from two letters, as in AT-rich DNA, not at all.
func (s *selection) isEnough(reads *msengine.Reads, first int) bool {
	length := 0
	for m := range s.mates {
		length += reads.Length(first + m)
	}
	width := s.Chance + 1
	missing := evidenceFloor + length/basesPerEvidence
	if isPlainlyEnough(reads, first, s.hits.At(first), width, missing) {
		return true
	}
	s.qgrams.reset(missing + dna.WindowBases)
	for m := range s.mates {
		for _, hit := range s.hits.At(first + m) {
			for at := hit.Start; at+width <= hit.End && missing > 0; at += dna.WindowBases - s.Chance {
				missing -= s.qgrams.addMixed(reads.Window(first+m, at), width, min(dna.WindowBases, hit.End-at)-s.Chance)
			}
			if missing <= 0 {
				return true
			}
		}
	}
	return false
}

// isPlainlyEnough reports whether the hits of one read are sure to hold the given
// number of different mixed q-grams. Q-grams whose first triplets differ are different,
// and a set of triplets is one machine word, so this settles most reads cheaply.
func isPlainlyEnough(reads *msengine.Reads, read int, hits []msengine.Match, width, needed int) bool {
	const mostWindows = 8
	var triplets uint64
	windows := 0
	for _, hit := range hits {
		for at := hit.Start; at+width <= hit.End; at += dna.WindowBases + 1 - width {
			window := reads.Window(read, at)
			counts := dna.MakeupBeforeLast(window, width)
			last := window >> (2 * (width - 1) & 63)
			for range min(dna.WindowBases, hit.End-at) + 1 - width {
				counts += dna.MakeupOf[last%4]
				if counts.IsMixed() {
					triplets |= 1 << (window % 64)
				}
				counts -= dna.MakeupOf[window%4]
				window >>= 2
				last >>= 2
			}
			if bits.OnesCount64(triplets) >= needed {
				return true
			}
			windows++
			if windows == mostWindows {
				return false
			}
		}
	}
	return false
}

// addMixed adds those of the first n q-grams of a window that are mixed, and
// returns how many were new.
func (s *qgramSet) addMixed(window uint64, width, n int) (added int) {
	counts := dna.MakeupBeforeLast(window, width)
	last := window >> (2 * (width - 1))
	for range n {
		counts += dna.MakeupOf[last%4]
		if counts.IsMixed() {
			added += s.add(window & dna.Mask(width))
		}
		counts -= dna.MakeupOf[window%4]
		window >>= 2
		last >>= 2
	}
	return added
}

// A qgramSet is a hash set of q-grams. A mixed q-gram is never 0.
type qgramSet struct{ slots []uint64 }

// reset empties the set, and makes room for n q-grams.
func (s *qgramSet) reset(n int) {
	s.slots = append(s.slots[:0], make([]uint64, 2<<bits.Len(uint(n)))...)
}

// add returns 1 if a q-gram is new, and otherwise 0.
func (s *qgramSet) add(qgram uint64) int {
	for i := qgram * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		switch slot := &s.slots[i&uint64(len(s.slots)-1)]; *slot {
		case qgram:
			return 0
		case 0:
			*slot = qgram
			return 1
		}
	}
}
