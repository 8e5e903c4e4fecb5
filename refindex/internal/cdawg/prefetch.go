package cdawg

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// In novel sequence, and behind a changed base, the builder visits one suffix a
// base, at a node that is not in the cache. Scouts go ahead of it in a party,
// each down the path of one suffix, and prefetch the nodes that they reach. They
// only read the graph: a stale hint or a wrong turn costs time, never a result.

const (
	// A party grows from minParty to maxParty for as long as the text is novel.
	// The smallest covers the suffixes that one changed base makes new.
	minParty, maxParty = 16, 128
	// maxScoutedDepth is the length beyond which a node is no chance repeat, and
	// its suffix pointer skips many suffixes.
	maxScoutedDepth = 20
)

type scout struct {
	node  uint32 // its longest string is a prefix of the suffix
	start int    // of the suffix
	hint  *uint32
}

type scouts struct {
	k     int
	hints []uint32 // for each k-mer, a node whose longest string is a prefix of it
	size  int      // of the last party
	next  int      // the first suffix after the last party's
	party []scout
	burst mem.Burst
}

func (s *scouts) init(bases int) {
	if k := min(bits.Len(uint(bases))/2-3, 11); k >= 7 {
		s.k, s.hints = k, mem.Make[uint32](1<<(2*k))
	}
}

// scout sends out a party if the suffix that starts at from has had no scout.
func (b *builder) scout(from int) {
	s := &b.scouts
	if s.hints == nil || from < s.next && from >= s.next-s.size {
		return
	}
	if s.size = min(2*s.size, maxParty); from < s.next || from > s.next+minParty {
		s.size = minParty
	}
	s.next = from + s.size
	to := min(s.next, b.pieceEnd-s.k)
	s.party = s.party[:0]
	for start := from; start < to; start++ {
		hint := &s.hints[b.text.Window(start)&dna.Mask(s.k)]
		s.party = append(s.party, scout{start: start, hint: hint})
		mem.Add(&s.burst, hint)
	}
	s.burst.Flush()
	for i := range s.party {
		s.party[i].node = *s.party[i].hint
		mem.Add(&s.burst, b.nodes.at(s.party[i].node))
	}
	for round := 0; round < maxScoutedDepth && len(s.party) > 0; round++ {
		s.burst.Flush()
		b.advanceScouts()
	}
	s.burst.Flush()
}

// advanceScouts moves each scout over one arc, and dismisses those that meet
// any but a short, solid arc that their text follows: the builder takes no other
// on its way to the end of a suffix.
func (b *builder) advanceScouts() {
	s := &b.scouts
	going := s.party[:0]
	for _, sc := range s.party {
		n := b.nodes.at(sc.node)
		depth := int(n.length)
		window := b.text.Window(min(sc.start+depth, b.pieceEnd))
		arc := &n.arcs[window&3]
		rest := int(arc.length) - 1
		if uint(rest) <= maxHeadBases && uint64(arc.head) == window>>2&dna.Mask(rest)|1<<(2*rest&63) {
			// The builder copies the target of an arc that is not solid.
			if mem.Add(&s.burst, b.nodes.at(arc.target)); arc.before == Solid {
				if sc.node = arc.target; depth+rest < s.k {
					*sc.hint = sc.node
				}
				going = append(going, sc)
				continue
			}
		}
		if depth <= s.k {
			// The builder will go on from here to a node above the hints.
			mem.Add(&s.burst, b.nodes.at(n.suffix))
		}
	}
	s.party = going
}
