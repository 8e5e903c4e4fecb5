package index

// Offset returns the position in its genome of a string with the given length and offset in an ACGT run. The position
// is the number of unambiguous bases before the string on the forward strand, over all the genome's contigs.
func (s *Part) Offset(acgtRun, offset, length int) int {
	s.runStartsOnce.Do(s.findRunStarts)
	if acgtRun%2 == 1 {
		offset = s.Tiling.RunLength(acgtRun) - offset - length
	}
	return s.runStarts[acgtRun/2] + offset
}

func (s *Part) findRunStarts() {
	s.runStarts = make([]int, s.Contigs.RunOffsets.Len())
	portion := 0
	s.holdings(func(_ uint32, h Holding) {
		start := 0
		if h.FirstContig > 0 && s.Split == 0 {
			start = s.stored.database.basesBefore(s.stored.Portions[portion])
		}
		portion++
		for contig := h.From; contig < h.To; contig++ {
			if s.Split != 0 {
				start = s.Contigs.Piece(contig).Before
			}
			for run, end := s.Contigs.FirstRuns.Span(contig); run < end; run++ {
				s.runStarts[run] = start
				start += s.Tiling.RunLength(2 * run)
			}
		}
	})
}

// basesBefore counts the unambiguous bases in the earlier portions of the same genome.
func (d *Database) basesBefore(portion Portion) (bases int) {
	for _, part := range d.Parts {
		for _, other := range part.Portions {
			if other.Genome == portion.Genome && other.FirstContig < portion.FirstContig {
				bases += other.Symbols / 2
			}
		}
	}
	return bases
}
