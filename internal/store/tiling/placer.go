package tiling

import (
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
)

// A Placer does the job of Tiling.PlaceOf for many places in a few genomes. It remembers where each tile
// that it has passed starts, so it walks each stretch of a genome only once. It is not for concurrent use,
// and its zero value is ready.
type Placer struct {
	tiling *Tiling
	starts map[[2]int32]Place // The key is a genome and a tile.
	path   []int
}

// mostRemembered bounds the remembered tiles. It is enough for a few bacterial genomes.
const mostRemembered = 1 << 18

// PlaceOf returns the same as t.PlaceOf.
func (p *Placer) PlaceOf(t *Tiling, genome, tile, offset int) Place {
	if !t.Graph.HasJoints() {
		return t.PlaceOf(genome, tile, offset)
	}
	if p.tiling != t || len(p.starts) > mostRemembered {
		p.tiling, p.starts = t, map[[2]int32]Place{}
	}
	p.path = p.path[:0]
	start, isKnown := p.starts[[2]int32{int32(genome), int32(tile)}]
	for !isKnown {
		next, exists := t.towardsMark(genome, tile)
		if !exists {
			start = t.placeOfMarked(genome, tile, 0)
			break
		}
		p.path, tile = append(p.path, tile), next
		start, isKnown = p.starts[[2]int32{int32(genome), int32(tile)}]
	}
	for i := len(p.path) - 1; i >= 0; i-- {
		start.Offset -= t.tileLength(p.path[i]) - t.jointLength()
		p.starts[[2]int32{int32(genome), int32(p.path[i])}] = start
	}
	return Place{start.Run, start.Offset + offset}
}

// Across yields the place of each occurrence of a match that crosses a joint in one of some
// genomes. The match is of a string of the given length.
func (p *Placer) Across(t *Tiling, m Match, length int, among colour.Words) iter.Seq[Place] {
	return func(yield func(Place) bool) {
		for _, crossers := range m.Across {
			for genome := range slices.Clone(crossers.Genomes).Keep(among).Each {
				tile, _ := t.from(genome, crossers.Joint)
				if !yield(p.PlaceOf(t, genome, tile, crossers.Bases-length)) {
					return
				}
			}
		}
	}
}
