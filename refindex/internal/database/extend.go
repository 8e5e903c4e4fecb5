package database

// This file extends a part of many relatives by a few more. Only the new genomes go through the
// sequence cache and are cut into tiles. The tiles and the contig table of the others are taken
// from the old part, which is called the base. The graph is then built anew from all the tiles.

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"path/filepath"
	"slices"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/indexfile"
	"github.com/dawgma/dawgma/refindex/internal/budget"
	"github.com/dawgma/dawgma/refindex/internal/tiles"
)

// planExtension returns the plan of an old part with some new genomes added. isSuitable is false
// if they should all be planned and cut afresh instead.
func (p *planner) planExtension(u *update, stored index.StoredPart, base *index.Part, added []ContigRange) (part PlannedPart, isSuitable bool, err error) {
	part = PlannedPart{Base: &stored.StoredFile}
	for _, portion := range stored.Portions {
		portion.Genome = u.numbers[portion.Genome]
		part.ContigRanges = append(part.ContigRanges, ContigRange{Portion: portion})
	}
	genomes, symbols := part.Genomes(), part.symbols()
	part.ContigRanges = append(part.ContigRanges, added...)
	if stored.Split != 0 || sizeClass(genomes) != sizeClass(part.Genomes()) || sizeClass(symbols) != sizeClass(part.symbols()) {
		return part, false, nil
	}
	err = base.Visit(func(loaded *index.Part) (err error) {
		g := loaded.Graph
		if !g.HasJoints() {
			return nil
		}
		// An extension cannot be halved if it outgrows the memory, so the estimate has a quarter to spare.
		old := budget.Pruned(g.Dictionary.Kmers, g.Letters, g.Nodes, g.Mirror) + budget.Runs(g.RunLengths.Len(), part.Genomes())
		if part.Memory = (old + memoryPerBase*part.Bases()) * 5 / 4; part.Memory <= min(mostPartMemory, p.MaxMemory) {
			source := sequenceCache{p.sequenceCache.file}.genomesOf(p.ctx, slices.Collect(slices.Chunk(added, 1)))
			isSuitable, err = tiles.SeedsServe(loaded.Tiling, source)
		}
		return err
	})
	return part, isSuitable, err
}

// sizeClass rounds a size down to its three leading bits, so there are four classes for each
// doubling. Seeds suit the genomes that they were chosen for, and new variants make the tiles
// between them costlier. So a part that grows into another class is built afresh, however small
// the steps were by which it got there.
func sizeClass(size int) int {
	dropped := max(bits.Len(uint(size))-3, 0)
	return size >> dropped << dropped
}

// withBase calls use with the base of a part mapped. Only an update has bases, and its plan is in
// the work folder of the database that it changes.
func (p *Plan) withBase(part PlannedPart, use func(*index.Part) error) error {
	path := filepath.Join(filepath.Dir(p.dir), part.Base.Name)
	base, err := index.OpenPart(path)
	if err != nil {
		return err
	}
	if base.Checksum != part.Base.Checksum {
		return errors.Join(fmt.Errorf("%s: %w: this file belongs to another database", path, indexfile.ErrDamaged), base.Close())
	}
	return errors.Join(use(base), base.Close())
}

// extendOrder makes an order take the old genomes of a part from its base.
func (p *Plan) extendOrder(order *Order, part PlannedPart, load func(Sink, *baseContigs) error) {
	var places []int
	for g, contigRanges := range byGenome(part.inOrder()) {
		if contigRanges[0].isInBase() {
			places = append(places, g)
		}
	}
	order.Load = func(sink Sink) error {
		return p.withBase(part, func(base *index.Part) error { return load(sink, &baseContigs{Part: base}) })
	}
	order.Extend = func(watch func(genomes, bytes int) error) (result *tiles.Result, err error) {
		err = p.withBase(part, func(base *index.Part) (err error) {
			result, err = tiles.Extend(base.Tiling, places, order.Genomes, watch)
			return err
		})
		return result, err
	}
}

// baseContigs reads the contigs of a base in order.
type baseContigs struct {
	*index.Part
	next int
}

// eachPiece calls visit for the contigs of the next contig range. Their sequences have a length
// and gaps, but no bases.
func (b *baseContigs) eachPiece(contigRange ContigRange, visit func(piece) error) (err error) {
	for end := b.next + contigRange.Contigs; b.next < end; b.next++ {
		err = cmp.Or(err, visit(piece{name: b.Contigs.Name(b.next), seq: outline(&b.Contigs, b.next)}))
	}
	return err
}

// outline returns a contig without its bases. A stored gap has only a start: it ends where the
// next gap or run starts, or else with the contig.
func outline(c *index.Contigs, contig int) *dna.Sequence {
	seq := &dna.Sequence{Length: c.Lengths.At(contig)}
	run, endRun := c.FirstRuns.Span(contig)
	for gap, endGap := c.FirstGaps.Span(contig); gap < endGap; gap++ {
		start, end := c.GapOffsets.At(gap), seq.Length
		for run < endRun && c.RunOffsets.At(run) < start {
			run++
		}
		if run < endRun {
			end = c.RunOffsets.At(run)
		}
		if gap+1 < endGap {
			end = min(end, c.GapOffsets.At(gap+1))
		}
		seq.Gaps = append(seq.Gaps, dna.Gap{Start: uint32(start), End: uint32(end), Letter: c.GapLetters[gap]})
	}
	return seq
}
