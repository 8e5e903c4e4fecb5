package msengine

import (
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dictionary"
)

// A Part answers for whole batches in one part of an index at a time. It is all that a
// classifier sees of a graph. It holds the buffers of one goroutine, and a method's result is
// valid until that method is called again. The zero value needs TurnTo first.
type Part struct {
	// Place says how the part that it is turned to fits into its index.
	Place *index.Place
	// MayExpand lets a part that is searched much keep its sets of genomes as plain bitmaps too, which
	// is quicker. That at most doubles its memory.
	MayExpand bool

	searcher
	part       *index.Part
	found      []found
	prefetched int // The loci of found are cached up to it.
	matches    Lists[Match]

	// These serve Holders.
	asked, headed []int32
	guesses       []dictionary.Guess

	extentFinder index.ExtentFinder
	extents      Lists[Extent]

	tallier
	placer
	textReader
	kmerQuery kmerQuery
}

// TurnTo makes p search a loaded part. All its parts must be of one index.
func (p *Part) TurnTo(part *index.Part) {
	if p.part != part {
		p.part, p.Place = part, &part.Place
		p.turnTo(part.Graph)
		p.members, p.bitmap = part.Members(), resize(p.bitmap, p.computed.width)
	}
}

// A Match is the bases [Start, End) of a read.
type Match struct {
	Start, End int

	// The compiler keeps a struct in registers only if it has at most four fields, so found has two uses.
	// It is 1 more than the match's place in what a search for MEMs found. For any other span it is 0,
	// or knownToOccur.
	found int32
	// diagonal is where in the text the bases may lie, if Holders.Within knows that.
	diagonal dictionary.Diagonal
}

// knownToOccur marks a span that lies inside a match of the same part.
const knownToOccur = -1

// Bounds returns Start and End.
func (m Match) Bounds() (start, end int) { return m.Start, m.End }

// MEMs returns, for each read and in order, its matches of at least minLength bases that no
// other of its matches contains. A pruned part gives none that is shorter than its MinMatch.
func (p *Part) MEMs(reads *Reads, minLength int) *Lists[Match] {
	p.keepsHolders = true
	if p.g.IsPruned() {
		p.found = p.appendPrunedMEMs(p.found[:0], reads, max(minLength, p.g.MinMatch))
	} else {
		p.found = p.appendFullMEMs(p.found[:0], reads, max(minLength, 1))
	}
	p.prefetched = 0
	m := &p.matches
	m.Items, m.Ends = resize(m.Items, len(p.found)), resize(m.Ends, reads.Len())
	next := 0
	for r, read := range reads.Reads {
		for ; next < len(p.found) && int(p.found[next].start) < read.Start+read.Length; next++ {
			f := &p.found[next]
			m.Items[next] = Match{Start: int(f.start) - read.Start, End: int(f.end) - read.Start, found: int32(next + 1)}
		}
		m.Ends[r] = next
	}
	return m
}
