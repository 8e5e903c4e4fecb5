package classify

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// minority is how many bases in 16 a word needs outside any two letters.
const minority = 3

// isEnough reports whether the hits of the mates, which start at read first,
// hold more words than chance explains.
//
// The floor assumes random bases. So a word that the read repeats counts once,
// and one drawn nearly from two letters, as in AT-rich DNA, not at all.
func (c *Classifier) isEnough(reads *msengine.Reads, first int, mates []Mate) bool {
	length, hits := 0, 0
	for _, mate := range mates {
		length, hits = length+mate.Length, hits+len(mate.Hits)
	}
	if hits == 0 {
		return false
	}
	width, missing := c.chance+1, evidenceFloor+length/basesPerEvidence
	c.words.reset(missing + dna.WindowBases)
	for m, mate := range mates {
		for _, hit := range mate.Hits {
			for at := hit.Start; at+width <= hit.End && missing > 0; at += dna.WindowBases - c.chance {
				missing -= c.words.addMixed(reads.Window(first+m, at), width, min(dna.WindowBases, hit.End-at)-c.chance)
			}
			if missing <= 0 {
				return true
			}
		}
	}
	return false
}

// A makeup counts, a byte each, the bases of a word that are in each of the six
// pairs of letters.
type makeup uint64

const everyPair makeup = 0x010101010101

// makeupOf is by base. The pairs are AC, AG, AT, CG, CT and GT, from the lowest byte.
var makeupOf = [4]makeup{0x000000010101, 0x000101000001, 0x010001000100, 0x010100010000}

// addMixed adds those of the first n words of a window that have some bases in
// every pair of letters, and returns how many were new.
func (s *wordSet) addMixed(window uint64, width, n int) (added int) {
	// Each count starts so that its top bit comes on when it has enough.
	counts := everyPair * makeup(128-(minority*width+15)/16)
	ahead := window
	for range width - 1 {
		counts, ahead = counts+makeupOf[ahead%4], ahead>>2
	}
	for range n {
		counts, ahead = counts+makeupOf[ahead%4], ahead>>2
		if ^counts&(128*everyPair) == 0 && s.add(window&dna.Mask(width)) {
			added++
		}
		counts, window = counts-makeupOf[window%4], window>>2
	}
	return added
}

// A wordSet is a hash set of words. A mixed word is never 0.
type wordSet struct{ slots []uint64 }

// reset empties the set, and makes room for n words.
func (s *wordSet) reset(n int) {
	s.slots = append(s.slots[:0], make([]uint64, 2<<bits.Len(uint(n)))...)
}

// add reports whether word is new.
func (s *wordSet) add(word uint64) bool {
	for i := word * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		slot := &s.slots[i&uint64(len(s.slots)-1)]
		if *slot == 0 || *slot == word {
			isNew := *slot == 0
			*slot = word
			return isNew
		}
	}
}
