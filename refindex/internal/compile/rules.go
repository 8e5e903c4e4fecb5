package compile

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/grammar"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/refindex/internal/cdawg"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

const (
	// These are the defaults of graph.Tuning.LiteralArc and LiteralRule.
	defaultLiteralArc  = 256
	defaultLiteralRule = 32
	// prunedLiteralRule replaces defaultLiteralRule in a pruned graph. It can be longer, since the pool
	// keeps most strings of that length anyway, as the labels of arcs.
	prunedLiteralRule = 64
	// poolBlock is how many bases are kept or dropped together.
	poolBlock = 32
)

// replaceText swaps the text for the grammar and its pool of literals. It makes
// these passes:
//
//  1. makeRules writes a rule for each headed node (Property 2), while
//     writeIntervals writes what the blind search needs.
//  2. The blocks of text that anything still points to are marked: the literals of
//     rules and ACGT runs, the shorter labels, and the unitigs of a pruned graph.
//  3. writePool copies the marked blocks to the pool.
//  4. Every stored position is mapped from the text to the pool.
//  5. Package dagwalk indexes the rules, for reading from either end.
func (c *compiler) replaceText() {
	out := c.out
	out.LiteralArc = cmp.Or(c.options.LiteralArc, defaultLiteralArc)
	literalRule := defaultLiteralRule
	if out.IsPruned() {
		literalRule = prunedLiteralRule
	}
	r := &ruleWriter{
		compiler:       c,
		longestLiteral: cmp.Or(c.options.LiteralRule, literalRule),
		kept:           succinct.NewBits(4 * len(c.Text) / poolBlock),
	}
	// The intervals are found by reading labels from the text.
	parallel.Together(c.writeIntervals, r.makeRules)
	r.keepLabels()
	acgtRuns := r.runItems()
	r.keepUnitigs()
	r.writePool()
	if out.IsPruned() {
		out.Dictionary.Relocate(4*len(out.Text), func(position int) int { return r.pooled(grammar.Literal(position)).Position() })
	}

	out.HasGrammar = true
	out.RunItems = succinct.NewInts(len(acgtRuns), func(i int) int { return int(r.pooled(acgtRuns[i])) })
	out.Grammar = grammar.Grammar{
		Rules: succinct.IntsOf(r.rules),
		Items: succinct.NewInts(len(r.items), func(i int) int { return int(r.pooled(r.items[i])) }),
		Ends:  succinct.IntsOf(r.ends),
	}
	for _, v := range c.headed {
		// An end is mapped by its last base, as the next block may have been dropped.
		// It means something only if keepLabels kept a label there.
		last := max(c.src.Nodes[v].End()-1, 0)
		out.PutEnd(c.place[v], r.pooled(grammar.Literal(last)).Position()+1)
	}
	parallel.Together(out.Grammar.IndexPrefixes, out.Grammar.IndexSuffixes)
}

// A ruleWriter makes the rules. Its literals are positions in the text until
// pooled maps them to the pool.
type ruleWriter struct {
	*compiler
	longestLiteral int           // Own parts and strings of up to this length are literals.
	kept           succinct.Bits // This set has the blocks of text that literals use.

	// These become the arrays of the same names in grammar.Grammar.
	rules []int
	items []grammar.Item
	ends  []uint32
}

// An inArc is an arc seen from its target, and so an arc of the reversed CDAWG. The
// own part of its source stands at offset in the longest string of its target.
type inArc struct{ target, offset, source uint32 }

// ownLength returns the length of v's own part, which is the prefix of its longest string that comes before
// the string of its suffix pointer. That is also the number of v's strings.
func (r *ruleWriter) ownLength(v uint32) int {
	n := &r.src.Nodes[v]
	return int(n.Length) - r.suffixLength(n)
}

// suffixLength returns the length of the string of a node's suffix pointer. In a
// pruned graph, the root stands for the node's last K-1 bases.
func (r *ruleWriter) suffixLength(n *cdawg.Node) int {
	if r.out.IsPruned() && n.Suffix == cdawg.Root {
		return min(int(n.Length), r.spelling.K()-1)
	}
	return int(r.src.Nodes[n.Suffix].Length)
}

// longInArcs returns the arcs from nodes whose own parts are too long to inline,
// sorted by target and then by offset.
func (r *ruleWriter) longInArcs() []inArc {
	var arcs []inArc
	for _, v := range r.headed {
		if r.ownLength(v) > r.longestLiteral {
			for _, arc := range r.src.Out(v) {
				offset := r.src.Nodes[arc.Target].Length - arc.Length - r.src.Nodes[v].Length
				arcs = append(arcs, inArc{target: arc.Target, offset: offset, source: v})
			}
		}
	}
	slices.SortFunc(arcs, func(a, b inArc) int { return cmp.Or(cmp.Compare(a.target, b.target), cmp.Compare(a.offset, b.offset)) })
	return arcs
}

// makeRules writes the rule of each headed node. The long own parts of its
// in-neighbours become symbols, and literals fill the gaps between them. The last
// item is the string of its suffix pointer.
func (r *ruleWriter) makeRules() {
	arcs := r.longInArcs()
	for _, v := range r.headed {
		n := &r.src.Nodes[v]
		start := n.End() - int(n.Length)
		done := 0 // The items so far spell this many bases.
		r.rules = append(r.rules, len(r.items))
		add := func(item grammar.Item, end int) {
			r.items = append(r.items, item)
			r.ends = append(r.ends, uint32(end))
			done = end
		}
		for ; len(arcs) > 0 && arcs[0].target == v; arcs = arcs[1:] {
			if offset := int(arcs[0].offset); offset > done {
				add(r.literal(start+done, offset-done), offset)
			}
			add(grammar.Own(r.number(arcs[0].source)), done+r.ownLength(arcs[0].source))
		}
		// Even an empty own part gets an item, so that every rule has two or more.
		if own := r.ownLength(v); own > done || own == 0 {
			add(r.literal(start+done, own-done), own)
		}
		if r.out.IsPruned() && n.Suffix == cdawg.Root {
			add(r.literal(start+done, r.suffixLength(n)), int(n.Length))
		} else {
			add(r.whole(n.Suffix), int(n.Length))
		}
	}
	r.rules = append(r.rules, len(r.items))
	r.collapseUnaryRules()
}

// collapseUnaryRules replaces each own part of only one item by that item, so
// that every symbol that a walk enters branches. The time bounds of package dagwalk
// rest on that. Shorter nodes go first, so a chain of such parts collapses in one pass.
func (r *ruleWriter) collapseUnaryRules() {
	for _, v := range slices.Backward(r.longestFirst) {
		number := r.number(v)
		for i := r.rules[number]; i < r.rules[number+1]-1; i++ {
			source, isOwn := r.items[i].OwnPartOf()
			// A rule of two items has an own part of one.
			if isOwn && r.rules[source+1]-r.rules[source] == 2 {
				r.items[i] = r.items[r.rules[source]]
			}
		}
	}
}

// whole returns the item for v's longest string.
func (r *ruleWriter) whole(v uint32) grammar.Item {
	n := &r.src.Nodes[v]
	if int(n.Length) > r.longestLiteral && r.headedSet.Has(int(v)) {
		return grammar.Whole(r.number(v))
	}
	return r.literal(n.End()-int(n.Length), int(n.Length))
}

// literal returns the item for a stretch of the text, and marks its blocks as kept.
func (r *ruleWriter) literal(start, length int) grammar.Item {
	for block := start / poolBlock; block*poolBlock < start+length; block++ {
		r.kept.Add(r.storedBlock(block))
	}
	return grammar.Literal(start)
}

// storedBlock returns the block that is kept for a block of the text. A pruned
// graph keeps only the forward strand, so a reverse block maps to its mirror image.
func (r *ruleWriter) storedBlock(block int) int {
	if r.out.IsPruned() {
		return min(block, r.Mirror/poolBlock-1-block)
	}
	return block
}

// keepLabels keeps the labels of arcs, and of table entries, that are literals.
func (r *ruleWriter) keepLabels() {
	for number, v := range r.headed {
		if length := min(int(r.longestArc[number]), r.out.LiteralArc); length > 1+graph.HeadBases {
			r.literal(r.src.Nodes[v].End()-length, length)
		}
	}
}

// keepUnitigs keeps the bases that the dictionary of a pruned graph points to.
func (r *ruleWriter) keepUnitigs() {
	d := &r.out.Dictionary
	for number := range d.Unitigs {
		u := d.Unitig(number)
		r.literal(u.Start, u.End-u.Start+d.K-1)
	}
}

// runItems returns the item that spells each ACGT run. An ACGT run that is too short for
// a pruned graph has no node, and is a literal.
func (r *ruleWriter) runItems() []grammar.Item {
	items := make([]grammar.Item, len(r.ACGTRuns))
	for i, v := range r.src.Whole {
		if acgtRun := r.ACGTRuns[i]; v == cdawg.Root {
			items[i] = r.literal(acgtRun.Start, acgtRun.End-acgtRun.Start)
		} else {
			items[i] = r.whole(v)
		}
	}
	return items
}

// writePool replaces the text by its kept blocks, in their order.
func (r *ruleWriter) writePool() {
	blocks := r.kept.Seal()
	pool := dna.NewPacked(blocks * poolBlock)
	at := 0
	for block := range 4 * len(r.Text) / poolBlock {
		if r.kept.Has(block) {
			at += copy(pool[at:], r.Text[block*poolBlock/4:][:poolBlock/4])
		}
	}
	r.out.Text = pool
	if r.out.IsPruned() {
		r.out.Mirror = 8 * (len(pool) - dna.Padding)
	}
}

// pooled maps a literal from the text to the pool.
func (r *ruleWriter) pooled(item grammar.Item) grammar.Item {
	if !item.IsLiteral() {
		return item
	}
	block, offset := item.Position()/poolBlock, item.Position()%poolBlock
	stored := r.storedBlock(block)
	start := r.kept.Rank(max(stored, 0)) * poolBlock
	if stored != block {
		// The literal is on the reverse strand, so it lies in the mirror image of the
		// pool. An empty literal may stand by a block that is not kept. Its position means
		// nothing, and max only keeps it from being negative.
		start = max(r.out.Mirror-poolBlock-start, 0)
	}
	return grammar.Literal(start + offset)
}
