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

// An Occurrence is a place where a string occurs. Start and End are 0-based,
// half-open and on the forward strand.
type Occurrence struct {
	Genome, Contig string
	Start, End     int
	Reverse        bool // This is set if the string is the reverse complement of those bases.
}

// A Locator finds strings in some parts, and lists their occurrences. It is not for concurrent use.
type Locator struct {
	parts   Parts
	finder  tiling.Finder
	cursors []cursor // There is one for each hit.
	voter   *router.Voter
}

// A cursor is at an occurrence in one part, unless it is done.
type cursor struct {
	part *Part
	tiling.Place
	reader tiling.Reader
	lister tiling.Lister
	done   bool
}

// NewLocator returns a Locator for the parts.
func (p Parts) NewLocator() *Locator { return &Locator{parts: p} }

// Find returns the hits of a pattern. One with an ambiguous base has none. It
// loads those parts of a database that may hold it.
func (l *Locator) Find(pattern []byte) ([]Hit, error) {
	var batch dna.Batch
	batch.Add(pattern, nil)
	if runs := batch.Runs(0); len(runs) != 1 || runs[0] != (dna.Run{End: len(pattern)}) || len(l.parts) == 0 || len(pattern) < l.parts[0].set.MinMatch {
		return nil, nil
	}
	candidates, err := l.candidates(&batch)
	if err != nil {
		return nil, err
	}
	var hits []Hit
	for _, i := range candidates {
		part := l.parts[i]
		if err := part.Load(); err != nil {
			return nil, err
		}
		if match, ok := l.finder.Find(part.Graph, batch.Duplex(), 0, len(pattern)); ok {
			hits = append(hits, Hit{part, match})
		}
	}
	return hits, nil
}

// candidates returns the open parts that may hold the only read of a batch. A
// part that holds it has all its seeds, so the router loses nothing.
func (l *Locator) candidates(batch *dna.Batch) ([]uint32, error) {
	if database := l.parts.Database(); database != nil && len(database.Parts) > 1 {
		if l.voter == nil {
			loaded, err := database.LoadRouter()
			if err != nil {
				return nil, err
			}
			l.voter = loaded.NewVoter()
		}
		if parts, seeded := l.voter.Candidates(batch); seeded {
			return parts, nil
		}
	}
	all := make([]uint32, len(l.parts))
	for i := range all {
		all[i] = uint32(i)
	}
	return all, nil
}

// Count returns the number of occurrences of the string with the given hits.
func Count(hits []Hit) (count int) {
	for _, hit := range hits {
		count += hit.Count(hit.Part.Graph)
	}
	return count
}

// Occurrences yields the occurrences of the string of the given length that has
// hits, in the order that one whole index gives. By frequency, that takes all of
// them first if there are several hits.
func (l *Locator) Occurrences(hits []Hit, length int, byFrequency bool) iter.Seq[Occurrence] {
	if byFrequency && len(hits) > 1 {
		return l.byFrequency(hits, length)
	}
	return func(yield func(Occurrence) bool) {
		for c := range l.merge(hits, length, byFrequency) {
			if !yield(c.occurrence(length)) {
				return
			}
		}
	}
}

// merge yields a cursor at each occurrence, the least of all parts first.
func (l *Locator) merge(hits []Hit, length int, byFrequency bool) iter.Seq[*cursor] {
	return func(yield func(*cursor) bool) {
		l.cursors = slices.Grow(l.cursors[:0], len(hits))[:len(hits)]
		for i, hit := range hits {
			c := &l.cursors[i]
			c.turnTo(hit.Part)
			c.lister.Start(hit.Part.Tiling, hit.Match, length, byFrequency)
			c.advance()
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

func (c *cursor) turnTo(part *Part) {
	c.part = part
	c.reader.TurnTo(part.Tiling)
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

// rest returns the number of bases from the cursor to the end of its run.
func (c *cursor) rest() int { return c.part.Tiling.RunLength(c.Run) - c.Offset }

// compare orders the suffixes at the cursors of two parts, whose first agreed bases
// are equal. Equal suffixes are ordered by genome and contig, as their terminators
// are in one whole index.
func (c *cursor) compare(other *cursor, agreed int) int {
	_, order := c.commonPrefix(other, agreed)
	if order == 0 {
		order = cmp.Compare(c.genome(), other.genome())
	}
	if order == 0 {
		order = cmp.Compare(c.part.placeInGenome(c.contig()), other.part.placeInGenome(other.contig()))
	}
	return order
}

// commonPrefix returns how many bases the suffixes at two cursors share, and their
// order as strings. It reads stretches of doubling length, so its time follows the result.
func (c *cursor) commonPrefix(other *cursor, agreed int) (common, order int) {
	length, otherLength := c.rest(), other.rest()
	for step := 256; agreed < min(length, otherLength); step *= 2 {
		n := min(step, length-agreed, otherLength-agreed)
		a, i := c.reader.Run(c.Run, c.Offset+agreed, n)
		b, j := other.reader.Run(other.Run, other.Offset+agreed, n)
		if common := dna.CommonPrefix(a, i, b, j, n); common < n {
			return agreed + common, cmp.Compare(a.Base(i+common), b.Base(j+common))
		}
		agreed += n
	}
	return agreed, cmp.Compare(length, otherLength)
}

// occurrence returns where on its contig the cursor is, for a string of the given length.
func (c *cursor) occurrence(length int) Occurrence {
	contigs, reverse, start := &c.part.Contigs, c.Run%2 == 1, c.Offset
	if reverse {
		start = c.rest() - length
	}
	start += contigs.RunOffsets.At(c.Run / 2)
	return Occurrence{c.part.set.Genomes[c.genome()].Name, contigs.Name(c.contig()), start, start + length, reverse}
}
