package graph

import (
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/grammar"
)

// Labels reads the strings of a graph from either label store. It is not for
// concurrent use, and each result is valid until the next call.
type Labels struct {
	g      *Graph
	reader grammar.Reader
	buffer dna.Packed // This holds a result that does not stand in the text as it is.
	hops   int        // This counts the arcs that have been read.
}

// NewLabels returns a reader of g's labels.
func (g *Graph) NewLabels() *Labels {
	l := new(Labels)
	l.TurnTo(g)
	return l
}

// TurnTo makes l read the labels of g, with the buffers that it has.
func (l *Labels) TurnTo(g *Graph) {
	l.g = g
	l.reader.Grammar = &g.Grammar
	l.reader.Literals = g.Store()
}

// Steps returns how many arcs and grammar items it has read.
func (l *Labels) Steps() int { return l.hops + l.reader.Steps() }

// room returns the buffer, grown to hold n bases. Growing loses what it held.
func (l *Labels) room(n int) dna.Packed {
	if len(l.buffer) < n/4+1+dna.Padding {
		l.buffer = dna.NewPacked(2*n + 4)
	}
	return l.buffer
}

// literal returns a text that holds the n bases from a position on, and where they start in it. Bases of a
// strand that is not stored are copied to the buffer.
func (l *Labels) literal(position, n int) (bases dna.Packed, at int) {
	store := l.g.Store()
	if store.IsStored(position) {
		return store.Bases, position
	}
	store.CopyTo(l.room(n), 0, position, n)
	return l.buffer, 0
}

// Backward yields the last n letters of a headed node from right to left, in
// constant time each (Corollary 4).
func (l *Labels) Backward(v Node, n int, yield func(byte) bool) {
	runs := slices.Values([]dna.Run{{Start: l.g.End(v) - n, End: l.g.End(v)}})
	if l.g.HasGrammar {
		runs = l.reader.Backward(grammar.Whole(l.g.Number(v)), n)
	}
	for run := range runs {
		for at := run.End - 1; at >= run.Start; at-- {
			if !yield(dna.Letters[l.g.Store().Base(at)]) {
				return
			}
		}
	}
}

// Tail returns where the last n bases of a headed node are, in O(n) time. The
// label of an arc is such a tail (Theorem 2).
func (l *Labels) Tail(v Node, n int) (bases dna.Packed, at int) {
	if !l.g.HasGrammar {
		return l.literal(l.g.End(v)-n, n)
	}
	l.reader.Suffix(l.room(n), grammar.Whole(l.g.Number(v)), n)
	return l.buffer, 0
}

// Prefix returns where the first n bases of a long arc's label are. depth is the length of the string by
// which the arc was reached. The time is O(depth + n), because the label starts fewer than depth bases into
// an item of its target's rule, or fewer than depth + K in a pruned graph.
func (l *Labels) Prefix(a Arc, depth, n int) (bases dna.Packed, at int) {
	g := l.g
	switch {
	case g.IsLiteral(a):
		return l.literal(g.End(a.Target)-a.Length, n)
	case a.Length <= 2*n:
		// Reading the whole label is within the bound, and needs no search.
		return l.Tail(a.Target, a.Length)
	default:
		number := g.Number(a.Target)
		l.reader.Read(l.room(n), grammar.Whole(number), g.Lengths.At(number)-a.Length, n, depth+g.Dictionary.K)
		return l.buffer, 0
	}
}

// Ahead returns where the n bases that follow a locus are. n must be at most the locus's Rest.
func (l *Labels) Ahead(at Locus, n int) (bases dna.Packed, start int) {
	g := l.g
	if !g.HasGrammar {
		return l.literal(g.End(at.Node)-at.Rest, n)
	}
	l.reader.Read(l.room(n), grammar.Whole(g.Number(at.Node)), g.Length(at.Node)-at.Rest, n, n)
	return l.buffer, 0
}

// ACGTRun returns where the n bases of an ACGT run from offset from on are.
func (l *Labels) ACGTRun(acgtRun, from, n int) (bases dna.Packed, at int) {
	item := grammar.Item(l.g.RunItems.At(acgtRun))
	if item.IsLiteral() {
		return l.literal(item.Position()+from, n)
	}
	l.reader.Read(l.room(n), item, from, n, n)
	return l.buffer, 0
}

// Agree returns how many of the first n bases of an arc's label, reached at
// depth, equal those of s from position at. It does not compare the first
// base, because the caller has chosen the arc by it.
func (l *Labels) Agree(a Arc, depth int, s dna.Packed, at, n int) int {
	l.hops++
	// The lowest set bit of the XOR is in the first base that differs from the head.
	inHead := 1 + bits.TrailingZeros64(s.Window(at+1)^a.Head)/2
	if inHead <= HeadBases || n <= 1+HeadBases {
		return min(inHead, n)
	}
	bases, start := l.Prefix(a, depth, n)
	return dna.CommonPrefix(s, at, bases, start, n)
}

// Match returns how many bases of an arc's label equal those of s from position at up to limit. It calls
// Agree with prefixes of doubling length, so that a grammar spells out little more than what matches.
func (l *Labels) Match(a Arc, depth int, s dna.Packed, at, limit int) int {
	n := min(a.Length, limit-at)
	for prefix := min(n, 2*dna.WindowBases); ; prefix = min(2*prefix, n) {
		if matched := l.Agree(a, depth, s, at, prefix); matched < prefix || prefix == n {
			return matched
		}
	}
}

// Descend matches s from position at up to limit, along the arc at the given address and then down the
// graph. The base at that position must be the arc's first. It stops at a mismatch, at limit or at a joint
// node, and returns the locus and the position there.
func (l *Labels) Descend(address int, s dna.Packed, at, limit int) (stop Locus, end int) {
	g := l.g
	for depth := 0; ; {
		a := g.Arc(address)
		matched := l.Match(a, depth, s, at, limit)
		at, depth = at+matched, depth+matched
		if matched < a.Length || at == limit || !a.Target.Has(s.Base(at)) || g.IsJointNode(a.Target) {
			return Locus{a.Target, a.Length - matched}, at
		}
		address = a.Target.Child(s.Base(at))
	}
}

// A Locus is where a string ends: Rest bases before Node.
type Locus struct {
	Node Node
	Rest int
}

// Find returns the locus of the n bases of query from position at, if they
// occur, in O(n) time (Theorem 1). A pruned graph finds no string shorter than
// its MinMatch.
//
// A full graph is searched from its root, arc by arc. In a pruned one, the dictionary
// first matches the query to the end of the unitig that holds its first K-mer, and
// the search goes on from the root's arc for that unitig.
func (l *Labels) Find(query dna.Duplex, at, n int) (Locus, bool) {
	g := l.g
	v := g.Root
	depth := 0
	if g.IsPruned() {
		if n < g.MinMatch {
			return Locus{}, false
		}
		rest, found := g.Dictionary.Find(g.Text, query, at, at+n)
		if !found || rest.After > 0 && rest.End < at+n {
			return Locus{}, false
		}
		a := g.Arc(g.RootArc(rest.OrientedUnitig))
		depth = rest.End + rest.After - 1 - at
		if !l.follows(a, depth, query.Bases, at, n) {
			return Locus{}, false
		}
		v = a.Target
		depth += a.Length
	}
	for depth < n {
		base := query.Bases.Base(at + depth)
		if !v.Has(base) {
			return Locus{}, false
		}
		a := g.Arc(v.Child(base))
		if !l.follows(a, depth, query.Bases, at, n) {
			return Locus{}, false
		}
		v = a.Target
		depth += a.Length
	}
	return Locus{v, depth - n}, true
}

// follows reports whether a string agrees with an arc's label until either of them
// ends. The string is the n bases of s from position at, and its first depth bases
// lead to the arc.
func (l *Labels) follows(a Arc, depth int, s dna.Packed, at, n int) bool {
	take := min(a.Length, n-depth)
	return take <= 0 || l.Agree(a, depth, s, at+depth, take) == take
}

// AppendLabel appends the letters of the arc that leaves v with base.
func (l *Labels) AppendLabel(dst []byte, v Node, base int) []byte {
	a := l.g.Arc(v.Child(base))
	if a.IsShort() {
		return dna.Packed{byte(a.Head)}.AppendLetters(append(dst, dna.Letters[base]), 0, a.Length-1)
	}
	bases, at := l.Tail(a.Target, a.Length)
	return bases.AppendLetters(dst, at, a.Length)
}
