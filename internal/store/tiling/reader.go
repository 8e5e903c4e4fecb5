package tiling

import (
	"sort"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Reader reads the bases of runs. It is not for concurrent use, and its zero value needs TurnTo.
type Reader struct {
	*Tiling
	labels  graph.Labels
	bases   dna.Strands
	forward dna.Packed
}

// TurnTo makes r read the runs of a tiling.
func (r *Reader) TurnTo(t *Tiling) {
	r.Tiling = t
	r.labels.TurnTo(t.Graph)
}

// Run returns a text that holds n bases of a run from the given offset on, and their position in it. The
// text is valid until the next call.
func (r *Reader) Run(run, from, n int) (bases dna.Packed, at int) {
	if !r.Graph.HasJoints() {
		return r.labels.ACGTRun(run, from, n)
	}
	if len(r.forward) < n/4+1+dna.Padding {
		r.forward = dna.NewPacked(2*n + 4)
	}
	if run%2 == 0 {
		r.copyForward(run, from, n)
		return r.forward, 0
	}
	r.copyForward(run-1, r.RunLength(run)-from-n, n)
	r.bases.Reset()
	r.bases.AddSequence(&dna.Sequence{Bases: r.forward[:n/4+1], Length: n})
	r.bases.Seal()
	return r.bases.Bases, r.bases.Mirror(n)
}

// copyForward copies n bases of a forward run to r.forward. It walks the run's tiles from the last mark at
// or before the first of those bases.
func (r *Reader) copyForward(run, from, n int) {
	genome := r.Genomes.At(r.RankOf(run))
	first, end := r.FirstMarks.Span(run / 2)
	mark := first + sort.Search(end-first-1, func(i int) bool { return r.MarkOffsets.At(first+i+1) > from })
	tile, start := r.MarkTiles.At(mark), r.MarkOffsets.At(mark)
	for done := 0; ; tile, _ = r.next(genome, tile) {
		length := r.tileLength(tile)
		if take := min(start+length-from, n) - done; take > 0 {
			bases, at := r.labels.ACGTRun(tile, from+done-start, take)
			dna.Copy(r.forward, done, bases, at, take)
			done += take
		}
		if done == n {
			return
		}
		start += length - r.jointLength()
	}
}
