package graph

import (
	"iter"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// AbsentWords yields the minimal absent words of minLength to maxLength bases,
// in time linear in the graph and the output (Lemma 3). Each is valid until
// the next is yielded.
//
// Such a word is a·V·b for the longest string V of a node, or else a base that never
// occurs. The search is depth first and follows only solid arcs, which reach each
// node once, by that string. Extensions has the bases a for each arc b.
func (l *Labels) AbsentWords(minLength, maxLength int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		s := absentSearch{Labels: l, word: []byte{0}, path: []absentStep{{node: l.g.Root, base: -1}}}
		for base := range 4 {
			if !l.g.Root.Has(base) && minLength <= 1 && 1 <= maxLength && !yield([]byte{dna.Letters[base]}) {
				return
			}
		}
		for len(s.path) > 0 && maxLength >= 2 {
			top := &s.path[len(s.path)-1]
			top.base++
			if top.base == 4 {
				s.path = s.path[:len(s.path)-1]
				s.spelled = min(s.spelled, len(s.path)-1)
				continue
			}
			if !top.node.Has(top.base) {
				continue
			}
			extensions := l.g.Extensions.At(l.g.Slot(top.node, top.base))
			for left := 0; left < 4 && top.depth+2 >= minLength; left++ {
				if extensions>>left&1 != 0 && !yield(s.spell(left, top.base)) {
					return
				}
			}
			if extensions&SolidBit == 0 {
				continue
			}
			l.hops++
			if a := l.g.Arc(top.node.Child(top.base)); top.depth+a.Length+2 <= maxLength {
				s.path = append(s.path, absentStep{node: a.Target, depth: top.depth + a.Length, base: -1})
			}
		}
	}
}

// An absentStep is a node on the path from the root that is being searched.
type absentStep struct {
	node  Node
	depth int // This is the length of the node's longest string.
	base  int // The arc being searched starts with this base. It is -1 before the first.
}

// An absentSearch is the state of AbsentWords.
type absentSearch struct {
	*Labels
	path []absentStep
	// word holds a place for a, then the string of path[spelled]. The labels of the
	// rest of the path are read only when there is an absent word to yield, so that
	// the time follows the output.
	word    []byte
	spelled int
}

// spell returns the string of the path, between the bases left and right.
func (s *absentSearch) spell(left, right int) []byte {
	s.word = s.word[:1+s.path[s.spelled].depth]
	for ; s.spelled < len(s.path)-1; s.spelled++ {
		step := s.path[s.spelled]
		s.word = s.AppendLabel(s.word, step.node, step.base)
	}
	s.word[0] = dna.Letters[left]
	s.word = append(s.word, dna.Letters[right])
	return s.word
}
