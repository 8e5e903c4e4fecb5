package shards

import (
	"cmp"
	"iter"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Hit is where a string ends in one of the open shards.
type Hit struct {
	Shard int
	graph.Locus
}

// An Occurrence is a place where a string occurs. Start and End are 0-based,
// half-open and on the forward strand.
type Occurrence struct {
	Genome, Contig string
	Start, End     int
	Reverse        bool // This is set if the string is the reverse complement of those bases.
}

// A Locator turns hits into occurrences. It is not for concurrent use.
type Locator struct {
	cursors []cursor // There is one for each open shard.
}

// A cursor is at an occurrence in one shard, unless it is done.
type cursor struct {
	*Shard
	labels        *graph.Labels
	search        graph.Search
	piece, offset int
	done          bool
}

// NewLocator returns a Locator for the open shards of s.
func (s *Set) NewLocator() *Locator {
	l := &Locator{}
	for _, shard := range s.Open {
		l.cursors = append(l.cursors, cursor{Shard: shard, labels: shard.Graph.NewLabels()})
	}
	return l
}

// Find returns the hits of a pattern. One with an ambiguous base has none.
func (l *Locator) Find(pattern []byte) []Hit {
	var s dna.Strands
	s.Add(pattern)
	if len(s.Runs) != 1 || s.Runs[0] != (dna.Run{End: len(pattern)}) {
		return nil
	}
	s.Seal()
	var hits []Hit
	for i := range l.cursors {
		if locus, ok := l.cursors[i].labels.Find(s.Duplex(), 0, len(pattern)); ok {
			hits = append(hits, Hit{i, locus})
		}
	}
	return hits
}

// Count returns the number of occurrences of the string with the given hits.
func (s *Set) Count(hits []Hit) (count int) {
	for _, hit := range hits {
		count += s.Open[hit.Shard].Graph.Count(hit.Node)
	}
	return count
}

// Occurrences yields the occurrences of the string of the given length that has
// hits. Shards are merged into the lexicographic order of one whole index, so
// byFrequency needs a single hit.
func (l *Locator) Occurrences(hits []Hit, length int, byFrequency bool) iter.Seq[Occurrence] {
	return func(yield func(Occurrence) bool) {
		for _, hit := range hits {
			c := &l.cursors[hit.Shard]
			c.search.Start(c.Graph, hit.Locus, length, byFrequency)
			c.advance()
		}
		for {
			var least *cursor
			for _, hit := range hits {
				if c := &l.cursors[hit.Shard]; !c.done && (least == nil || c.compare(least, length) < 0) {
					least = c
				}
			}
			if least == nil || !yield(least.occurrence(length)) {
				return
			}
			least.advance()
		}
	}
}

// advance moves the cursor to the next occurrence in its shard.
func (c *cursor) advance() {
	piece, offset, ok := c.search.Next()
	c.piece, c.offset = piece, offset
	c.done = !ok
}

func (c *cursor) genome() int { return c.Graph.PieceGenomes.At(c.piece) }

// compare orders the suffixes at two cursors, whose first agreed bases are equal. It
// reads stretches of doubling length, so its time follows the common prefix. Equal
// suffixes are ordered by genome, as their terminators are in one whole index.
func (c *cursor) compare(other *cursor, agreed int) int {
	length := c.Graph.PieceLengths.At(c.piece) - c.offset
	otherLength := other.Graph.PieceLengths.At(other.piece) - other.offset
	for step := 256; agreed < min(length, otherLength); step *= 2 {
		n := min(step, length-agreed, otherLength-agreed)
		a, i := c.labels.Piece(c.piece, c.offset+agreed, n)
		b, j := other.labels.Piece(other.piece, other.offset+agreed, n)
		if common := dna.CommonPrefix(a, i, b, j, n); common < n {
			return cmp.Compare(a.Base(i+common), b.Base(j+common))
		}
		agreed += n
	}
	return cmp.Or(cmp.Compare(length, otherLength), cmp.Compare(c.Genomes[c.genome()], other.Genomes[other.genome()]))
}

// occurrence returns where on its contig the cursor is, for a string of the given length.
func (c *cursor) occurrence(length int) Occurrence {
	run := c.piece / 2
	reverse := c.piece%2 == 1
	start := c.offset
	if reverse {
		start = c.Graph.PieceLengths.At(c.piece) - c.offset - length
	}
	start += c.Contigs.RunOffsets.At(run)
	return Occurrence{c.Catalog.Genomes[c.genome()].Name, c.Contigs.Name(c.Contigs.RunContigs.At(run)), start, start + length, reverse}
}
