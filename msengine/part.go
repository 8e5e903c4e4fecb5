package msengine

import (
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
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
	prefetched int // The loci of the matches in found have been prefetched up to this one.
	matches    Lists[Match]

	// These list spans of Holders: the one that each descent is for, and those whose set is in a node's header.
	asked, headed []int32
	guesser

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
		p.members, p.bitmap = part.Members(), mem.Resize(p.bitmap, p.computed.width)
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
	m.Items, m.Ends = mem.Resize(m.Items, len(p.found)), mem.Resize(m.Ends, reads.Len())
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

// Reads is a batch of reads, packed. The engine hides its cache misses behind one another, so
// a batch should hold 100,000 bases or more. The zero value is empty, and Add appends a read.
type Reads = dna.Batch

// Lists holds one list for each read of a batch, end to end.
type Lists[T any] struct {
	Items []T
	Ends  []int // List i ends before Items[Ends[i]].
}

// At returns list i.
func (l *Lists[T]) At(i int) []T {
	if i == 0 {
		return l.Items[:l.Ends[0]]
	}
	return l.Items[l.Ends[i-1]:l.Ends[i]]
}

// Reset empties l and keeps its memory.
func (l *Lists[T]) Reset() { l.Items, l.Ends = l.Items[:0], l.Ends[:0] }

// EndList makes a list of the items appended since the last one.
func (l *Lists[T]) EndList() { l.Ends = append(l.Ends, len(l.Items)) }

// An Extent is some bases of a read that some genomes hold around a border, where a species that
// is split by locus goes from one part to another. Those of all parts are joined by an index.Stitcher.
type Extent = index.Extent

// Extents returns the extents of each read, or nil if the part is not one of a split species.
func (p *Part) Extents(reads *Reads) *Lists[Extent] {
	if p.Place.Split == 0 {
		return nil
	}
	p.extents.Reset()
	p.extentFinder.Reset()
	for read := range reads.Len() {
		p.extents.Items = p.extentFinder.AppendExtents(p.extents.Items, p.part, reads, read)
		p.extents.EndList()
	}
	return &p.extents
}
