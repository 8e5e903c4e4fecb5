// Package arcmatch matches a read against the label of a long arc, by the doubling search of Lemma 2 of
// Belazzougui and Cunial.
package arcmatch

import (
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Matcher holds the buffers of one goroutine. Its zero value needs TurnTo first.
type Matcher struct {
	// Labels reads those of the graph that the matcher is turned to.
	Labels *graph.Labels
	// First is the length of the first prefix that is tested. It is one machine word, or less in tests.
	First int

	// These count work, for tests and benchmarks.
	Steps                    int // A step is a word of a literal label, or an arc of a blind search.
	Doublings, BlindSearches int

	g     *graph.Graph
	blind blindSearch
}

// TurnTo makes m serve a graph.
func (m *Matcher) TurnTo(g *graph.Graph) {
	if m.g == nil {
		m.Labels, m.First = new(graph.Labels), dna.WindowBases
	}
	m.g = g
	m.Labels.TurnTo(g)
}

// BlindDepth returns how many bases deep the last blind search went, for tests.
func (m *Matcher) BlindDepth() int { return m.blind.depth }

// Match returns how many of the first n bases of a long arc's label equal those
// of text from position at. It tests prefixes of doubling length until one fails,
// so its time follows the result and not the label's length.
func (m *Matcher) Match(arc *graph.Arc, address int, text dna.Duplex, at, n int) int {
	g := m.g
	if !g.IsLiteral(*arc) {
		return m.matchInGrammar(arc, address, text, at, n)
	}
	label := g.End(arc.Target) - arc.Length
	for matched, prefix := 0, min(m.First, n); ; prefix = min(2*prefix, n) {
		common := g.Store().CommonPrefix(text, at+matched, label+matched, prefix-matched)
		matched += common
		m.Steps += 1 + common/dna.WindowBases
		if matched < prefix || prefix == n {
			return matched
		}
		m.Doublings++
	}
}

// matchInGrammar is Match for a label that is not stored.
func (m *Matcher) matchInGrammar(arc *graph.Arc, address int, text dna.Duplex, at, n int) int {
	g, s := m.g, text.Bases
	// An arc from a pruned graph's root starts within K bases of an item of its
	// target's rule, so the grammar can read it without a search.
	isFromRoot := g.IsPruned() && address >= g.TableStart
	prefix := m.First
	switch {
	case isFromRoot:
	case g.IsPruned():
		// The label starts with the oriented unitig that the read has here.
		rest, _ := g.Dictionary.Find(g.Text, text, at-g.Dictionary.K+1, at+n)
		known := rest.End - at
		if rest.After > 0 || known == n {
			return known
		}
		m.BlindSearches++
		m.blind.startAfterUnitig(g, g.LabelRanks.At(g.Ranked.Rank(address)), rest.OrientedUnitig, known)
		prefix = max(prefix, known)
	default:
		m.BlindSearches++
		m.blind.start(g, g.LabelRanks.At(g.Ranked.Rank(address)))
	}
	for prefix = min(prefix, n); ; prefix = min(2*prefix, n) {
		var matched int
		if isFromRoot {
			matched = m.Labels.Agree(*arc, 0, s, at, prefix)
		} else {
			m.Steps += m.blind.extend(g, s, at, prefix)
			matched = m.blind.verify(m.Labels, s, at, prefix)
		}
		if matched < prefix || prefix == n {
			return matched
		}
		m.Doublings++
	}
}

// A blindSearch reads a label from left to right, which a grammar cannot do
// from the middle of a rule. The label is itself a path from the root, and the
// search finds that path: it follows the read by first bases alone, and takes
// an arc only if its BWT interval holds the label's. The arcs taken then spell
// a prefix of the label, and each can be extracted in time linear in its depth.
type blindSearch struct {
	rank int // It is the BWT rank of a suffix that starts with the label.
	node graph.Node
	// depth is the length of the path to node, and [low, high) its BWT interval.
	depth, low, high int

	unverified []graph.Arc // These are the last arcs of the path, which are yet to be compared.
	verified   int         // It is the length of the path before those.
}

func (b *blindSearch) start(g *graph.Graph, rank int) {
	*b = blindSearch{rank: rank, node: g.Root, high: g.Symbols, unverified: b.unverified[:0]}
}

// startAfterUnitig is start for a label of a pruned graph whose first oriented unitig adds
// the given number of bases. Ranks count from the target of that oriented unitig's arc.
func (b *blindSearch) startAfterUnitig(g *graph.Graph, rank int, unitig dictionary.OrientedUnitig, bases int) {
	b.start(g, rank)
	arc := g.Arc(g.RootArc(unitig))
	b.node = arc.Target
	b.verified = bases - 1
	b.depth = b.verified + arc.Length
	b.unverified = append(b.unverified, arc)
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
		b.node = arc.Target
		b.depth += arc.Length
		b.low, b.high = low, high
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
