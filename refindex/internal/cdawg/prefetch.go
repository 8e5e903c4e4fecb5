package cdawg

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// In novel sequence, and just after a variant, the builder visits one suffix for each base, at a node that
// is not in the cache. The construction is serial, so that one cache miss for each new base bounds its
// speed. The prefetcher makes the misses overlap. It takes a batch of the coming suffixes, and
//
//  1. prefetches the entry of each suffix's first k-mer in a table of shortcuts,
//  2. puts a cursor on the node that the entry names, and prefetches that node,
//  3. moves all cursors down one arc a round, and prefetches the nodes reached.
//
// It only reads the graph, so a stale shortcut costs time and never a result.

const (
	// The smallest batch covers the suffixes that one changed base makes new.
	// Batches double up to maxBatch for as long as the text is novel.
	minBatch, maxBatch = 16, 128
	// maxPrefetchDepth is the length beyond which a node is no chance repeat. The
	// suffix pointer of such a node skips many suffixes, so a batch would be wasted.
	maxPrefetchDepth = 20
)

// A cursor follows the path of one suffix of the text.
type cursor struct {
	node     uint32  // The longest string of this node is a prefix of the suffix.
	start    int     // The suffix starts at this text position.
	shortcut *uint32 // This is the entry of the suffix's first k-mer in shortcuts.
}

// A prefetcher loads the nodes that the builder is about to visit. Its zero value
// does nothing.
type prefetcher struct {
	k int
	// shortcuts has, for each k-mer, a node whose longest string is a prefix of it.
	shortcuts []uint32
	// The last batch had the batchSize suffixes that start just before batchEnd.
	batchSize, batchEnd int
	cursors             []cursor
	prefetches          mem.PrefetchBatch
}

// init makes about one shortcut for every 64 bases, up to 16 MB of them. A text
// too short for 7-mers gets no prefetching.
func (p *prefetcher) init(bases int) {
	k := min(bits.Len(uint(bases))/2-3, 11)
	if k >= 7 {
		p.k = k
		p.shortcuts = mem.Make[uint32](1 << (2 * k))
	}
}

// prefetchSuffixes prefetches the paths of a batch of suffixes, of which the first
// starts at from. It does nothing if that suffix was in the last batch.
func (b *builder) prefetchSuffixes(from int) {
	p := &b.prefetcher
	if p.shortcuts == nil || from < p.batchEnd && from >= p.batchEnd-p.batchSize {
		return
	}
	if p.batchEnd <= from && from <= p.batchEnd+minBatch {
		// The builder has used up the last batch, so the text is still novel.
		p.batchSize = min(2*p.batchSize, maxBatch)
	} else {
		p.batchSize = minBatch
	}
	p.batchEnd = from + p.batchSize

	to := min(p.batchEnd, b.runEnd-p.k)
	p.cursors = p.cursors[:0]
	for start := from; start < to; start++ {
		shortcut := &p.shortcuts[b.text.Window(start)&dna.Mask(p.k)]
		p.cursors = append(p.cursors, cursor{start: start, shortcut: shortcut})
		mem.Add(&p.prefetches, shortcut)
	}
	p.prefetches.Flush()
	for i := range p.cursors {
		p.cursors[i].node = *p.cursors[i].shortcut
		mem.Add(&p.prefetches, b.nodes.at(p.cursors[i].node))
	}
	for round := 0; round < maxPrefetchDepth && len(p.cursors) > 0; round++ {
		p.prefetches.Flush()
		b.advanceCursors()
	}
	p.prefetches.Flush()
}

// advanceCursors moves each cursor over one arc. It keeps only the cursors whose
// text follows a short, solid arc, because the builder takes no other arc on its
// way to the end of a suffix.
func (b *builder) advanceCursors() {
	p := &b.prefetcher
	kept := p.cursors[:0]
	for _, c := range p.cursors {
		n := b.nodes.at(c.node)
		depth := int(n.length)
		window := b.text.Window(min(c.start+depth, b.runEnd))
		arc := &n.arcs[window&3]
		// An absent arc makes rest -1, which fails the unsigned comparison. The text
		// follows the arc if its next bases, below a sentinel bit, equal the head.
		// The "&63" spares the compiler's check for an oversized shift.
		rest := int(arc.length) - 1
		if uint(rest) <= maxHeadBases && uint64(arc.head) == window>>2&dna.Mask(rest)|1<<(2*rest&63) {
			// The target is needed even if the arc is not solid: the builder clones it.
			mem.Add(&p.prefetches, b.nodes.at(arc.target))
			if arc.before == Solid {
				c.node = arc.target
				if depth+rest < p.k {
					*c.shortcut = c.node
				}
				kept = append(kept, c)
				continue
			}
		}
		if depth <= p.k {
			// The builder will follow this suffix pointer to a node that shortcuts skip.
			mem.Add(&p.prefetches, b.nodes.at(n.suffix))
		}
	}
	p.cursors = kept
}
