package msengine

import (
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// firstPrefix is the first length that the doubling search tests. Shorter
// prefixes would save no memory access.
const firstPrefix = 8 * dna.WindowBases

// An arcMatcher is the doubling search of Lemma 2 of Belazzougui and Cunial.
type arcMatcher struct {
	g      *graph.Graph
	labels *graph.Labels
	first  int // firstPrefix, or less in tests
	blind  blindSearch

	steps         int // words of literal labels compared, and arcs of blind searches
	blindSearches int
}

// match returns how many of the first n bases of a long arc's label equal those
// of s from position at. It tests prefixes of doubling length until one fails,
// so its time follows the result and not the label's length.
func (m *arcMatcher) match(arc *graph.Arc, address int, s dna.Packed, at, n int) int {
	g, literal := m.g, m.g.IsLiteral(*arc)
	if !literal {
		m.blindSearches++
		m.blind.start(g, g.LabelRanks.At(g.Ranked.Rank(address)))
	}
	for matched, prefix := 0, min(m.first, n); ; prefix = min(2*prefix, n) {
		if literal {
			common := dna.CommonPrefix(s, at+matched, g.Text, g.End(arc.Target)-arc.Length+matched, prefix-matched)
			matched, m.steps = matched+common, m.steps+1+common/dna.WindowBases
		} else {
			m.steps += m.blind.extend(g, s, at, prefix)
			matched = m.blind.verify(m.labels, s, at, prefix)
		}
		if matched < prefix || prefix == n {
			return matched
		}
	}
}

// A blindSearch reads a label from left to right, which a grammar cannot do
// from the middle of a rule. The label is itself a path from the root, and the
// search finds that path: it follows the read by first bases alone, and takes
// an arc only if its BWT interval holds the label's. The arcs taken then spell
// a prefix of the label, and each can be extracted in time linear in its depth.
type blindSearch struct {
	rank int // a suffix that starts with the label
	node graph.Node
	// depth is the length of the path to node, and [low, high) its BWT interval.
	depth, low, high int

	unverified []graph.Arc // the last arcs of the path
	verified   int         // the length of the path before them
}

func (b *blindSearch) start(g *graph.Graph, rank int) {
	*b = blindSearch{rank: rank, node: g.Root, high: g.Symbols, unverified: b.unverified[:0]}
}

// extend lengthens the path to prefix bases, unless s leaves the label before.
// It returns the number of arcs read.
func (b *blindSearch) extend(g *graph.Graph, s dna.Packed, at, prefix int) (arcs int) {
	for ; b.depth < prefix; arcs++ {
		base := s.Base(at + b.depth)
		if !b.node.Has(base) {
			break
		}
		slot := g.Slot(b.node, base)
		arc, low, high := g.Arc(b.node.Child(base)), b.low+g.Offsets.At(slot), b.high
		if b.node.Before(base)+1 < b.node.Degree() {
			high = b.low + g.Offsets.At(slot+1)
		}
		if b.rank < low || b.rank >= high {
			break
		}
		b.node, b.depth, b.low, b.high = arc.Target, b.depth+arc.Length, low, high
		b.unverified = append(b.unverified, arc)
	}
	return arcs
}

// verify extracts the path, and returns how many of its first prefix bases
// equal those of s.
func (b *blindSearch) verify(labels *graph.Labels, s dna.Packed, at, prefix int) int {
	for i, arc := range b.unverified {
		if agreed := labels.Agree(arc, b.verified, s, at+b.verified, min(arc.Length, prefix-b.verified)); agreed < arc.Length {
			b.unverified = append(b.unverified[:0], b.unverified[i:]...)
			return b.verified + agreed
		}
		b.verified += arc.Length
	}
	b.unverified = b.unverified[:0]
	return b.verified
}
