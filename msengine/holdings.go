package msengine

import (
	"slices"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/colour"
)

// A Holding says that some genomes hold an item, such as a hit or a probe. Unlike a GenomeSet, it
// outlasts its part and its batch.
type Holding struct {
	// Genomes has a bit for each of the catalog's 64 from 64 × Word on.
	Genomes uint64
	Word    int32
	Item    int32
	Weight  int32
}

// AppendHoldings appends the holdings of the genomes of a set. Each gets the Item and the Weight of pattern.
func (p *Part) AppendHoldings(dst []Holding, set GenomeSet, pattern Holding) []Holding {
	if set == (GenomeSet{}) {
		return dst
	}
	p.inCatalog = p.members.InCatalog(p.inCatalog, p.wordsOf(set))
	for _, word := range p.inCatalog {
		pattern.Word, pattern.Genomes = int32(word.Number), word.Genomes
		dst = append(dst, pattern)
	}
	return dst
}

// AppendHoldingsOf is AppendHoldings for a list of genomes in order.
func AppendHoldingsOf(dst []Holding, genomes []uint32, pattern Holding) []Holding {
	for len(genomes) > 0 {
		pattern.Word, pattern.Genomes = int32(genomes[0]/64), 0
		for ; len(genomes) > 0 && int32(genomes[0]/64) == pattern.Word; genomes = genomes[1:] {
			pattern.Genomes |= 1 << (genomes[0] % 64)
		}
		dst = append(dst, pattern)
	}
	return dst
}

// A HoldingTally is the tally of a Part for holdings from several. A genome counts once for an
// item, however many holdings give it that. It holds the buffers of one goroutine.
type HoldingTally struct {
	members *index.Members
	// Only the words that have a holding are counted. numbers has those in order, and places
	// undoes that, counting from 1.
	numbers, places []int32

	bitmaps []uint64 // These are by item.
	sets    []colour.Set
	weights []int32
	tally   colour.Tally
	leaders colour.Words
}

// Count starts a tally of the genomes of a catalog, which must always be the same.
func (t *HoldingTally) Count(catalog *index.Catalog, holdings []Holding) {
	if t.members == nil {
		t.members, t.places = catalog.Members(), make([]int32, colour.BitmapWords(len(catalog.Genomes)))
	}
	for _, number := range t.numbers {
		t.places[number] = 0
	}
	t.numbers = t.numbers[:0]
	items := 0
	for _, h := range holdings {
		if items = max(items, int(h.Item)+1); t.places[h.Word] == 0 {
			t.places[h.Word], t.numbers = 1, append(t.numbers, h.Word)
		}
	}
	slices.Sort(t.numbers)
	for place, number := range t.numbers {
		t.places[number] = int32(place + 1)
	}
	width := len(t.numbers)
	t.bitmaps, t.weights = append(t.bitmaps[:0], make([]uint64, items*width)...), append(t.weights[:0], make([]int32, items)...)
	for _, h := range holdings {
		t.bitmaps[int(h.Item)*width+int(t.places[h.Word])-1] |= h.Genomes
		t.weights[h.Item] = h.Weight
	}
	t.sets = t.sets[:0]
	for bitmap := range slices.Chunk(t.bitmaps, width) {
		t.sets = append(t.sets, colour.Set{Bitmap: bitmap})
	}
	t.tally.Count(64*width, t.sets, t.weights)
}

// Leaders is as for a Part.
func (t *HoldingTally) Leaders() (count int, genomes GenomeSet) {
	count, t.leaders = t.tally.Next(), append(t.leaders[:0], t.tally.Leaders()...)
	for i := range t.leaders {
		t.leaders[i].Number = int(t.numbers[t.leaders[i].Number])
	}
	return count, GenomeSet{latestLeaders}
}

// Ancestor is as for a Part, but only for the latest leaders.
func (t *HoldingTally) Ancestor(GenomeSet) int { return t.members.Ancestor(t.leaders) }

// AppendNamed is as for a Part, but only for the latest leaders.
func (t *HoldingTally) AppendNamed(dst []uint32, _ GenomeSet, limit index.NameLimit) (_ []uint32, unlisted int) {
	return t.members.AppendGenomes(dst, t.leaders, limit, nil)
}

// AppendGroups is as for a Part, but only for the latest leaders and a grouping of the whole catalog.
func (t *HoldingTally) AppendGroups(dst []int32, _ GenomeSet, grouping *Grouping) []int32 {
	return grouping.Append(dst, t.leaders)
}
