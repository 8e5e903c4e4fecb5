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
	defaultLiteralArc  = 256
	defaultLiteralRule = 32
	// prunedLiteralRule is longer: the pool has most such strings already, as labels.
	prunedLiteralRule = 64
	// poolBlock is how many bases are kept or dropped together.
	poolBlock = 32
)

// replaceText swaps the text for the grammar and its pool of literals.
func (c *compiler) replaceText() {
	out := c.out
	out.LiteralArc = cmp.Or(c.options.LiteralArc, defaultLiteralArc)
	literalRule := defaultLiteralRule
	if out.IsPruned() {
		literalRule = prunedLiteralRule
	}
	r := &ruleWriter{compiler: c, longest: cmp.Or(c.options.LiteralRule, literalRule), kept: succinct.NewBits(4 * len(c.Text) / poolBlock)}
	// The intervals are found by reading labels from the text.
	parallel.Together(c.writeIntervals, r.makeRules)
	r.keepLabels()
	pieces := r.pieceItems()
	r.keepSpectrum()
	r.writePool()
	if out.IsPruned() {
		out.Dictionary.Relocate(4*len(out.Text), func(position int) int { return r.pooled(grammar.Literal(position)).Position() })
	}

	out.HasGrammar = true
	out.PieceItems = succinct.NewInts(len(pieces), func(i int) int { return int(r.pooled(pieces[i])) })
	out.Grammar = grammar.Grammar{
		Rules: succinct.IntsOf(r.rules),
		Items: succinct.NewInts(len(r.items), func(i int) int { return int(r.pooled(r.items[i])) }),
		Ends:  succinct.IntsOf(r.ends),
	}
	for _, v := range c.headed {
		// Only the ends of labels that were kept mean anything.
		last := max(c.src.Nodes[v].End()-1, 0)
		out.PutEnd(c.place[v], r.pooled(grammar.Literal(last)).Position()+1)
	}
	parallel.Together(out.Grammar.IndexPrefixes, out.Grammar.IndexSuffixes)
}

// A ruleWriter makes the rules. Its literals are positions in the text until
// pooled maps them to the pool.
type ruleWriter struct {
	*compiler
	longest int           // own parts and strings up to this length are literals
	kept    succinct.Bits // the blocks of text that literals use

	rules []int
	items []grammar.Item
	ends  []uint32
}

// A use places the own part of one headed node in the string of another.
type use struct{ user, offset, used uint32 }

// ownLength returns the length of v's own part: the number of its strings.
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

// findUses returns the arcs from nodes whose own parts are too long to inline,
// in the order of the reversed CDAWG.
func (r *ruleWriter) findUses() []use {
	var uses []use
	for _, v := range r.headed {
		if r.ownLength(v) > r.longest {
			for _, arc := range r.src.Out(v) {
				uses = append(uses, use{arc.Target, r.src.Nodes[arc.Target].Length - arc.Length - r.src.Nodes[v].Length, v})
			}
		}
	}
	slices.SortFunc(uses, func(a, b use) int { return cmp.Or(cmp.Compare(a.user, b.user), cmp.Compare(a.offset, b.offset)) })
	return uses
}

func (r *ruleWriter) makeRules() {
	uses := r.findUses()
	for _, v := range r.headed {
		n := &r.src.Nodes[v]
		start, done := n.End()-int(n.Length), 0
		r.rules = append(r.rules, len(r.items))
		add := func(item grammar.Item, end int) {
			r.items, r.ends, done = append(r.items, item), append(r.ends, uint32(end)), end
		}
		for ; len(uses) > 0 && uses[0].user == v; uses = uses[1:] {
			if offset := int(uses[0].offset); offset > done {
				add(r.literal(start+done, offset-done), offset)
			}
			add(grammar.Own(r.number(uses[0].used)), done+r.ownLength(uses[0].used))
		}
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
// that every symbol that a walk enters branches.
func (r *ruleWriter) collapseUnaryRules() {
	for _, v := range slices.Backward(r.longestFirst) {
		number := r.number(v)
		for i := r.rules[number]; i < r.rules[number+1]-1; i++ {
			if used, ok := r.items[i].OwnPartOf(); ok && r.rules[used+1]-r.rules[used] == 2 {
				r.items[i] = r.items[r.rules[used]]
			}
		}
	}
}

// whole returns the item for v's longest string.
func (r *ruleWriter) whole(v uint32) grammar.Item {
	n := &r.src.Nodes[v]
	if int(n.Length) > r.longest && r.headedSet.Has(int(v)) {
		return grammar.Whole(r.number(v))
	}
	return r.literal(n.End()-int(n.Length), int(n.Length))
}

func (r *ruleWriter) literal(start, length int) grammar.Item {
	for block := start / poolBlock; block*poolBlock < start+length; block++ {
		r.kept.Add(r.storedBlock(block))
	}
	return grammar.Literal(start)
}

// storedBlock returns the block that is kept for a block of the text. A pruned
// graph keeps the forward strand of either.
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

// keepSpectrum keeps the bases that the dictionary of a pruned graph points to.
func (r *ruleWriter) keepSpectrum() {
	d := &r.out.Dictionary
	for number := range d.Unitigs {
		u := d.Unitig(number)
		r.literal(u.Start, u.End-u.Start+d.K-1)
	}
}

func (r *ruleWriter) pieceItems() []grammar.Item {
	items := make([]grammar.Item, len(r.Pieces))
	for i, v := range r.src.Whole {
		if piece := r.Pieces[i]; v == cdawg.Root {
			items[i] = r.literal(piece.Start, piece.End-piece.Start)
		} else {
			items[i] = r.whole(v)
		}
	}
	return items
}

func (r *ruleWriter) writePool() {
	pool := dna.NewPacked(r.kept.Seal() * poolBlock)
	for block, at := 0, 0; block < 4*len(r.Text)/poolBlock; block++ {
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
		// An empty literal may stand by a block that is not kept, and means nothing.
		start = max(r.out.Mirror-poolBlock-start, 0)
	}
	return grammar.Literal(start + offset)
}
