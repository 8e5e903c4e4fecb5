package cdawg

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/dna"
	"github.com/dawgma/dawgma/internal/mem"
)

// In novel sequence, and behind a changed base, the builder visits one suffix a
// base, at a node that is not in the cache. Scouts go ahead of it in a party, each down the path of one
// suffix, and prefetch the nodes that they reach. They only read the graph: a
// stale hint or a wrong turn costs time, never a result.

const (
	// A party grows from minParty to maxParty for as long as the text is novel.
	// The smallest covers the suffixes that one changed base makes new.
	minParty, maxParty = 16, 128
	// maxScoutedDepth is the length beyond which a node is no chance repeat, and
	// its suffix pointer skips many suffixes.
	maxScoutedDepth = 20
	maxScoutedArcs  = 8
)

type scout struct {
	node uint32
	at   int // the text position that follows node
}

type scouts struct {
	k       int
	hints   []uint32 // for each k-mer, a node that it spells, or noNode
	size    int      // of the last party
	next    int      // the first suffix after the last party's
	party   []scout
	missing []int // the suffixes whose k-mers have no hint
	burst   mem.Burst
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
	for start := from; start < to; start++ {
		mem.Add(&s.burst, b.hint(start))
	}
	s.burst.Flush()
	s.party, s.missing = s.party[:0], s.missing[:0]
	for start := from; start < to; start++ {
		if node := *b.hint(start); node == noNode {
			s.missing = append(s.missing, start)
		} else {
			s.party = append(s.party, scout{node, start + s.k})
			mem.Add(&s.burst, b.nodes.at(node))
		}
	}
	b.findHints()
	for range maxScoutedArcs {
		s.burst.Flush()
		going := s.party[:0]
		for _, sc := range s.party {
			if b.advance(&sc) {
				going = append(going, sc)
				mem.Add(&s.burst, b.nodes.at(sc.node))
			} else if n := b.nodes.at(sc.node); int(n.length) <= s.k {
				// The builder will go on from here to a node above the hints.
				mem.Add(&s.burst, b.nodes.at(n.suffix))
			}
		}
		s.party = going
	}
	s.burst.Flush()
}

func (b *builder) hint(start int) *uint32 {
	return &b.scouts.hints[b.text.Window(start)&dna.Mask(b.scouts.k)]
}

// findHints walks the missing k-mers from the root, all an arc at a time.
func (b *builder) findHints() {
	s := &b.scouts
	var walkers [maxParty]scout
	for i, start := range s.missing {
		walkers[i] = scout{Root, start}
	}
	for len(s.missing) > 0 {
		going := 0
		for i, start := range s.missing {
			sc := walkers[i]
			if !b.advance(&sc) {
				continue
			}
			mem.Add(&s.burst, b.nodes.at(sc.node))
			if sc.at < start+s.k {
				walkers[going], s.missing[going] = sc, start
				going++
			} else if s.party = append(s.party, sc); sc.at == start+s.k {
				*b.hint(start) = sc.node
			}
		}
		s.missing = s.missing[:going]
		s.burst.Flush()
	}
}

// advance moves a scout over one short arc, if its text goes on with one.
func (b *builder) advance(sc *scout) bool {
	window := b.text.Window(sc.at)
	arc := &b.nodes.at(sc.node).arcs[window&3]
	rest := int(arc.length) - 1
	if uint(rest) > maxHeadBases || uint64(arc.head) != window>>2&dna.Mask(rest)|1<<(2*rest) || sc.at >= b.pieceEnd {
		return false
	}
	sc.node, sc.at = arc.target, sc.at+int(arc.length)
	return true
}
