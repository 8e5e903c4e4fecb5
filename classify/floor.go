package classify

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/dna"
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
	c.words.reset(missing)
	for m, mate := range mates {
		for _, hit := range mate.Hits {
			for at := hit.Start; at+width <= hit.End; at++ {
				if word := reads.Window(first+m, at) & dna.Mask(width); isMixed(word, width) && c.words.add(word) {
					if missing--; missing == 0 {
						return true
					}
				}
			}
		}
	}
	return false
}

// isMixed reports whether a word has some bases outside every set of two letters.
func isMixed(word uint64, width int) bool {
	const lowBits = 0x5555555555555555
	low, high := word&lowBits, word>>1&lowBits
	// These count the letters C and T, G and T, and C and G.
	a, b, c := bits.OnesCount64(low), bits.OnesCount64(high), bits.OnesCount64(low^high)
	return 16*min(a, b, c, width-max(a, b, c)) >= minority*width
}

// A wordSet is a hash set of words. No word that isMixed is 0.
type wordSet struct{ slots []uint64 }

// reset empties the set, and makes room for n words.
func (s *wordSet) reset(n int) {
	s.slots = append(s.slots[:0], make([]uint64, 4<<bits.Len(uint(n)))...)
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
