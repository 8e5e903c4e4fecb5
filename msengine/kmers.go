package msengine

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/radix"
)

// KmerHolders appends the genomes that hold each of some K-mers, which are packed as by Reads.Window.
// No K-mer crosses a joint, so these sets outlast a batch. k must be at most the part's MinMatch, if it
// is pruned, and long enough for Holders.
func (p *Part) KmerHolders(dst []GenomeSet, kmers []uint64, k int) []GenomeSet {
	const batchKmers = 4096
	q := &p.kmerQuery
	for some := range slices.Chunk(kmers, batchKmers) {
		q.reads.Reset()
		q.spans.Reset()
		for _, kmer := range some {
			var packed [8 + dna.Padding]byte
			binary.LittleEndian.PutUint64(packed[:], kmer)
			q.reads.AddCopy(packed[:], 0, k)
			q.spans.Items = append(q.spans.Items, Match{End: k})
			q.spans.EndList()
		}
		q.held = p.Holders(q.held[:0], &q.reads, &q.spans)
		for i := range q.held {
			dst = append(dst, q.held[i].All)
		}
	}
	return dst
}

// A kmerQuery holds the buffers of this file's methods.
type kmerQuery struct {
	reads Reads
	spans Lists[Match]
	held  []Holders

	totals []int // These are by distinct set.
	steps  [][64 + 1]int
}

// A SetTable has a set from KmerHolders for each of many items, and answers for all of them at once. It
// reads each distinct set once, in the order in which they are stored. It is safe for concurrent use, by
// any Part that is turned to the part that it was made in.
type SetTable struct {
	// ids lists the distinct sets, starting with the empty one. placeOf says where each item's set is in that list.
	ids, placeOf []int32
	// bitmaps has each distinct set as width words, since a stored set takes several cache misses to read.
	// It is nil if width is above widestBitmaps.
	bitmaps []uint64
	width   int
}

// NewSetTable returns the table of some sets.
func (p *Part) NewSetTable(sets []GenomeSet) *SetTable {
	t := &SetTable{ids: []int32{0}, placeOf: make([]int32, len(sets)), width: colour.BitmapWords(p.g.Genomes)}
	order := make([]uint64, len(sets))
	for item, set := range sets {
		order[item] = uint64(set.id)<<32 | uint64(item)
	}
	order, _ = radix.Sort(order, nil, 32, bits.Len(uint(p.g.Colours.Len())))
	for _, entry := range order {
		if id := int32(entry >> 32); id != t.ids[len(t.ids)-1] {
			t.ids = append(t.ids, id)
		}
		t.placeOf[uint32(entry)] = int32(len(t.ids) - 1)
	}
	if t.width <= widestBitmaps {
		t.bitmaps = mem.Make[uint64](len(t.ids) * t.width)
		for place := 1; place < len(t.ids); place++ {
			set, row := p.g.Colours.At(int(t.ids[place]-1)), t.bitmaps[place*t.width:][:t.width]
			copy(row, set.AsBitmap(row))
		}
	}
	return t
}

const widestBitmaps = 16

// among returns those of some genomes that are in a distinct set of a table, in the memory of room.
func (p *Part) among(room colour.Words, t *SetTable, place int, genomes colour.Words) colour.Words {
	if t.bitmaps != nil {
		return genomes.In(room, t.bitmaps[place*t.width:])
	}
	if place == 0 {
		return room[:0]
	}
	var set colour.Set
	p.g.Colours.Read(&set, int(t.ids[place]-1))
	return set.Among(room, genomes)
}

// AddCounts adds to each item's count how many of some genomes hold it.
func (p *Part) AddCounts(counts []int32, t *SetTable, genomes Selection) {
	totals := mem.Resize(p.kmerQuery.totals, len(t.ids))
	for place := range totals {
		p.words = p.among(p.words, t, place, genomes.members)
		totals[place] = p.words.Size()
	}
	for item, place := range t.placeOf {
		counts[item] += int32(totals[place])
	}
	p.kmerQuery.totals = totals
}

// AppendCommon appends those of some genomes that hold two items of a table, unless they are more than limit.
// It returns their number. The rarer item should come first, which is quicker.
func (p *Part) AppendCommon(dst []uint32, t *SetTable, first, second int, genomes Selection, limit int) (_ []uint32, count int) {
	if p.words = p.among(p.words, t, int(t.placeOf[first]), genomes.members); len(p.words) == 0 {
		return dst, 0
	}
	p.inCatalog = p.among(p.inCatalog, t, int(t.placeOf[second]), p.words)
	if count = p.inCatalog.Size(); count <= limit {
		for member := range p.inCatalog.Each {
			dst = append(dst, p.members.Genome(member))
		}
	}
	return dst, count
}

// Weigh calls visit with each of some genomes, and the sum of the weights of the items that it holds.
//
// Relatives have neighbouring numbers, so a set is a few runs of them. A weight is therefore added
// as a step up where a run starts, and a step down where it ends.
func (p *Part) Weigh(t *SetTable, weights []int32, genomes Selection, visit func(genome uint32, sum int)) {
	q, first := &p.kmerQuery, genomes.members[0].Number
	q.totals = mem.Resize(q.totals, len(t.ids))
	clear(q.totals)
	for item, weight := range weights {
		if weight != 0 {
			q.totals[t.placeOf[item]] += int(weight)
		}
	}
	q.steps = mem.Resize(q.steps, genomes.members[len(genomes.members)-1].Number+1-first)
	for _, word := range genomes.members {
		q.steps[word.Number-first] = [64 + 1]int{}
	}
	for place, weight := range q.totals {
		if weight == 0 {
			continue
		}
		p.words = p.among(p.words, t, place, genomes.members)
		for _, word := range p.words {
			steps := &q.steps[word.Number-first]
			starts, lasts := word.Genomes&^(word.Genomes<<1), word.Genomes&^(word.Genomes>>1)
			for ; starts != 0; starts, lasts = starts&(starts-1), lasts&(lasts-1) {
				steps[bits.TrailingZeros64(starts)&63] += weight
				steps[bits.TrailingZeros64(lasts)&63+1] -= weight
			}
		}
	}
	for _, word := range genomes.members {
		sum := 0
		for bit, step := range q.steps[word.Number-first][:64] {
			if sum += step; word.Genomes>>bit&1 != 0 {
				visit(p.members.Genome(64*word.Number+bit), sum)
			}
		}
	}
}
