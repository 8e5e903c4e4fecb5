package graph

import (
	"iter"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// AbsentWords yields the minimal absent words of minLength to maxLength bases,
// in time linear in the graph and the output (Lemma 3). Each is valid until
// the next is yielded.
//
// Such a word is a·V·b for the longest string V of a node. The search follows
// solid arcs, which reach each node once, by that string.
func (l *Labels) AbsentWords(minLength, maxLength int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		s := absentSearch{Labels: l, word: []byte{0}, path: []absentStep{{node: l.g.Root}}}
		for base := range 4 {
			if !l.g.Root.Has(base) && minLength <= 1 && 1 <= maxLength && !yield([]byte{dna.Letters[base]}) {
				return
			}
		}
		for len(s.path) > 0 && maxLength >= 2 {
			top := &s.path[len(s.path)-1]
			base := top.next
			if top.next++; base == 4 {
				s.path = s.path[:len(s.path)-1]
				s.spelled = min(s.spelled, len(s.path)-1)
				continue
			}
			if !top.node.Has(base) {
				continue
			}
			extensions := l.g.Extensions.At(l.g.Slot(top.node, base))
			for left := 0; left < 4 && top.depth+2 >= minLength; left++ {
				if extensions>>left&1 != 0 && !yield(s.spell(left, base)) {
					return
				}
			}
			if extensions&SolidBit == 0 {
				continue
			}
			l.hops++
			if a := l.g.Arc(top.node.Child(base)); top.depth+a.Length+2 <= maxLength {
				s.path = append(s.path, absentStep{node: a.Target, depth: top.depth + a.Length})
			}
		}
	}
}

type absentStep struct {
	node  Node
	depth int
	next  int // one more than the base of the arc being searched
}

type absentSearch struct {
	*Labels
	path []absentStep
	// word holds a place for a, then the string of path[spelled]. The rest of
	// the path is read only when there is a word to show for it.
	word    []byte
	spelled int
}

func (s *absentSearch) spell(left, right int) []byte {
	s.word = s.word[:1+s.path[s.spelled].depth]
	for ; s.spelled < len(s.path)-1; s.spelled++ {
		step := s.path[s.spelled]
		s.word = s.AppendLabel(s.word, step.node, step.next-1)
	}
	s.word[0] = dna.Letters[left]
	s.word = append(s.word, dna.Letters[right])
	return s.word
}
