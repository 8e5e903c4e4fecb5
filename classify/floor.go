package classify

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// minority is how many bases in 16 a q-gram needs outside any two letters.
const minority = 3

// isEnough reports whether the hits of the mates, which start at read first,
// hold more q-grams than chance explains.
//
// The floor assumes random bases. So a q-gram that the read repeats counts once,
// and one drawn nearly from two letters, as in AT-rich DNA, not at all.
func (c *Classifier) isEnough(reads *msengine.Reads, first int, mates []Mate) bool {
	length := 0
	for _, mate := range mates {
		length += mate.Length
	}
	width := c.chance + 1
	missing := evidenceFloor + length/basesPerEvidence
	if isPlainlyEnough(reads, first, mates[0].Hits, width, missing) {
		return true
	}
	c.qgrams.reset(missing + dna.WindowBases)
	for m, mate := range mates {
		for _, hit := range mate.Hits {
			for at := hit.Start; at+width <= hit.End && missing > 0; at += dna.WindowBases - c.chance {
				missing -= c.qgrams.addMixed(reads.Window(first+m, at), width, min(dna.WindowBases, hit.End-at)-c.chance)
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
func isPlainlyEnough(reads *msengine.Reads, read int, hits []Hit, width, needed int) bool {
	const mostWindows = 8
	var triplets uint64
	windows := 0
	for _, hit := range hits {
		for at := hit.Start; at+width <= hit.End; at += dna.WindowBases + 1 - width {
			window := reads.Window(read, at)
			counts := makeupBeforeLast(window, width)
			last := window >> (2 * (width - 1) & 63)
			for range min(dna.WindowBases, hit.End-at) + 1 - width {
				counts += makeupOf[last%4]
				if counts.isMixed() {
					triplets |= 1 << (window % 64)
				}
				counts -= makeupOf[window%4]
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

// A makeup counts, a byte each, the bases of a q-gram that are in each of the six
// pairs of letters.
type makeup uint64

const everyPair makeup = 0x010101010101

// makeupOf is by base. The pairs are AC, AG, AT, CG, CT and GT, from the lowest byte.
var makeupOf = [4]makeup{0x000000010101, 0x000101000001, 0x010001000100, 0x010100010000}

// makeupOfByte is by four bases.
var makeupOfByte = func() (table [256]makeup) {
	for b := range table {
		table[b] = makeupOf[b%4] + makeupOf[b>>2%4] + makeupOf[b>>4%4] + makeupOf[b>>6]
	}
	return table
}()

// makeupBeforeLast returns the makeup of a q-gram without its last base. Each count
// is raised so that its top bit comes on when it has enough bases.
func makeupBeforeLast(window uint64, width int) makeup {
	counts := everyPair * makeup(128-(minority*width+15)/16)
	left := width - 1
	for ; left >= 4; left -= 4 {
		counts += makeupOfByte[uint8(window)]
		window >>= 8
	}
	// The bases past the q-gram are masked to A, and those are taken off again.
	return counts + makeupOfByte[uint8(window&dna.Mask(left))] - makeup(4-left)*makeupOf[0]
}

// isMixed reports whether a q-gram has enough bases in every pair of letters, and
// so outside every pair.
func (m makeup) isMixed() bool { return ^m&(128*everyPair) == 0 }

// addMixed adds those of the first n q-grams of a window that are mixed, and
// returns how many were new.
func (s *qgramSet) addMixed(window uint64, width, n int) (added int) {
	counts := makeupBeforeLast(window, width)
	last := window >> (2 * (width - 1))
	for range n {
		counts += makeupOf[last%4]
		if counts.isMixed() {
			added += s.add(window & dna.Mask(width))
		}
		counts -= makeupOf[window%4]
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
