package index

import (
	"sort"

	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// Contigs places a part's ACGT runs in its sequences. Contigs are numbered in
// order of genome, then of input. Runs are numbered here on the forward strand
// alone: run r is the tiling's run 2r, and its reverse complement is run 2r+1. A gap is a stretch of
// one ambiguous letter.
type Contigs struct {
	// FirstContigs has each genome's first contig. Like NameOffsets, FirstRuns and
	// FirstGaps, it has one more value at its end, so that Span gives any range.
	FirstContigs succinct.Ints
	// NameOffsets has where each contig's name starts in Names.
	NameOffsets succinct.Ints
	Names       []byte
	// Lengths has each contig's number of bases, ambiguous ones included.
	Lengths succinct.Ints

	// FirstRuns has each contig's first run. Each run has a contig and an offset in it.
	FirstRuns  succinct.Ints
	RunContigs succinct.Ints
	RunOffsets succinct.Ints

	// FirstGaps has each contig's first gap. Each gap has an offset and a letter.
	FirstGaps  succinct.Ints
	GapOffsets succinct.Ints
	GapLetters []byte

	// These have the fields of each contig's Piece. Only a part of a split species has them.
	PieceContigs, PieceOffsets, PieceBefores, PieceBorders succinct.Ints
}

// Arrays calls visit with each stored array. Their names are part of the index file.
func (c *Contigs) Arrays(visit func(name string, array *[]byte)) {
	visit("contigs.first", (*[]byte)(&c.FirstContigs))
	visit("contigs.name_offsets", (*[]byte)(&c.NameOffsets))
	visit("contigs.names", &c.Names)
	visit("contigs.lengths", (*[]byte)(&c.Lengths))
	visit("contigs.first_runs", (*[]byte)(&c.FirstRuns))
	visit("contigs.run_contigs", (*[]byte)(&c.RunContigs))
	visit("contigs.run_offsets", (*[]byte)(&c.RunOffsets))
	visit("contigs.first_gaps", (*[]byte)(&c.FirstGaps))
	visit("contigs.gap_offsets", (*[]byte)(&c.GapOffsets))
	visit("contigs.gap_letters", &c.GapLetters)
}

// pieceArrays is like Arrays, for the arrays that only a part of a split species has.
func (c *Contigs) pieceArrays(visit func(name string, array *[]byte)) {
	visit(piecesSection, (*[]byte)(&c.PieceContigs))
	visit("contigs.piece_offsets", (*[]byte)(&c.PieceOffsets))
	visit("contigs.piece_befores", (*[]byte)(&c.PieceBefores))
	visit("contigs.piece_borders", (*[]byte)(&c.PieceBorders))
}

// Name returns a contig's name.
func (c *Contigs) Name(contig int) string {
	from, to := c.NameOffsets.Span(contig)
	return string(c.Names[from:to])
}

// lastStart returns the last of a contig's runs or gaps that starts at or
// before offset, or else its first.
func lastStart(firsts, offsets succinct.Ints, contig, offset int) int {
	from, to := firsts.Span(contig)
	return from + max(sort.Search(to-from, func(i int) bool { return offsets.At(from+i) > offset })-1, 0)
}

// AppendRegion appends the letters of the bases [from, to) of a contig. It alternates between the gaps before a run,
// whose letters are in GapLetters, and the run itself, whose bases are in the graph.
func (s *Part) AppendRegion(dst []byte, contig, from, to int) []byte {
	c := &s.Contigs
	var reader tiling.Reader
	reader.TurnTo(s.Tiling)
	run := lastStart(c.FirstRuns, c.RunOffsets, contig, from)
	gap := lastStart(c.FirstGaps, c.GapOffsets, contig, from)
	for from < to {
		// After the last run, only gaps are left.
		start, end := to, to
		if run < c.FirstRuns.At(contig+1) {
			start = c.RunOffsets.At(run)
			end = min(start+s.Tiling.RunLength(2*run), to)
		}
		for ; from < min(start, to); from++ {
			if gap+1 < c.FirstGaps.At(contig+1) && c.GapOffsets.At(gap+1) <= from {
				gap++
			}
			dst = append(dst, c.GapLetters[gap])
		}
		if from < end {
			bases, at := reader.Run(2*run, from-start, end-from)
			dst = bases.AppendLetters(dst, at, end-from)
			from = end
		}
		run++
	}
	return dst
}
