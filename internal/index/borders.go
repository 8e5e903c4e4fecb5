package index

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// An Extent is the bases [Start, End) of a read, which some genomes hold around a border that
// they are cut at. That border starts at a base of the read too.
//
// A part knows how far each genome matches on its own side of a border. A genome has the border
// once, so its extents on the two sides are one match, and a Stitcher joins them.
type Extent struct {
	Start, End, Border int
	Genomes            []uint32 // These are numbers in the catalog, in order.
}

// A border is one at which some genomes of a part end or start.
type border struct {
	joint   graph.Joint // It reads the lesser strand of the seed.
	genomes colour.Words
}

// partBorders are those of a part, by the numbers of their seeds.
type partBorders struct {
	seeds   *tiling.Seeds
	borders []border
}

// findBorders reads them from the ends of the part's pieces.
func (s *Part) findBorders() {
	g, c, b := s.Graph, &s.Contigs, &s.borders
	b.seeds = tiling.NewSeeds(g.Dictionary.K)
	joints := slices.Collect(g.EachJoint)
	var reader tiling.Reader
	reader.TurnTo(s.Tiling)
	// add takes an oriented run that ends with a border.
	add := func(genome, run int) {
		bases, at := reader.Run(run, s.Tiling.RunLength(run)-b.seeds.Length, b.seeds.Length)
		key := tiling.Everything.Scan(nil, bases, dna.Run{Start: at, End: at + b.seeds.Length}, b.seeds.Length)[0].Key
		number := b.seeds.Add(key >> 1)
		if number == len(b.borders) {
			b.borders = append(b.borders, border{joint: joints[s.Tiling.LastJoint(run)^int(key&1)]})
		}
		b.borders[number].genomes = b.borders[number].genomes.With(genome)
	}
	for genome := 0; genome < g.Genomes && g.HasJoints(); genome++ {
		for contig, end := c.FirstContigs.Span(s.Tiling.Ranks.At(genome)); contig < end; contig++ {
			piece := c.Piece(contig)
			if piece.Follows {
				add(genome, 2*c.FirstRuns.At(contig)+1)
			}
			if piece.Continues {
				add(genome, 2*(c.FirstRuns.At(contig+1)-1))
			}
		}
	}
	b.seeds.Seal()
}

// An ExtentFinder holds the buffers of one goroutine. Its zero value is ready.
type ExtentFinder struct {
	room    tiling.Room
	sweep   tiling.Sweep
	hits    []tiling.Hit
	bitmap  []uint64
	genomes []uint32
}

// Reset lets further extents reuse the memory of those so far.
func (f *ExtentFinder) Reset() { f.genomes = f.genomes[:0] }

// AppendExtents appends those of a read of a batch, in a loaded part of a split species.
func (f *ExtentFinder) AppendExtents(dst []Extent, part *Part, reads *dna.Batch, read int) []Extent {
	part.bordersOnce.Do(part.findBorders)
	g, text, origin := part.Graph, reads.Duplex(), reads.Reads[read].Start
	f.room.TurnTo(g)
	words := colour.BitmapWords(g.Genomes)
	f.bitmap = slices.Grow(f.bitmap[:0], words)[:words]
	for _, run := range reads.Runs(read) {
		f.hits = part.borders.seeds.Find(f.hits[:0], text.Bases, run)
		for _, h := range f.hits {
			b, end := &part.borders.borders[h.Key>>1], h.At+part.borders.seeds.Length
			rightwards, leftwards := b.joint, g.Opposite(b.joint)
			if h.Key&1 != 0 {
				rightwards, leftwards = leftwards, rightwards
			}
			add := func(genomes colour.Words, start, end int) {
				from := len(f.genomes)
				f.genomes, _ = part.Members().AppendGenomes(f.genomes, genomes, AllNames, f.bitmap)
				dst = append(dst, Extent{start - origin, end - origin, h.At - origin, slices.Clip(f.genomes[from:])})
			}
			for genomes, reached := range f.sweep.Reaches(&f.room, text, b.genomes, rightwards, end, run.End) {
				add(genomes, h.At, reached)
			}
			for genomes, reached := range f.sweep.Reaches(&f.room, text, b.genomes, leftwards, text.Mirror-h.At, text.Mirror-run.Start) {
				add(genomes, text.Mirror-reached, end)
			}
		}
	}
	return dst
}

// A Stitcher joins the extents of all parts. It holds the buffers of one goroutine, and its zero
// value is ready.
type Stitcher struct {
	open    []genomeMatch // This is by genome, and all zeros between reads.
	begun   []uint32      // These genomes have an open match.
	crossed []genomeMatch
	// spans has the distinct ones of those, numbers undoes that, and holders has the genomes of each.
	spans   []span
	numbers map[span]int
	holders [][]uint32
	genomes []uint32
}

// A genomeMatch is how far one genome is known to match around some borders.
type genomeMatch struct {
	span
	genome uint32
}

type span struct {
	start, end int32
	// border is one that lies inside the span, with bases on both sides of it, or else 0.
	border int32
}

// Reset lets further results reuse the memory of those so far.
func (s *Stitcher) Reset() { s.genomes = s.genomes[:0] }

// AppendStitched appends the matches of a read that cross a border, but for those that another of
// them contains. It reorders extents, which are those of all parts. The results are in order, and
// one match may have several, if its genomes cross different borders.
func (s *Stitcher) AppendStitched(dst, extents []Extent, catalog *Catalog) []Extent {
	if len(extents) < 2 {
		return dst
	}
	if s.open == nil {
		s.open, s.numbers = make([]genomeMatch, len(catalog.Genomes)), map[span]int{}
	}
	slices.SortFunc(extents, func(a, b Extent) int { return a.Border - b.Border })
	s.crossed, s.begun = s.crossed[:0], s.begun[:0]
	for _, e := range extents {
		border, borderEnd := int32(e.Border), int32(e.Border+catalog.MinMatch-1)
		for _, genome := range e.Genomes {
			m := &s.open[genome]
			if m.end == 0 {
				s.begun = append(s.begun, genome)
			}
			// A match that covers the border is the genome's only one there.
			if m.end < borderEnd {
				s.close(m)
				*m = genomeMatch{span{start: border}, genome}
			}
			m.start, m.end = min(m.start, int32(e.Start)), max(m.end, int32(e.End))
			if m.start < border && borderEnd < m.end {
				m.border = border
			}
		}
	}
	for _, genome := range s.begun {
		s.close(&s.open[genome])
	}
	return s.appendMaximal(dst)
}

// close keeps a match that crosses a border.
func (s *Stitcher) close(m *genomeMatch) {
	if m.border > 0 {
		s.crossed = append(s.crossed, *m)
	}
	*m = genomeMatch{}
}

// appendMaximal groups the matches that are equal. Thousands of genomes have only a few different ones.
func (s *Stitcher) appendMaximal(dst []Extent) []Extent {
	var last span
	number := 0
	clear(s.numbers)
	s.spans = s.spans[:0]
	for _, m := range s.crossed {
		if m.span != last {
			var isKnown bool
			if number, isKnown = s.numbers[m.span]; !isKnown {
				number, s.numbers[m.span], s.spans = len(s.spans), len(s.spans), append(s.spans, m.span)
				if number == len(s.holders) {
					s.holders = append(s.holders, nil)
				}
				s.holders[number] = s.holders[number][:0]
			}
			last = m.span
		}
		s.holders[number] = append(s.holders[number], m.genome)
	}
	slices.SortFunc(s.spans, func(a, b span) int { return int(cmp.Or(a.start-b.start, b.end-a.end, a.border-b.border)) })
	last = span{}
	for _, m := range s.spans {
		if m.end > last.end || m.start == last.start && m.end == last.end {
			first := len(s.genomes)
			s.genomes, last = append(s.genomes, s.holders[s.numbers[m]]...), m
			slices.Sort(s.genomes[first:])
			dst = append(dst, Extent{int(m.start), int(m.end), int(m.border), slices.Clip(s.genomes[first:])})
		}
	}
	return dst
}
