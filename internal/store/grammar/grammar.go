// Package grammar stores the labels of the arcs without storing the text. It is the straight-line program that the
// reversed CDAWG defines.
//
// A node's longest string ends with the longest string of the node that its suffix pointer leads to. What comes before
// that is called the node's own part. It is the concatenation of the own parts of the node's in-neighbours, in order
// (Property 2 of Belazzougui and Cunial).
//
// So one list of items is the rule for two symbols: all the items spell the node's whole string, and all but the last
// spell its own part. Stretches of short rules are inlined as literals, which are runs of bases in a separate pool.
package grammar

import (
	"github.com/dawgma/dawgma/internal/store/dagwalk"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Grammar has a rule for each headed node, by the node's number.
type Grammar struct {
	// Rules has where each rule starts in Items, and then where the last one ends.
	Rules succinct.Ints
	// Items has the Item values of all rules, one rule after another.
	Items succinct.Ints
	// Ends has, for each item, how many bases its rule spells up to the item's end.
	Ends succinct.Ints
	// Prefixes and Suffixes index the paths of first items and of last items.
	Prefixes, Suffixes dagwalk.Spines
}

// An Item is an element of a rule: a literal, or one of a node's two symbols. Its
// lowest bits tell which:
//
//	literal   position << 1
//	own part  node << 2 | 0b01
//	whole     node << 2 | 0b11
//
// Without its lowest bit, a symbol is thus a number below twice the number of rules.
// A literal has no length of its own: Ends gives it.
type Item int

// Literal is the item whose bases start at a position of the literal pool.
func Literal(position int) Item { return Item(position << 1) }

// Own is the item for a node's own part, which must have two items or more.
func Own(node int) Item { return Item(node<<2 | 1) }

// Whole is the item for a node's longest string.
func Whole(node int) Item { return Item(node<<2 | 3) }

// IsLiteral tells a literal from a symbol.
func (it Item) IsLiteral() bool { return it&1 == 0 }

// OwnPartOf undoes Own, and reports false for any other item.
func (it Item) OwnPartOf() (node int, ok bool) { return int(it >> 2), it&3 == 1 }

// Position returns where a literal starts.
func (it Item) Position() int { return int(it >> 1) }

// rule returns the range [from, to) of a symbol's items in Items.
func (g *Grammar) rule(symbol Item) (from, to int) {
	from, to = g.Rules.Span(int(symbol >> 2))
	// Bit 1 is set in the symbol for the whole string, which alone includes the rule's last item.
	return from, to - 1 + int(symbol>>1&1)
}

// leftToRight and rightToLeft show the grammar as DAGs, with each rule's items in that order. A vertex is a symbol. A
// leaf is a literal, and the weight of the edge to it is the literal's length.
type (
	leftToRight Grammar
	rightToLeft Grammar
)

func (g *leftToRight) Edge(v dagwalk.Vertex, i int) dagwalk.Edge {
	from, to := (*Grammar)(g).rule(Item(v))
	return (*Grammar)(g).edge(from, from+i, from+i == to-1)
}

func (g *rightToLeft) Edge(v dagwalk.Vertex, i int) dagwalk.Edge {
	from, to := (*Grammar)(g).rule(Item(v))
	return (*Grammar)(g).edge(from, to-1-i, to-1-i == from)
}

func (*leftToRight) Number(v dagwalk.Vertex) (int, bool) { return int(v >> 1), true }
func (*rightToLeft) Number(v dagwalk.Vertex) (int, bool) { return int(v >> 1), true }

// edge returns the edge to the item at place, in the rule that begins at first.
func (g *Grammar) edge(first, place int, last bool) dagwalk.Edge {
	item := Item(g.Items.At(place))
	if !item.IsLiteral() {
		return dagwalk.Edge{To: dagwalk.Vertex(item), Last: last}
	}
	return dagwalk.Edge{To: dagwalk.Vertex(item), Weight: g.Ends.At(place) - g.start(first, place), Leaf: true, Last: last}
}

// start returns how many bases come before the item at place, in the rule that begins at first.
func (g *Grammar) start(first, place int) int {
	if place == first {
		return 0
	}
	return g.Ends.At(place - 1)
}

// IndexPrefixes fills in Prefixes once the rules are complete.
func (g *Grammar) IndexPrefixes() { g.Prefixes = g.spines((*leftToRight)(g)) }

// IndexSuffixes fills in Suffixes once the rules are complete.
func (g *Grammar) IndexSuffixes() { g.Suffixes = g.spines((*rightToLeft)(g)) }

// spines indexes both symbols of every rule. It turns a number back into a symbol by
// restoring the lowest bit.
func (g *Grammar) spines(dag dagwalk.DAG) dagwalk.Spines {
	return dagwalk.NewSpines(dag, 2*(g.Rules.Len()-1), func(number int) dagwalk.Vertex { return dagwalk.Vertex(number<<1 | 1) })
}

// Arrays calls visit with each stored array.
func (g *Grammar) Arrays(visit func(name string, array *[]byte)) {
	visit("grammar.rules", (*[]byte)(&g.Rules))
	visit("grammar.items", (*[]byte)(&g.Items))
	visit("grammar.ends", (*[]byte)(&g.Ends))
	g.Prefixes.Arrays("grammar.prefix", visit)
	g.Suffixes.Arrays("grammar.suffix", visit)
}
