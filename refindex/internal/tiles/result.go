package tiles

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/store/tiling"
	"github.com/dawgma/dawgma/refindex/internal/compile"
)

// A Result has the tiles as the input of package compile, and their Tiling. The caller sets Tiling.Graph
// once it has compiled that input.
type Result struct {
	Input  compile.Input
	Tiling tiling.Tiling
}

// result packs the tiles and their sets of holders. If no genome was cut, each tile is a whole ACGT run, and
// the graph gets no joints.
func (c *cutter) result(genomes int) *Result {
	var text dna.Strands
	text.Reserve(c.text.length, 1)
	text.AddSequence(&dna.Sequence{Bases: c.text.bases[:(c.text.length+3)/4], Length: c.text.length})
	text.Seal()
	c.text, c.byDigest = growingText{}, nil
	r := &Result{Input: compile.Input{Text: text.Bases, Mirror: text.Mirror(0), Genomes: genomes}}
	in, t := &r.Input, &r.Tiling
	var seeds []int32
	in.Exits, seeds = c.numberJoints()
	order := c.order(genomes, seeds != nil)
	numbers := make([]uint32, genomes)
	for number, genome := range order {
		numbers[genome] = uint32(number)
	}
	in.Colours = colour.NewInterner(genomes)
	sets := setMaker{numbers: numbers, bitmap: make([]uint64, succinct.BitmapWords(genomes))}
	for i := range c.tiles {
		tile := &c.tiles[i]
		holders := numbers[tile.holders.from]
		if tile.hasJoint() {
			holders = uint32(genomes) + in.Colours.Intern(sets.wordsOf(&tile.holders))
		}
		tile.holders.earlier = nil
		in.ACGTRuns = append(in.ACGTRuns, tile.Run, text.Opposite(tile.Run))
		in.RunGenomes = append(in.RunGenomes, holders, holders)
		in.Copies = append(in.Copies, uint32(tile.holders.count))
	}
	for _, seed := range seeds {
		repeaters := uint32(0)
		if list := &c.repeaters[seed]; list.count > 0 {
			repeaters = 1 + in.Colours.Intern(sets.wordsOf(list))
		}
		in.Repeaters = append(in.Repeaters, repeaters)
	}
	t.Ranks, t.Genomes, t.Exits = succinct.IntsOf(order), succinct.IntsOf(numbers), succinct.IntsOf(in.Exits)
	packLeaving(t, in)
	c.packMarks(t)
	return r
}

// numberJoints numbers the seeds at which some genome is cut, as they first occur. It returns
// tiling.Tiling.Exits, and the seed of each joint.
func (c *cutter) numberJoints() (exits []uint32, seeds []int32) {
	joints := slices.Repeat([]int32{none}, c.Len())
	for i := range c.tiles {
		for _, seed := range [...]int32{c.tiles[i].seeds[1], opposite(c.tiles[i].seeds[0])} {
			exit := int32(none)
			if seed != none {
				if joints[seed/2] == none {
					joints[seed/2], seeds = int32(len(seeds)), append(seeds, seed/2)
				}
				exit = 2*joints[seed/2] + seed%2
			}
			exits = append(exits, uint32(exit+1))
		}
	}
	return exits, seeds
}

// A setMaker turns lists of genomes into sets of their new numbers.
type setMaker struct {
	numbers []uint32
	bitmap  []uint64 // It is empty between calls.
	words   colour.Words
	members []uint32
}

// wordsOf returns the set of a list's genomes, which is valid until the next call. It goes through either
// the members or the other genomes, whichever are fewer.
func (m *setMaker) wordsOf(list *genomeList) colour.Words {
	isMajority, last := 2*int(list.count) > len(m.numbers), 0
	m.members = m.members[:0]
	for from, to := range list.ranges() {
		if isMajority {
			m.members = append(m.members, m.numbers[last:from]...)
		} else {
			m.members = append(m.members, m.numbers[from:to]...)
		}
		last = to
	}
	if isMajority {
		m.members = append(m.members, m.numbers[last:]...)
		succinct.Bitmap(m.bitmap).Flip(0, len(m.numbers))
	} else if len(m.members) < len(m.bitmap)/8 {
		slices.Sort(m.members)
		m.words = m.words[:0]
		for _, member := range m.members {
			m.words = m.words.With(int(member))
		}
		return m.words
	}
	for _, member := range m.members {
		m.bitmap[member/64] ^= 1 << (member % 64)
	}
	m.words = colour.WordsOf(m.words, m.bitmap)
	clear(m.bitmap)
	return m.words
}

// packLeaving lists the tiles that start with each joint. A tile starts with the opposite of the
// joint with which its reverse complement ends.
func packLeaving(t *tiling.Tiling, in *compile.Input) {
	entrance := func(tile uint32) uint32 { return (in.Exits[tile^1] - 1) ^ 1 }
	var leaving []uint32
	firsts := make([]int, 2*len(in.Repeaters)+1)
	for tile := range uint32(len(in.Exits)) {
		if in.Exits[tile^1] != 0 {
			leaving = append(leaving, tile)
			firsts[entrance(tile)+1]++
		}
	}
	slices.SortFunc(leaving, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(entrance(a), entrance(b)), cmp.Compare(in.Copies[b/2], in.Copies[a/2]), cmp.Compare(a, b))
	})
	for joint := 1; joint < len(firsts); joint++ {
		firsts[joint] += firsts[joint-1]
	}
	t.FirstLeaving, t.Leaving = succinct.IntsOf(firsts), succinct.IntsOf(leaving)
}

func (c *cutter) packMarks(t *tiling.Tiling) {
	byTile := make([]uint32, len(c.markTiles))
	for genome := range len(c.firstRuns) - 1 {
		from, to := c.firstMarks[c.firstRuns[genome]], c.firstMarks[c.firstRuns[genome+1]]
		marks, tiles := byTile[from:to], c.markTiles[from:to]
		for i := range marks {
			marks[i] = uint32(i)
		}
		slices.SortFunc(marks, func(a, b uint32) int { return cmp.Compare(tiles[a], tiles[b]) })
	}
	t.FirstRuns, t.FirstMarks = succinct.IntsOf(c.firstRuns), succinct.IntsOf(c.firstMarks)
	t.MarkTiles, t.MarkOffsets, t.MarksByTile = succinct.IntsOf(c.markTiles), succinct.IntsOf(c.markOffsets), succinct.IntsOf(byTile)
}
