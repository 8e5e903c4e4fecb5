package classify

import (
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/msengine"
)

// ClassifyTaxa is Classify for a caller that needs only each call's Taxon and
// Mates: the other fields may have any value. Among many close relatives it is
// much quicker, since it scores no read whose taxon is plain without.
func (c *Classifier) ClassifyTaxa(reads *msengine.Reads, paired bool) []Call {
	c.selectHits(reads, c.Matches(reads), paired)
	c.levels, c.genomes = c.levels[:0], c.genomes[:0]
	if c.mayHavePlainReads() && c.readHolders() {
		c.settlePlainReads()
	}
	return c.Decide(c.creditSelected(reads))
}

// mayHavePlainReads reports whether to look for them. With few genomes, scoring
// costs no more than looking; and few genomes hold all the hits of a long read.
func (c *Classifier) mayHavePlainReads() bool {
	const mostHitsPerRead = 4
	isWhole := len(c.set.Members) == 1 && len(c.boards) == 1
	return isWhole && len(c.set.Genomes) > 64*columnWords && len(c.selected.Items) <= mostHitsPerRead*len(c.mates)
}

// readHolders loads the genomes that hold each selected match into the board's
// sets. It reports false if the engine does not know them yet.
func (c *Classifier) readHolders() bool {
	board := c.boards[0]
	board.ids = board.ids[:0]
	for _, match := range c.selected.Items {
		id, known := c.engine.Colour(0, match)
		if !known {
			return false
		}
		board.ids = append(board.ids, id)
	}
	board.sets = board.colours.AppendAll(board.sets[:0], board.ids, &board.burst)
	return true
}

// settlePlainReads gives their calls to the reads that need no scores, and takes
// them out of c.selected.
//
// The genomes that hold all hits of a read have the most points that it can give,
// so they are among its best. If their common ancestor is that of all genomes, no
// further genome can change the call, or the taxon of any hit.
func (c *Classifier) settlePlainReads() {
	board, selected := c.boards[0], &c.selected
	top := board.clades.top
	c.levels = append(c.levels, Level{Points: 1, Taxon: top})
	kept, next, read := 0, 0, 0
	for i := range c.evidence {
		e := &c.evidence[i]
		if c.supported[i] && board.commonTaxon(board.sets[next:selected.Ends[read+len(e.Mates)-1]]) == top {
			c.supported[i] = false
			e.Levels = c.levels[:1:1]
			setHitTaxa(e.Mates, top)
		}
		for range e.Mates {
			end := selected.Ends[read]
			if c.supported[i] {
				kept += copy(selected.Items[kept:], selected.Items[next:end])
			}
			selected.Ends[read] = kept
			next = end
			read++
		}
	}
	selected.Items = selected.Items[:kept]
}

func setHitTaxa(mates []Mate, taxon int) {
	for _, mate := range mates {
		for h := range mate.Hits {
			mate.Hits[h].Taxon = taxon
		}
	}
}

// commonTaxon returns the common ancestor of some of the genomes that are in all
// the sets. For several sets it looks only at their bitmaps, which is enough to
// settle most reads.
func (b *scoreboard) commonTaxon(sets []colour.Set) int {
	if len(sets) == 1 {
		return b.clades.ofSet(sets[0])
	}
	common := noClade
	for w := 0; w < len(sets[0].Bitmap) && common.first != b.clades.top; w++ {
		genomes := sets[0].Bitmap[w]
		for i := 1; i < len(sets) && genomes != 0; i++ {
			if sets[i].Bitmap == nil {
				return Unclassified
			}
			genomes &= sets[i].Bitmap[w]
		}
		b.clades.widenByWord(&common, w, genomes)
	}
	return common.first
}
