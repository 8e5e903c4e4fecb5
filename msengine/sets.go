package msengine

import (
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A GenomeSet stands for some genomes of a part, until that part turns to another batch. Equal
// values are the same genomes, but the same genomes may have several. The zero value is empty.
type GenomeSet struct {
	// A positive id is 1 more than the number of a stored colour. The sets of matches that cross joints
	// are computed for the batch, and their ids count down from firstComputed.
	id int32
}

const (
	// latestLeaders is the set that a tally gave last.
	latestLeaders = -1
	firstComputed = -2
)

func storedSet(colour int32) GenomeSet { return GenomeSet{colour + 1} }

// A tallier holds a part's buffers for sets of genomes.
type tallier struct {
	members          *index.Members
	ids, weights     []int32
	sets             []colour.Set
	words, inCatalog colour.Words
	bitmap           []uint64 // It is empty between calls.

	tallied    int
	only       GenomeSet
	onlyCount  int
	wordTally  colour.WordTally
	tally      colour.Tally
	leaderWord [1]colour.Word

	recent *[1 << 12]colourTaxon
}

// Prefetch starts to load some sets, which should be used before a few hundred more are.
func (p *Part) Prefetch(sets []GenomeSet) {
	if p.MayExpand {
		p.g.Colours.ExpandIfBusy(len(sets), p.part.File.Size())
	}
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
		p.tallied, p.only, p.onlyCount = oneSet, sets[0], int(total)*succinct.Bit(sets[0].id != 0)
	case p.g.Genomes <= 64:
		p.tallied = inWord
		p.wordTally.Reset(int(total))
		for i, set := range sets {
			if set.id > 0 {
				p.wordTally.Add(p.g.Colours.Word(int(set.id-1)), weights[i])
			} else if set.id != 0 {
				p.wordTally.Add(p.computed.bitmapOf(set)[0], weights[i])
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

// readDistinct reads each distinct set into p.sets, and sums its weights in p.weights. A set that repeats mostly does so soon, so it is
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
	p.ids, p.weights, p.sets = ids, sums, mem.Resize(p.sets, len(ids))
	for i, id := range ids {
		p.read(&p.sets[i], GenomeSet{id})
	}
}

// read finds a set that is stored or computed.
func (p *Part) read(dst *colour.Set, set GenomeSet) {
	if set.id > 0 {
		p.g.Colours.Read(dst, int(set.id-1))
	} else {
		*dst = colour.Set{Bitmap: p.computed.bitmapOf(set)}
	}
}

// wordsOf returns any set, until the next call.
func (p *Part) wordsOf(set GenomeSet) colour.Words {
	switch set.id {
	case 0:
		return nil
	case latestLeaders:
		if p.tallied == inWord {
			return p.leaderWord[:]
		}
		return p.tally.Leaders()
	}
	var genomes colour.Set
	p.read(&genomes, set)
	p.words = genomes.Words(p.words)
	return p.words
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
	default:
		count = p.tally.Next()
	}
	return count, GenomeSet{latestLeaders}
}

// AppendGenomes appends the genomes of a set in ascending order, by their numbers in the catalog.
func (p *Part) AppendGenomes(dst []uint32, set GenomeSet) []uint32 {
	dst, _ = p.AppendNamed(dst, set, index.AllNames)
	return dst
}

// AppendNamed is AppendGenomes for those that a limit allows. It returns how many others there are.
func (p *Part) AppendNamed(dst []uint32, set GenomeSet, limit index.NameLimit) (_ []uint32, unlisted int) {
	return p.members.AppendGenomes(dst, p.wordsOf(set), limit, p.bitmap)
}

// A colourTaxon remembers the common ancestor of the genomes of a stored set in a part.
type colourTaxon struct{ part, id, taxon int32 }

// Ancestor returns the lowest common ancestor of the genomes of a set, as a node of the
// catalog's tree. It is taxonomy.None for the empty set.
func (p *Part) Ancestor(set GenomeSet) int {
	if set.id <= 0 {
		return p.members.Ancestor(p.wordsOf(set))
	}
	if p.recent == nil {
		p.recent = new([1 << 12]colourTaxon)
	}
	recent := &p.recent[(uint(set.id)+uint(p.part.Number)*67)%uint(len(p.recent))]
	if recent.id != set.id || int(recent.part) != p.part.Number {
		*recent = colourTaxon{int32(p.part.Number), set.id, int32(p.members.Ancestor(p.wordsOf(set)))}
	}
	return int(recent.taxon)
}

// A Grouping names the groups, such as species, of the sets of one part. It outlasts a batch.
type Grouping = index.Grouping

// Grouping returns the grouping of the part, given the group of each genome in the catalog.
func (p *Part) Grouping(groupOf []int32) *Grouping { return p.members.Grouping(groupOf) }

// AppendGroups appends the groups of the genomes of a set, in no order, and perhaps repeatedly.
func (p *Part) AppendGroups(dst []int32, set GenomeSet, grouping *Grouping) []int32 {
	words := p.wordsOf(set)
	if grouping.IsOne {
		words = words[:min(len(words), 1)]
	}
	return grouping.Append(dst, words)
}
