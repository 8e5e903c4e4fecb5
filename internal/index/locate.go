package index

import (
	"cmp"
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// A Hit is where a string ends in the graph of a part.
type Hit struct {
	Part *Part
	tiling.Match
}

// Matches say where a string occurs: in some parts, and across the borders of a split species.
type Matches struct {
	Hits    []Hit
	Crossed []Extent
	// The string starts at position Start of Text. These two are needed only to place the occurrences in
	// Crossed.
	Text  dna.Duplex
	Start int
}

// An Occurrence is a place where a string occurs. Start and End are 0-based,
// half-open and on the forward strand.
type Occurrence struct {
	Genome, Contig string
	Start, End     int
	Reverse        bool // This is set if the string is the reverse complement of those bases.
}

// A Locator finds strings in some parts, and lists their occurrences. It is not for concurrent use.
type Locator struct {
	parts    Parts
	batch    dna.Batch
	finder   tiling.Finder
	hits     []Hit
	cursors  []cursor // There is one for each hit.
	voter    *router.Voter
	extents  ExtentFinder
	stitcher Stitcher
}

// A cursor goes through the occurrences in one part. Its Place is the current one, unless it is done.
type cursor struct {
	part *Part
	tiling.Place
	reader tiling.Reader
	lister tiling.Lister
	done   bool
}

// NewLocator returns a Locator for the parts.
func (p Parts) NewLocator() *Locator { return &Locator{parts: p} }

// Find returns the matches of a pattern, which are valid until the next call. A pattern with an ambiguous
// base has none. In a database, it loads only the parts that may hold the pattern.
func (l *Locator) Find(pattern []byte) (m Matches, err error) {
	batch := &l.batch
	batch.Reset()
	batch.Add(pattern, nil)
	if runs := batch.Runs(0); len(runs) != 1 || runs[0] != (dna.Run{End: len(pattern)}) || len(l.parts) == 0 || len(pattern) < l.parts[0].set.MinMatch {
		return m, nil
	}
	candidates, err := l.candidates(batch)
	if err != nil {
		return m, err
	}
	var extents []Extent
	l.extents.Reset()
	m.Text, m.Hits = batch.Duplex(), l.hits[:0]
	for _, part := range candidates {
		if err := part.Load(); err != nil {
			return m, err
		}
		if match, ok := l.finder.Find(part.Graph, m.Text, 0, len(pattern)); ok {
			m.Hits = append(m.Hits, Hit{part, match})
		}
		if part.Split != 0 {
			extents = l.extents.AppendExtents(extents, part, batch, 0)
		}
	}
	if l.hits = m.Hits; len(extents) == 0 {
		return m, nil
	}
	l.stitcher.Reset()
	m.Crossed = slices.DeleteFunc(l.stitcher.AppendStitched(nil, extents, l.parts[0].set.Catalog), func(e Extent) bool { return e.End-e.Start < len(pattern) })
	return m, nil
}

// findInSplits finds the n bases of text from position at in all the parts of the split species to which the
// given genomes belong. Those parts must be loaded.
func (l *Locator) findInSplits(genomes []uint32, text dna.Duplex, at, n int) (hits []Hit) {
	splits := map[int]bool{}
	for _, genome := range genomes {
		splits[l.parts[0].set.Holdings(int(genome))[0].Split] = true
	}
	for _, part := range l.parts {
		if !splits[part.Split] {
			continue
		}
		if match, ok := l.finder.Find(part.Graph, text, at, n); ok {
			hits = append(hits, Hit{part, match})
		}
	}
	return hits
}

// candidates returns the open parts that may hold the only read of a batch, or a piece of it.
func (l *Locator) candidates(batch *dna.Batch) (Parts, error) {
	database := l.parts.Database()
	if database == nil || len(database.Parts) == 1 {
		return l.parts, nil
	}
	if l.voter == nil {
		loaded, err := database.LoadRouter()
		if err != nil {
			return nil, err
		}
		l.voter = loaded.NewVoter(database.Splits())
	}
	numbers, seeded := l.voter.Candidates(batch)
	if !seeded {
		return l.parts, nil
	}
	var parts Parts
	for _, number := range numbers {
		parts = append(parts, l.parts[number])
	}
	return parts, nil
}

// Clone returns matches that stay valid when their Locator goes on to another pattern.
func (m Matches) Clone() Matches {
	clone := Matches{Hits: slices.Clone(m.Hits)}
	for _, crossed := range m.Crossed {
		crossed.Genomes = slices.Clone(crossed.Genomes)
		clone.Crossed = append(clone.Crossed, crossed)
	}
	if clone.Crossed != nil {
		clone.Text, clone.Start = dna.Duplex{Bases: slices.Clone(m.Text.Bases), Mirror: m.Text.Mirror}, m.Start
	}
	return clone
}

// Count returns the number of occurrences.
func (m Matches) Count() (count int) {
	for _, hit := range m.Hits {
		count += hit.Count(hit.Part.Graph)
	}
	for _, crossed := range m.Crossed {
		count += len(crossed.Genomes)
	}
	return count
}

// Occurrences yields the occurrences of a string of the given length, in the order that a single index of
// all the genomes would give. For the order by frequency it must first list them all, if they lie in several
// parts or in a split species.
func (l *Locator) Occurrences(m Matches, length int, order tiling.Order) iter.Seq[Occurrence] {
	// This is small enough to be inlined, which keeps the caller's loop body off the heap.
	return func(yield func(Occurrence) bool) { l.eachOccurrence(m, length, order, yield) }
}

func (l *Locator) eachOccurrence(m Matches, length int, order tiling.Order, yield func(Occurrence) bool) {
	isSplit := len(m.Crossed) > 0 || slices.ContainsFunc(m.Hits, func(hit Hit) bool { return hit.Part.Split != 0 })
	switch {
	case order == tiling.ByFrequency && (isSplit || len(m.Hits) > 1):
		l.byFrequency(m, length, yield)
	case isSplit:
		l.mergePieces(m, length, order, yield)
	default:
		for c := range l.merge(m.Hits, length, order) {
			if !yield(c.occurrence(length)) {
				return
			}
		}
	}
}

// merge merges the ordered occurrences of several parts, and yields the cursor that is at each in turn.
func (l *Locator) merge(hits []Hit, length int, order tiling.Order) iter.Seq[*cursor] {
	return func(yield func(*cursor) bool) {
		l.cursors = slices.Grow(l.cursors[:0], len(hits))[:len(hits)]
		for i, hit := range hits {
			l.cursors[i].start(hit, length, order)
			l.cursors[i].advance()
		}
		for {
			var least *cursor
			for i := range l.cursors {
				if c := &l.cursors[i]; !c.done && (least == nil || c.compare(least, length) < 0) {
					least = c
				}
			}
			if least == nil || !yield(least) {
				return
			}
			least.advance()
		}
	}
}

// start puts the cursor before the first occurrence of a hit.
func (c *cursor) start(hit Hit, length int, order tiling.Order) {
	c.part = hit.Part
	c.reader.TurnTo(hit.Part.Tiling)
	c.lister.Start(hit.Part.Tiling, hit.Match, length, order)
}

// advance moves the cursor to the next occurrence in its part.
func (c *cursor) advance() {
	var ok bool
	c.Place, ok = c.lister.Next()
	c.done = !ok
}

// genome returns the set's number of the cursor's genome.
func (c *cursor) genome() uint32 { return c.part.Genomes[c.part.Tiling.RankOf(c.Run)] }

func (c *cursor) contig() int { return c.part.Contigs.RunContigs.At(c.Run / 2) }

// placeInGenome returns the number of the cursor's contig among those of its genome.
func (c *cursor) placeInGenome() (place int) {
	for _, h := range c.part.set.Holdings(int(c.genome())) {
		if contig := c.contig(); h.Part == c.part && h.From <= contig && contig < h.To {
			place, _ = h.placeOf(contig)
		}
	}
	return place
}

// rest returns the number of bases from the cursor to the end of its run.
func (c *cursor) rest() int { return c.part.Tiling.RunLength(c.Run) - c.Offset }

// compare orders the suffixes at the cursors of two parts. Their first bases, as many as agreed, are known
// to be equal. Equal suffixes are ordered by genome and contig, as their terminators are in a single index.
func (c *cursor) compare(other *cursor, agreed int) int {
	order := c.compareText(other, agreed)
	if order == 0 {
		order = cmp.Compare(c.genome(), other.genome())
	}
	if order == 0 {
		order = cmp.Compare(c.placeInGenome(), other.placeInGenome())
	}
	return order
}

// compareText orders the suffixes at two cursors as strings. It reads stretches of doubling
// length, so its time follows the bases that they share.
func (c *cursor) compareText(other *cursor, agreed int) int {
	length, otherLength := c.rest(), other.rest()
	for step := 256; agreed < min(length, otherLength); step *= 2 {
		n := min(step, length-agreed, otherLength-agreed)
		a, i := c.reader.Run(c.Run, c.Offset+agreed, n)
		b, j := other.reader.Run(other.Run, other.Offset+agreed, n)
		if common := dna.CommonPrefix(a, i, b, j, n); common < n {
			return cmp.Compare(a.Base(i+common), b.Base(j+common))
		}
		agreed += n
	}
	return cmp.Compare(length, otherLength)
}

// occurrence returns where on its contig the cursor is, for a string of the given length.
func (c *cursor) occurrence(length int) Occurrence {
	contigs, reverse, start := &c.part.Contigs, c.Run%2 == 1, c.Offset
	if reverse {
		start = c.rest() - length
	}
	start += contigs.RunOffsets.At(c.Run / 2)
	if contigs.ArePieces() {
		start += contigs.Piece(c.contig()).Offset
	}
	return Occurrence{c.part.set.Genomes[c.genome()].Name, contigs.Name(c.contig()), start, start + length, reverse}
}
