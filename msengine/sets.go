package msengine

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A GenomeSet stands for some genomes of a part, until that part turns to another batch. Equal
// values are the same genomes, but the same genomes may have several. The zero value is empty.
type GenomeSet struct {
	// id is 1 more than the number of a stored colour, or latestLeaders.
	id int32
}

// latestLeaders is the set that a tally gave last.
const latestLeaders = -1

func storedSet(colour int32) GenomeSet { return GenomeSet{colour + 1} }

// A tallier holds a part's buffers for sets of genomes.
type tallier struct {
	ids, weights []int32
	sets         []colour.Set

	tallied    int
	only       GenomeSet
	onlyCount  int
	wordTally  colour.WordTally
	tally      colour.Tally
	leaders    []colour.Word
	leaderWord [1]colour.Word

	recent *[1 << 12]colourTaxon
}

// Prefetch starts to load some sets, which should be used before a few hundred more are.
func (p *Part) Prefetch(sets []GenomeSet) {
	if p.g.Colours.IsSmall() {
		return
	}
	p.ids = p.ids[:0]
	var last GenomeSet
	for _, set := range sets {
		if set != last && set.id > 0 {
			p.ids = append(p.ids, set.id-1)
		}
		last = set
	}
	p.sets = p.g.Colours.AppendAll(p.sets[:0], p.ids, &p.prefetches)
}

// Tally counts for each genome the sets from Holders that have it, each as often as its weight
// says. Leaders then gives the genomes back.
func (p *Part) Tally(sets []GenomeSet, weights []int32) {
	var total, differences int32
	for i, set := range sets {
		total += weights[i]
		differences |= set.id ^ sets[0].id
	}
	switch {
	case differences == 0:
		p.tallied, p.only, p.onlyCount = oneSet, sets[0], int(total*min(sets[0].id, 1))
	case p.g.Genomes <= 64:
		p.tallied = inWord
		p.wordTally.Reset(int(total))
		for i, set := range sets {
			if set.id != 0 {
				p.wordTally.Add(p.g.Colours.Word(int(set.id-1)), weights[i])
			}
		}
	default:
		p.tallied = inBitmaps
		p.readDistinct(sets, weights)
		p.tally.Count(p.g.Genomes, p.sets, p.weights)
	}
}

// These say where the counts of the last tally are.
const (
	oneSet = iota // All its sets were the same, as those of most reads are in diverse genomes.
	inWord
	inBitmaps
)

// readDistinct fills p.sets and p.weights. A set that repeats mostly does so soon, so it is
// sought only among the last few.
func (p *Part) readDistinct(sets []GenomeSet, weights []int32) {
	const lookBack = 8
	ids, sums := p.ids[:0], p.weights[:0]
	for i, set := range sets {
		at, stop := len(ids)-1, max(len(ids)-lookBack, 0)
		for at >= stop && ids[at] != set.id {
			at--
		}
		if at >= stop {
			sums[at] += weights[i]
		} else if set.id != 0 {
			ids, sums = append(ids, set.id), append(sums, weights[i])
		}
	}
	p.ids, p.weights, p.sets = ids, sums, resize(p.sets, len(ids))
	for i, id := range ids {
		p.g.Colours.Read(&p.sets[i], int(id-1))
	}
}

// Leaders returns the highest count of the tally that it has not yet returned, and the genomes
// that have it. That set is valid only until the next call. The count is 0 once all are done.
func (p *Part) Leaders() (count int, genomes GenomeSet) {
	switch p.tallied {
	case oneSet:
		count, p.onlyCount = p.onlyCount, 0
		return count, p.only
	case inWord:
		count, p.leaderWord[0].Genomes = p.wordTally.Leaders()
		p.leaders = p.leaderWord[:]
	default:
		count, p.leaders = p.tally.Leaders()
	}
	return count, GenomeSet{latestLeaders}
}

// AppendGenomes appends the genomes of a set in ascending order, by their numbers in the catalog.
func (p *Part) AppendGenomes(dst []uint32, set GenomeSet) []uint32 {
	from := len(dst)
	if set.id == latestLeaders {
		for _, word := range p.leaders {
			dst = succinct.AppendMembers(dst, word.Number, word.Genomes)
		}
	} else if set.id > 0 {
		dst = p.g.Colours.At(int(set.id - 1)).Append(dst)
	}
	p.part.Renumber(dst[from:])
	return dst
}

// A colourTaxon remembers the common ancestor of the genomes of a stored set in a part.
type colourTaxon struct{ part, id, taxon int32 }

// Ancestor returns the lowest common ancestor of the genomes of a set, as a node of the
// catalog's tree. It is taxonomy.None for the empty set.
func (p *Part) Ancestor(set GenomeSet) int {
	common := clade{part: &p.part.Place, first: taxonomy.None, end: taxonomy.None}
	switch set.id {
	case 0:
		return taxonomy.None
	case latestLeaders:
		for i := 0; i < len(p.leaders) && common.first != p.part.Top; i++ {
			common.widenByWord(p.leaders[i].Number, p.leaders[i].Genomes)
		}
		return int(common.first)
	}
	if p.recent == nil {
		p.recent = new([1 << 12]colourTaxon)
	}
	recent := &p.recent[(uint(set.id)+uint(p.part.Number)*67)%uint(len(p.recent))]
	if recent.id != set.id || int(recent.part) != p.part.Number {
		genomes := p.g.Colours.At(int(set.id - 1))
		for number := 0; number < len(genomes.Bitmap) && common.first != p.part.Top; number++ {
			common.widenByWord(number, genomes.Bitmap[number])
		}
		widenByList(&common, genomes.List)
		widenByList(&common, genomes.Short)
		*recent = colourTaxon{int32(p.part.Number), set.id, common.first}
	}
	return int(recent.taxon)
}

// A clade is the nodes [first, end) of a tree in preorder, so first is its root. It can grow
// no further than the ancestor of all the genomes of its part.
type clade struct {
	part       *index.Place
	first, end int32
}

// widen makes the clade hold a genome.
func (c *clade) widen(genome int) {
	if taxon := c.part.Taxa[genome]; taxon < c.first || taxon >= c.end {
		c.first = int32(c.part.Tree.Join(int(c.first), int(taxon)))
		c.end = c.part.Tree.Nodes[c.first].End
	}
}

func (c *clade) widenByWord(number int, genomes uint64) {
	for ; genomes != 0 && c.first != c.part.Top; genomes &= genomes - 1 {
		c.widen(64*number + bits.TrailingZeros64(genomes))
	}
}

func widenByList[M colour.Member](c *clade, genomes []M) {
	for i := 0; i < len(genomes) && c.first != c.part.Top; i++ {
		c.widen(int(genomes[i]))
	}
}
