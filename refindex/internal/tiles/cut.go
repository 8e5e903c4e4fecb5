package tiles

import (
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"sync"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// none stands for a tile that is not known yet, and for the seed at an end that is no joint.
const none = -1

// A span is one occurrence of a tile in a genome.
type span struct {
	dna.Run
	// seeds has the oriented seeds with which it starts and ends, or none at an end that is no joint.
	seeds  [2]int32
	digest uint64
	tile   int32 // It is the number of the oriented tile, or none.
	// These say that it is the first, or the last, span of its ACGT run.
	isFirst, isLast bool
}

// A tile is stored once, in the orientation in which it first occurred.
type tile struct {
	dna.Run // It is in the cutter's text.
	seeds   [2]int32
	holders genomeList
}

func (t *tile) hasJoint() bool { return t.seeds != [2]int32{none, none} }

// A genomeList is genomes in ascending order, as ranges.
type genomeList struct {
	count int32
	// The last range is [from, to). earlier has two varints for each range before it: its length, and the
	// gap up to the next. The list starts with the empty range at 0.
	from, to int32
	earlier  []byte
}

func (l *genomeList) add(genome int32) {
	if genome != l.to {
		l.earlier = binary.AppendUvarint(binary.AppendUvarint(l.earlier, uint64(l.to-l.from)), uint64(genome-l.to))
		l.from = genome
	}
	l.to = genome + 1
	l.count++
}

// ranges yields the bounds [from, to) of each range. The first may be empty.
func (l *genomeList) ranges() iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for rest, from := l.earlier, 0; len(rest) > 0; {
			length, n := binary.Uvarint(rest)
			gap, m := binary.Uvarint(rest[n:])
			if !yield(from, from+int(length)) {
				return
			}
			rest, from = rest[n+m:], from+int(length+gap)
		}
		yield(int(l.from), int(l.to))
	}
}

// A cutter holds the tiles of the genomes so far.
type cutter struct {
	*tiling.Seeds
	text      growingText
	tiles     []tile
	byDigest  map[uint64]int32 // A tile whose digest is taken has the next free key.
	repeaters []genomeList     // For each seed, these are the genomes that have it more than once.
	listBytes int

	// These become the arrays of the same names in tiling.Tiling.
	firstRuns, firstMarks  []int
	markTiles, markOffsets []uint32

	counters sync.Pool // Each is a *[]uint8 with a counter for every seed, and is all zeros while in the pool.
}

// Cut cuts genomes at the given seeds, and returns their distinct tiles. watch is as for ChooseSeeds.
func Cut(genomes Genomes, seeds *tiling.Seeds, watch func(genomes, bytes int) error) (*Result, error) {
	c := newCutter(seeds)
	if err := each(genomes, c.findSpans, func(j *job[span]) error { return c.addGenome(j, watch) }); err != nil {
		return nil, err
	}
	return c.result(len(genomes.Bases)), nil
}

func newCutter(seeds *tiling.Seeds) *cutter {
	seeds.Seal()
	c := &cutter{Seeds: seeds, byDigest: map[uint64]int32{}, repeaters: make([]genomeList, seeds.Len()), firstRuns: []int{0}, firstMarks: []int{0}}
	c.counters.New = func() any { return new(make([]uint8, seeds.Len())) }
	return c
}

// bytes estimates the cutter's memory, including the spare capacity of its growing arrays.
func (c *cutter) bytes() int {
	return 3*len(c.text.bases) + 160*len(c.tiles) + 2*c.listBytes + 100*c.Len() + 24*len(c.markTiles)
}

// findSpans cuts a genome into spans, and looks up each among the known tiles. It leaves in j.hits one hit
// for each seed that the genome has more than once, with the seed's oriented number as its key.
func (c *cutter) findSpans(j *job[span]) {
	counters := c.counters.Get().(*[]uint8)
	defer c.counters.Put(counters)
	counts := *counters
	for _, run := range j.text.Runs {
		j.hits = c.Find(j.hits, j.text.Bases, run)
	}
	hits := j.hits
	for _, h := range hits {
		counts[h.Key>>1] = min(counts[h.Key>>1]+1, 2)
	}
	rest := hits
	for _, run := range j.text.Runs {
		first := len(j.found)
		next := span{Run: run, seeds: [2]int32{none, none}}
		for ; len(rest) > 0 && rest[0].At < run.End; rest = rest[1:] {
			// A run that is only a seed has no K-mer, and so is left whole.
			if h := rest[0]; counts[h.Key>>1] == 1 && run.End-run.Start > c.Length {
				next.End, next.seeds[1] = h.At+c.Length, int32(h.Key)
				if h.At > run.Start {
					j.found = append(j.found, next)
				}
				next = span{Run: dna.Run{Start: h.At, End: run.End}, seeds: [2]int32{int32(h.Key), none}}
			}
		}
		if next.End-next.Start > c.Length || len(j.found) == first {
			j.found = append(j.found, next)
		}
		j.found[first].isFirst, j.found[len(j.found)-1].isLast = true, true
	}
	j.hits = j.hits[:0]
	for _, h := range hits {
		if counts[h.Key>>1] > 1 {
			j.hits = append(j.hits, h)
		}
		counts[h.Key>>1] = 0
	}
	for i := range j.found {
		c.identify(j.text.Duplex(), &j.found[i])
	}
}

// identify sets a span's digest, and its tile if that is known. A span without a joint is always a new tile.
func (c *cutter) identify(text dna.Duplex, s *span) {
	if s.tile = none; s.seeds != [2]int32{none, none} {
		s.digest = digest(text, s.Run)
		c.lookUp(text, s)
	}
}

// opposite returns a seed as the other strand has it.
func opposite(seed int32) int32 { return max(seed^1, none) }

// lookUp sets the tile of a span that has a joint, if the tile is known in either orientation. If it is not,
// lookUp leaves the span's digest at a free key of byDigest, for addTile to use.
func (c *cutter) lookUp(text dna.Duplex, s *span) {
	n := s.End - s.Start
	for ; ; s.digest++ {
		number, isTaken := c.byDigest[s.digest]
		if !isTaken {
			return
		}
		t := &c.tiles[number]
		start, oriented := s.Start, 2*number
		if t.seeds != s.seeds {
			start, oriented = text.Opposite(s.Start, n), oriented+1
		}
		hasSeeds := t.seeds == s.seeds || t.seeds == [2]int32{opposite(s.seeds[1]), opposite(s.seeds[0])}
		if hasSeeds && t.End-t.Start == n && dna.CommonPrefix(text.Bases, start, c.text.bases, t.Start, n) == n {
			s.tile = oriented
			return
		}
	}
}

// addGenome records the tiles, the marks and the repeated seeds of the next genome, and then calls watch.
func (c *cutter) addGenome(j *job[span], watch func(genomes, bytes int) error) error {
	if len(c.tiles)+len(j.found) > math.MaxInt32/2 {
		return errors.New("the genomes have more than 2^30 tiles: split them into shards")
	}
	for _, repeated := range j.hits {
		c.addTo(&c.repeaters[repeated.Key>>1], j.genome)
	}
	runStart, followsNew := 0, false
	for i := range j.found {
		s := &j.found[i]
		if s.isFirst {
			runStart, followsNew = s.Start, false
		}
		if s.tile == none && s.seeds != [2]int32{none, none} {
			c.lookUp(j.text.Duplex(), s) // Another genome of the batch may have brought it.
		}
		isNew := s.tile == none
		if isNew {
			c.addTile(j.text.Bases, s, followsNew)
		}
		followsNew = isNew
		c.addTo(&c.tiles[s.tile/2].holders, j.genome)
		if s.isFirst || s.isLast || tiling.IsMilestone(int(s.tile)) {
			c.markTiles, c.markOffsets = append(c.markTiles, uint32(s.tile)), append(c.markOffsets, uint32(s.Start-runStart))
		}
		if s.isLast {
			c.firstMarks = append(c.firstMarks, len(c.markTiles))
		}
	}
	c.firstRuns = append(c.firstRuns, len(c.firstMarks)-1)
	return watch(j.genome+1, c.bytes())
}

func (c *cutter) addTo(list *genomeList, genome int) {
	before := len(list.earlier)
	list.add(int32(genome))
	c.listBytes += len(list.earlier) - before
}

// addTile stores a span as a new tile. A tile without a joint is never shared, since one genome may have it
// twice, which a set of holders cannot record. If the span directly follows the last new tile, the two
// overlap in the text by their joint's bases, so that a genome's K-mers stay side by side there.
func (c *cutter) addTile(bases dna.Packed, s *span, followsNew bool) {
	shared := 0
	if followsNew {
		shared = c.Length
	}
	t := tile{Run: c.text.add(bases, dna.Run{Start: s.Start + shared, End: s.End}), seeds: s.seeds}
	t.Start -= shared
	if t.hasJoint() {
		c.byDigest[s.digest] = int32(len(c.tiles))
	}
	s.tile = int32(2 * len(c.tiles))
	c.tiles = append(c.tiles, t)
}
