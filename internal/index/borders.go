package index

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// An Extent says that some genomes match the bases [Start, End) of a read, and that those bases include a border at
// which the genomes are cut. Border is the offset in the read at which that (K−1)-mer starts.
//
// A part can tell only how far each genome matches on its own side of a border. But a genome has the border exactly
// once, so its extents on the two sides are one match, and a Stitcher joins them.
type Extent struct {
	Start, End, Border int
	Genomes            []uint32 // These are numbers in the catalog, in order.
}

// A border is a (K−1)-mer at which the pieces of some genomes in a part start or end.
type border struct {
	joint   graph.Joint // It is the joint in the direction of the seed's lesser strand.
	genomes colour.Words
}

// partBorders holds all the borders of a part. They are indexed by their numbers in seeds.
type partBorders struct {
	seeds   *tiling.Seeds
	borders []border
}

// findBorders fills in s.borders, from the first and last bases of the part's pieces.
func (s *Part) findBorders() {
	g, c, b := s.Graph, &s.Contigs, &s.borders
	b.seeds = tiling.NewSeeds(g.Dictionary.K)
	joints := slices.Collect(g.EachJoint)
	var reader tiling.Reader
	reader.TurnTo(s.Tiling)
	// add records the border with which a run ends. A border at the start of a piece is the end of the reverse strand's
	// run.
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

// Reset invalidates the Genomes of all extents so far, and reuses their memory.
func (f *ExtentFinder) Reset() { f.genomes = f.genomes[:0] }

// AppendExtents appends the extents of one read of a batch, for each border of the part that the read contains. The
// part must be loaded, and belong to a split species.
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
	// spans lists the distinct spans in crossed, and numbers has the index of each in that list. holders has the
	// genomes of each span, by that index.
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
	// border is the offset of a border that the span crosses, with bases on both sides of it. It is 0 if there is none.
	border int32
}

// Reset invalidates the Genomes of all results so far, and reuses their memory.
func (s *Stitcher) Reset() { s.genomes = s.genomes[:0] }

// AppendStitched joins the extents that all parts have found in a read, and appends the matches that cross a border. It
// leaves out any that another of them contains. The results are in order of start. The same match may come several
// times, if its genomes cross different borders. AppendStitched reorders extents.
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
			// The genome has this border only once. So if its open match covers the border, this extent continues that
			// match. Otherwise it starts a new one.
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

// close ends a genome's open match, and keeps it if it crosses a border.
func (s *Stitcher) close(m *genomeMatch) {
	if m.border > 0 {
		s.crossed = append(s.crossed, *m)
	}
	*m = genomeMatch{}
}

// appendMaximal appends an extent for each distinct span in s.crossed that no other contains. It groups equal spans
// before it sorts, since thousands of genomes have only a few different ones.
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
