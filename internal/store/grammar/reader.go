package grammar

import (
	"iter"
	"sort"

	"github.com/dawgma/dawgma/internal/store/dagwalk"
	"github.com/dawgma/dawgma/internal/store/dna"
)

// A Reader extracts bases from a grammar. It is not for concurrent use.
type Reader struct {
	Grammar  *Grammar
	Literals dna.Store

	walker dagwalk.Walker
	// unread is the stack of the rules that Read has entered and not finished.
	unread []unreadItems
	steps  int
}

// unreadItems are the items from next to end of the rule that begins at first.
type unreadItems struct{ first, next, end int }

// Steps returns how many items, level ancestors and words of literals it has read.
func (r *Reader) Steps() int { return r.steps + r.walker.Steps }

// copyLiteral writes the n bases of a literal that follow its first skip to dst at
// position at.
func (r *Reader) copyLiteral(dst dna.Packed, at int, literal Item, skip, n int) {
	r.steps += 1 + n/dna.WindowBases
	r.Literals.CopyTo(dst, at, literal.Position()+skip, n)
}

// Backward yields the stretches of Literals that spell the last n bases of
// symbol, from right to left, in constant time each.
func (r *Reader) Backward(symbol Item, n int) iter.Seq[dna.Run] {
	return func(yield func(dna.Run) bool) {
		r.walker.Start((*rightToLeft)(r.Grammar), &r.Grammar.Suffixes, dagwalk.Vertex(symbol))
		for n > 0 {
			literal, length, _ := r.walker.Next()
			end := Item(literal).Position() + length
			if !yield(dna.Run{Start: end - min(n, length), End: end}) {
				return
			}
			n -= length
		}
	}
}

// Suffix writes the last n bases of symbol to the start of dst, in O(n) time.
func (r *Reader) Suffix(dst dna.Packed, symbol Item, n int) {
	for run := range r.Backward(symbol, n) {
		n -= run.End - run.Start
		r.copyLiteral(dst, n, Literal(run.Start), 0, run.End-run.Start)
	}
}

// prefix writes the n bases of item that follow its first skip to dst at
// position at, in O(skip + n) time.
func (r *Reader) prefix(dst dna.Packed, at int, item Item, skip, n int) {
	if item.IsLiteral() {
		r.copyLiteral(dst, at, item, skip, n)
		return
	}
	r.walker.Start((*leftToRight)(r.Grammar), &r.Grammar.Prefixes, dagwalk.Vertex(item))
	for n > 0 {
		literal, length, _ := r.walker.Next()
		if take := min(n, length-skip); take > 0 {
			r.copyLiteral(dst, at, Item(literal), skip, take)
			at += take
			n -= take
		}
		skip = max(skip-length, 0)
	}
}

// Read writes the n bases of item from offset from on to the start of dst.
//
// It has two passes. The first descends, by a binary search in each rule, to an item
// that starts at most slack bases before from. The second reads that item, past those
// bases, and then the items that follow it in the rules that were entered. If from is
// within slack of the start of an item of the first rule, Read thus takes
// O(slack + n) time after one binary search.
func (r *Reader) Read(dst dna.Packed, item Item, from, n, slack int) {
	g := r.Grammar
	length := from + n // The current item has at least this many bases.
	r.unread = r.unread[:0]
	for !item.IsLiteral() && from > slack {
		first, end := g.rule(item)
		place := first + sort.Search(end-1-first, func(i int) bool {
			r.steps++
			return g.Ends.At(first+i) > from
		})
		start := g.start(first, place)
		item = Item(g.Items.At(place))
		length = g.Ends.At(place) - start
		from -= start
		if place+1 < end {
			r.unread = append(r.unread, unreadItems{first, place + 1, end})
		}
	}
	written := 0
	for {
		take := min(n-written, length-from)
		r.prefix(dst, written, item, from, take)
		written += take
		if written == n {
			return
		}
		top := &r.unread[len(r.unread)-1]
		item = Item(g.Items.At(top.next))
		length = g.Ends.At(top.next) - g.start(top.first, top.next)
		from = 0
		top.next++
		if top.next == top.end {
			r.unread = r.unread[:len(r.unread)-1]
		}
	}
}
