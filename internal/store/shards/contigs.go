package shards

import (
	"sort"

	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Contigs places a shard's pieces in its sequences. Contigs are numbered in
// order of genome, then of input. Run r of unambiguous bases is piece 2r on
// the forward strand and piece 2r+1 on the reverse one. A gap is a stretch of
// one ambiguous letter.
type Contigs struct {
	FirstContigs succinct.Ints // by genome, and one more
	NameOffsets  succinct.Ints // by contig, and one more
	Names        []byte
	Lengths      succinct.Ints
	FirstRuns    succinct.Ints // by contig, and one more
	RunContigs   succinct.Ints
	RunOffsets   succinct.Ints // in the contig
	FirstGaps    succinct.Ints // by contig, and one more
	GapOffsets   succinct.Ints // in the contig
	GapLetters   []byte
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

// AppendRegion appends the letters of bases [from, to) of a contig.
func (s *Shard) AppendRegion(dst []byte, contig, from, to int) []byte {
	c, labels := &s.Contigs, s.Graph.NewLabels()
	run, gap := lastStart(c.FirstRuns, c.RunOffsets, contig, from), lastStart(c.FirstGaps, c.GapOffsets, contig, from)
	for from < to {
		start, end := to, to
		if run < c.FirstRuns.At(contig+1) {
			start = c.RunOffsets.At(run)
			end = min(start+s.Graph.PieceLengths.At(2*run), to)
		}
		for ; from < min(start, to); from++ {
			if gap+1 < c.FirstGaps.At(contig+1) && c.GapOffsets.At(gap+1) <= from {
				gap++
			}
			dst = append(dst, c.GapLetters[gap])
		}
		if from < end {
			bases, at := labels.Piece(2*run, from-start, end-from)
			dst, from = bases.AppendLetters(dst, at, end-from), end
		}
		run++
	}
	return dst
}
