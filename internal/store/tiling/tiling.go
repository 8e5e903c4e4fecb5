// Package tiling finds strings in genomes of which a graph holds only the distinct tiles.
//
// Among relatives, almost any stretch from one variant to another is a maximal repeat, so a CDAWG
// of whole genomes grows with the pairs of variants. Tiles keep only the pairs that lie close together.
//
// Some (K−1)-mers are seeds. A genome is cut at each seed that it has exactly once, counting both
// strands of all its contigs, and that place is a joint. The stretches between joints are tiles,
// and both neighbours keep the joint's bases, so each K-mer lies in one tile.
//
//	genome 1    ....[Y1]....a....[Y2]....c....[Y3]....
//	genome 2    ....[Y1]....b....[Y2]....c....[Y3]....
//	genome 3    ....[Y1]....a....[Y2]....d....[Y3]....
//	tiles           [Y1]a[Y2] {1,3}     [Y2]c[Y3] {1,2}
//	                [Y1]b[Y2] {2}       [Y2]d[Y3] {3}
//
// If a genome has XY and YZ, and has Y only once, then it has XYZ. So the genomes of a string that
// crosses joints are the intersection of the colours of its pieces, and each of them has it once.
// A genome that repeats a seed is not cut there, and the graph holds its bases across the seed.
//
// crossing.go follows a descent across joints, and is the place to start. sweep.go finds all the
// matches of a read that cross any. This file follows a genome from tile to tile, which gives
// its positions and, in reader.go, its text. list.go lists a string's occurrences in order.
package tiling

import (
	"sort"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A Tiling says how the ACGT runs of some genomes are made of a graph's tiles. If the graph has no
// joints, each run is the tile of the same number, and there are no arrays.
//
// Runs, tiles and joints are oriented: number 2i+1 is the reverse complement of number 2i. Runs are
// in order of their genome's name. Colours may number the genomes in another order, in which
// relatives are neighbours, and "genome" here means that number.
type Tiling struct {
	Graph *graph.Graph

	// Ranks has each genome's rank, which is its place in order of name. Genomes is the inverse: it has the
	// genome of each rank.
	Ranks, Genomes succinct.Ints

	// Exits has, for each tile, 1 more than the joint that it ends with, or 0. Leaving lists, for each
	// joint, the tiles that start with it, the commonest first, and FirstLeaving has where each list starts.
	// A genome holds at most one tile of each list, so the order of a genome's tiles need not be stored.
	Exits, FirstLeaving, Leaving succinct.Ints

	// A mark records the offset of a tile in a forward run. The first and the last tile of each run have
	// one, and so has each tile for which IsMilestone holds. FirstRuns has the first forward run of each
	// rank, and FirstMarks the first mark of each forward run.
	FirstRuns, FirstMarks  succinct.Ints
	MarkTiles, MarkOffsets succinct.Ints
	// MarksByTile lists each genome's marks again, in order of tile, for a binary search. Each is numbered
	// from the genome's first mark.
	MarksByTile succinct.Ints
}

// IsMilestone reports whether a tile has a mark in every genome that has it. Tiles are numbered
// as they first occur, so a genome passes one at about every 256th joint.
func IsMilestone(tile int) bool { return tile/2%256 == 0 }

// Arrays calls visit with each stored array. Their names are part of the index file.
func (t *Tiling) Arrays(visit func(name string, array *[]byte)) {
	if !t.Graph.HasJoints() {
		return
	}
	visit("tiles.ranks", (*[]byte)(&t.Ranks))
	visit("tiles.genomes", (*[]byte)(&t.Genomes))
	visit("tiles.exits", (*[]byte)(&t.Exits))
	visit("tiles.first_leaving", (*[]byte)(&t.FirstLeaving))
	visit("tiles.leaving", (*[]byte)(&t.Leaving))
	visit("marks.first_runs", (*[]byte)(&t.FirstRuns))
	visit("marks.first", (*[]byte)(&t.FirstMarks))
	visit("marks.tiles", (*[]byte)(&t.MarkTiles))
	visit("marks.offsets", (*[]byte)(&t.MarkOffsets))
	visit("marks.by_tile", (*[]byte)(&t.MarksByTile))
}

// jointLength returns the number of bases that neighbouring tiles share.
func (t *Tiling) jointLength() int { return t.Graph.Dictionary.K - 1 }

func (t *Tiling) tileLength(tile int) int { return t.Graph.RunLengths.At(tile) }

// listOf returns which of some consecutive lists holds an item, given where each list starts.
func listOf(bounds succinct.Ints, item int) int {
	return sort.Search(bounds.Len()-1, func(list int) bool { return bounds.At(list+1) > item })
}

// RankOf returns the place of a run's genome in order of name.
func (t *Tiling) RankOf(run int) int {
	if !t.Graph.HasJoints() {
		return t.Graph.RunGenomes.At(run)
	}
	return listOf(t.FirstRuns, run/2)
}

// RunLength returns the number of bases in a run.
func (t *Tiling) RunLength(run int) int {
	if !t.Graph.HasJoints() {
		return t.tileLength(run)
	}
	last := t.FirstMarks.At(run/2+1) - 1
	return t.MarkOffsets.At(last) + t.tileLength(t.MarkTiles.At(last))
}

// LastJoint returns the joint with which a run ends, or -1 if it ends with none.
func (t *Tiling) LastJoint(run int) int {
	first, end := t.FirstMarks.Span(run / 2)
	if run%2 == 0 {
		return t.Exits.At(t.MarkTiles.At(end-1)) - 1
	}
	return t.Exits.At(t.MarkTiles.At(first)^1) - 1
}

// from returns the tile by which a genome leaves a joint, if it does.
func (t *Tiling) from(genome, joint int) (tile int, exists bool) {
	for i, end := t.FirstLeaving.Span(joint); i < end; i++ {
		tile = t.Leaving.At(i)
		colour, _ := t.Graph.Holders(tile)
		if holders := t.Graph.Colours.At(colour); holders.Has(genome) {
			return tile, true
		}
	}
	return 0, false
}

// next returns the tile that follows one in a genome, if any does.
func (t *Tiling) next(genome, tile int) (next int, exists bool) {
	if exit := t.Exits.At(tile); exit != 0 {
		return t.from(genome, exit-1)
	}
	return 0, false
}

// A Place is a position in an oriented run.
type Place struct{ Run, Offset int }

// PlaceOf converts an offset from the start of one of a genome's tiles to a place in its runs. The offset
// may lie outside the tile. It walks the genome from that tile to the next one that has a mark.
func (t *Tiling) PlaceOf(genome, tile, offset int) Place {
	if !t.Graph.HasJoints() {
		return Place{tile, offset}
	}
	for next, exists := t.towardsMark(genome, tile); exists; next, exists = t.towardsMark(genome, tile) {
		offset -= t.tileLength(tile) - t.jointLength()
		tile = next
	}
	return t.placeOfMarked(genome, tile, offset)
}

// towardsMark is like next, but it also stops at a milestone. So wherever it stops, the tile has a mark.
func (t *Tiling) towardsMark(genome, tile int) (next int, exists bool) {
	if IsMilestone(tile) {
		return 0, false
	}
	return t.next(genome, tile)
}

func (t *Tiling) placeOfMarked(genome, tile, offset int) Place {
	firstRun, endRun := t.FirstRuns.Span(t.Ranks.At(genome))
	first := t.FirstMarks.At(firstRun)
	markAt := func(i int) int { return first + t.MarksByTile.At(first+i) }
	mark := markAt(sort.Search(t.FirstMarks.At(endRun)-first, func(i int) bool { return t.MarkTiles.At(markAt(i))/2 >= tile/2 }))
	run, start := 2*listOf(t.FirstMarks, mark), t.MarkOffsets.At(mark)
	if t.MarkTiles.At(mark) == tile {
		return Place{run, start + offset}
	}
	return Place{run + 1, t.RunLength(run) - start - t.tileLength(tile) + offset}
}
