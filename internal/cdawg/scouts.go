package cdawg

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/dna"
	"github.com/dawgma/dawgma/internal/mem"
)

// In novel sequence the builder ends one suffix a base, at a node that is not
// in the cache. Scouts run a few bases ahead of it, each down the path of one
// suffix, and prefetch those nodes. They only read the graph: a stale hint or
// a wrong turn costs time, never a result.

const (
	// scoutStages is how many steps a scout takes, the first in the hints.
	scoutStages = 5
	// scoutSpacing is how many suffixes lie between two stages: the time that
	// a prefetch has to arrive.
	scoutSpacing = 3
	scoutLead    = scoutStages * scoutSpacing
	scoutRing    = 16
	// maxScoutedLength is the length of active point beyond which the text is
	// a copy of known sequence, where few suffixes end.
	maxScoutedLength = 24
)

type scout struct {
	node uint32
	at   int // the text position that follows node; 0 once the scout has stopped
}

type scouts struct {
	k     int
	hints []uint32 // for each k-mer, a node that it spells, or noNode
	ring  [scoutRing]scout
	next  int // the suffix whose scout starts next
}

func (s *scouts) init(bases int) {
	if k := min(bits.Len(uint(bases))/2-3, 11); k >= 7 {
		s.k, s.hints = k, mem.Make[uint32](1<<(2*k))
	}
}

// scout moves the scouts on until they lead the active point, which ends at at.
func (b *builder) scout(at int) {
	s := &b.scouts
	n := b.nodes.at(b.node)
	length := int(n.length) + at - b.from
	if s.hints == nil || length > maxScoutedLength {
		return
	}
	suffix := at - length
	if s.next < suffix || s.next > suffix+2*scoutLead {
		s.next, s.ring = suffix, [scoutRing]scout{}
	}
	for ; s.next < min(suffix+scoutLead, b.pieceEnd-s.k); s.next++ {
		mem.Prefetch(&s.hints[b.text.Window(s.next)&dna.Mask(s.k)])
		s.ring[s.next%scoutRing] = scout{}
		if start := s.next - scoutSpacing; start >= 0 {
			b.launch(&s.ring[start%scoutRing], start)
		}
		for stage := 2; stage < scoutStages; stage++ {
			if sc := &s.ring[(s.next-stage*scoutSpacing)&(scoutRing-1)]; sc.at != 0 {
				b.advance(sc)
			}
		}
	}
}

// launch starts a scout at the node of the k-mer at start, and finds that
// node from the root if no scout has yet.
func (b *builder) launch(sc *scout, start int) {
	hint := &b.scouts.hints[b.text.Window(start)&dna.Mask(b.scouts.k)]
	goal := start + b.scouts.k
	if *hint != noNode {
		*sc = scout{*hint, goal}
		mem.Prefetch(b.nodes.at(sc.node))
		return
	}
	*sc = scout{Root, start}
	for b.advance(sc) && sc.at < goal {
	}
	if sc.at == goal {
		*hint = sc.node
	}
}

// advance moves a scout over one short arc, or stops it.
func (b *builder) advance(sc *scout) bool {
	window := b.text.Window(sc.at)
	arc := &b.nodes.at(sc.node).arcs[window&3]
	rest := int(arc.length) - 1
	if uint(rest) > maxHeadBases || uint64(arc.head) != window>>2&dna.Mask(rest)|1<<(2*rest) || sc.at >= b.pieceEnd {
		sc.at = 0
		return false
	}
	sc.node, sc.at = arc.target, sc.at+int(arc.length)
	mem.Prefetch(b.nodes.at(sc.node))
	return true
}
