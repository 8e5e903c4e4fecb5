package tiles

// This file adds genomes to a finished tiling. With the same seeds, the old genomes would be cut
// into the same tiles again, so their tiles, holders and marks are copied, and only the new
// genomes are read.

import (
	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// sparsestSeeds is the greatest mean distance in bases between the seeds of a genome that they serve.
const sparsestSeeds = 1000

// SeedsServe reports whether the seeds of a tiling will do for some further genomes. A genome that
// has hardly any of them is stored almost uncut, which is cheap only for fewer than leastHolders genomes.
func SeedsServe(old *tiling.Tiling, added Genomes) (bool, error) {
	seeds, uncut := seedsOf(old), 0
	seeds.Seal()
	err := each(added, func(j *job[struct{}]) {
		for _, run := range j.text.Runs {
			j.hits = seeds.Find(j.hits, j.text.Bases, run)
		}
	}, func(j *job[struct{}]) error {
		if len(j.hits)*sparsestSeeds < added.Bases[j.genome] {
			uncut++
		}
		return nil
	})
	return uncut < leastHolders, err
}

// seedsOf returns the joints of a tiling as seeds with the same numbers.
func seedsOf(t *tiling.Tiling) *tiling.Seeds {
	seeds, labels := tiling.NewSeeds(t.Graph.Dictionary.K), t.Graph.NewLabels()
	for joint := 0; joint < t.Graph.Joints; joint += 2 {
		// Some tile leaves the joint in one direction or the other, and their two lists are adjacent.
		bases, at := labels.ACGTRun(t.Leaving.At(t.FirstLeaving.At(joint)), 0, seeds.Length)
		seeds.AddAt(bases, at)
	}
	return seeds
}

// Extend is Cut for genomes of which some are in an old tiling already, whose joints serve as the
// seeds. places has the numbers of those among all the genomes, in ascending order, and reading
// one of them must add nothing to the text. The old tiling must have joints.
func Extend(old *tiling.Tiling, places []int, genomes Genomes, watch func(genomes, bytes int) error) (*Result, error) {
	c := newCutter(seedsOf(old))
	c.copyTiles(old)
	rank := 0
	err := each(genomes, c.findSpans, func(j *job[span]) error {
		if rank < len(places) && places[rank] == j.genome {
			c.copyMarks(old, rank)
			rank++
		}
		return c.addGenome(j, watch)
	})
	if err != nil {
		return nil, err
	}
	c.addOldGenomes(old, places, len(genomes.Bases))
	return c.result(len(genomes.Bases)), nil
}

// copyTiles gives an empty cutter the tiles of a tiling, without holders. They keep their numbers,
// so the same ones are milestones.
func (c *cutter) copyTiles(old *tiling.Tiling) {
	labels, lastExit := old.Graph.NewLabels(), int32(none)
	var seq dna.Sequence
	var text dna.Strands
	for tile := 0; tile < old.Exits.Len(); tile += 2 {
		n := old.Graph.RunLengths.At(tile)
		bases, at := labels.ACGTRun(tile, 0, n)
		seq.Reset()
		dna.Copy(seq.Grow(n), 0, bases, at, n)
		text.Reset()
		text.AddSequence(&seq)
		text.Seal()
		entrance, exit := opposite(int32(old.Exits.At(tile+1)-1)), int32(old.Exits.At(tile)-1)
		s := span{Run: dna.Run{End: n}, seeds: [2]int32{entrance, exit}}
		c.identify(text.Duplex(), &s)
		c.addTile(text.Bases, &s, entrance != none && entrance == lastExit)
		lastExit = exit
	}
}

// copyMarks appends the marks of all the runs of an old genome.
func (c *cutter) copyMarks(old *tiling.Tiling, rank int) {
	for run, endRun := old.FirstRuns.Span(rank); run < endRun; run++ {
		for mark, end := old.FirstMarks.Span(run); mark < end; mark++ {
			c.markTiles = append(c.markTiles, uint32(old.MarkTiles.At(mark)))
			c.markOffsets = append(c.markOffsets, uint32(old.MarkOffsets.At(mark)))
		}
		c.firstMarks = append(c.firstMarks, len(c.markTiles))
	}
}

// addOldGenomes adds the old genomes to the holders of their tiles and the repeaters of their seeds.
// A list grows only at its end, so each is made anew from the old genomes and the new ones in it.
func (c *cutter) addOldGenomes(old *tiling.Tiling, places []int, genomes int) {
	renumbered := make([]int, len(places)) // The index is a genome's number in the old colours.
	for genome := range renumbered {
		renumbered[genome] = places[old.Ranks.At(genome)]
	}
	bitmap := make([]uint64, succinct.BitmapWords(genomes))
	var set, merged colour.Words
	addSetTo := func(list *genomeList) {
		for from, to := range list.ranges() {
			succinct.Bitmap(bitmap).Flip(from, to)
		}
		for genome := range set.Each {
			bitmap[renumbered[genome]/64] |= 1 << (renumbered[genome] % 64)
		}
		merged, *list = colour.WordsOf(merged, bitmap), genomeList{}
		for genome := range merged.Each {
			list.add(int32(genome))
		}
		clear(bitmap)
	}
	g := old.Graph
	for tile := range old.Exits.Len() / 2 {
		set = g.AllHolders(set, 2*tile)
		addSetTo(&c.tiles[tile].holders)
	}
	for joint := range g.EachJoint {
		if id, areAny := g.Repeaters(joint); areAny && g.JointNumber(joint)%2 == 0 {
			repeaters := g.Colours.At(id)
			set = repeaters.Words(set)
			addSetTo(&c.repeaters[g.JointNumber(joint)/2])
		}
	}
}
