package cdawg

import (
	"errors"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// ErrTooLarge reports a graph whose nodes or arcs cannot be numbered in 32 bits.
var ErrTooLarge = errors.New("the graph has more than 2^32 nodes or arcs: split the genomes into shards")

// Size is how much of the graph has been built. LongNodes are the Nodes of at
// least LongLength bases, which only real repeats and relatives make.
type Size struct{ Bases, Nodes, LongNodes int }

// LongLength is a length that no chance repeat reaches.
const LongLength = 32

// A Watcher is told the graph's size now and then. An error from it ends the build.
type Watcher func(Size) error

const (
	// watchInterval is the number of bases between two calls of the Watcher.
	watchInterval = 1 << 20
	// terminator stands in for the base after an ACGT run's last.
	terminator = -1
	// noNode can stand for "none" because no arc enters the root.
	noNode = Root
)

// An Alphabet spells the text in unitigs, for a pruned graph.
//
// That graph is the CDAWG of the text in those letters. It is built by the same
// steps as the full one, and still compares packed bases, since two texts that
// agree in a letter's first K-mer agree in all of it. Only the root differs: it
// stands for the K-1 bases before a K-mer's last, it has an arc for each letter,
// and a suffix that starts there is shortened by a whole letter.
type Alphabet interface {
	K() int
	// Letters returns the size of the alphabet.
	Letters() int
	// Letter returns the letter that holds the K-mer at a position.
	Letter(at int) dictionary.OrientedUnitig
	// Kmers returns the number of K-mers in a letter.
	Kmers(dictionary.OrientedUnitig) int
}

// A builder holds the graph of the text that has been read so far.
type builder struct {
	text       dna.Packed
	nodes      arena
	maxNodes   int // The whole text cannot make more nodes than this.
	arcCount   int
	longNodes  int       // This counts the nodes of at least LongLength bases.
	novel      []dna.Run // This becomes Graph.Novel.
	prefetcher prefetcher

	// These fields serve a pruned graph. The alphabet is nil for a full one.
	alphabet Alphabet
	rootArcs []growingArc // The index is the arc's letter.
	// letter caches the last look-up: that of the K-mer whose last base is at letterAt.
	letter   dictionary.OrientedUnitig
	letterAt int

	// These fields describe the ACGT run that is being added.
	acgtRun          uint32
	runStart, runEnd int
	sink             uint32

	// The active point is the longest suffix of the text so far that is a repeat.
	// It is the longest string of activeNode, followed by the text from activeFrom on.
	activeNode uint32
	activeFrom int
}

// Build returns the graph of the given ACGT runs of text, none of them empty. With
// an alphabet it is the pruned graph, which leaves out ACGT runs shorter than K.
func Build(text dna.Packed, acgtRuns []dna.Run, alphabet Alphabet, watch Watcher) (*Graph, error) {
	total := 0
	for _, acgtRun := range acgtRuns {
		total += acgtRun.End - acgtRun.Start
	}
	b := &builder{text: text, alphabet: alphabet, maxNodes: total + 2*len(acgtRuns) + 1}
	rootLength := 0
	if alphabet == nil {
		b.prefetcher.init(total)
	} else {
		rootLength = alphabet.K() - 1
		b.rootArcs = mem.Make[growingArc](alphabet.Letters())
	}
	b.addNode(uint32(rootLength))
	sinks := make([]uint32, len(acgtRuns))
	done := 0
	for i, acgtRun := range acgtRuns {
		if acgtRun.End-acgtRun.Start > rootLength {
			sinks[i] = b.startRun(uint32(i), acgtRun)
			if err := b.addRun(done, watch); err != nil {
				return nil, err
			}
		}
		done += acgtRun.End - acgtRun.Start
	}
	return b.finish(sinks)
}

// addRun adds the ACGT run that startRun began. The earlier ACGT runs have done bases.
func (b *builder) addRun(done int, watch Watcher) error {
	for at := b.activeFrom; at < b.runEnd; {
		at = b.extend(at, min(at+watchInterval, b.runEnd))
		// An ACGT run adds fewer than two nodes or ends a base, so no number wraps before the next check.
		if max(b.nodes.count, len(b.nodes.ends))+2*(b.runEnd-b.runStart) >= math.MaxUint32 || b.arcCount > math.MaxUint32 {
			return ErrTooLarge
		}
		if err := watch(Size{done + at - b.runStart, b.nodes.count, b.longNodes}); err != nil {
			return err
		}
	}
	b.branch(b.runEnd, terminator)
	return nil
}

// arc returns the arc by which the text from a position on leaves v. If there is
// none, it returns the absent arc that holds its place.
func (b *builder) arc(v uint32, at int) *growingArc {
	if v == Root && b.alphabet != nil {
		return &b.rootArcs[b.letterEndingAt(at)]
	}
	return &b.nodes.at(v).arcs[b.text.Base(at)]
}

// letterEndingAt returns the letter whose first K-mer has its last base at a position.
func (b *builder) letterEndingAt(at int) dictionary.OrientedUnitig {
	if at != b.letterAt {
		b.letter = b.alphabet.Letter(at - b.alphabet.K() + 1)
		b.letterAt = at
	}
	return b.letter
}

// letterLength returns how many bases the letter at a position adds to the text.
func (b *builder) letterLength(at int) int {
	if b.alphabet == nil {
		return 1
	}
	return b.alphabet.Kmers(b.letterEndingAt(at))
}

func (b *builder) addNode(length uint32) (uint32, *growingNode) {
	v, n := b.nodes.add(b.maxNodes)
	n.length = length
	if length >= LongLength {
		b.longNodes++
	}
	return v, n
}

// startRun makes an ACGT run's sink, and moves the active point to the root. The sink
// has its final length at once, so the arcs into it never have to grow.
func (b *builder) startRun(number uint32, acgtRun dna.Run) (sink uint32) {
	sink, n := b.addNode(uint32(acgtRun.End - acgtRun.Start))
	n.markedEnd = uint64(acgtRun.End) | sinkMark
	b.acgtRun = number
	b.runStart, b.runEnd = acgtRun.Start, acgtRun.End
	b.sink = sink
	b.activeNode = Root
	b.activeFrom = acgtRun.Start + int(b.nodes.at(Root).length)
	b.nodes.addEnd(sink, number)
	return sink
}

// extend adds the text from at to at least stop, and returns where it stopped.
func (b *builder) extend(at, stop int) int {
	for at < stop {
		matched := b.matchAhead(at)
		if matched > 0 {
			at += matched
		} else {
			followed := b.branch(at, b.text.Base(at))
			b.noteNovel(at)
			if !followed {
				// The letter is new to the text, so the active point stays at the root.
				at += b.letterLength(at)
				b.activeFrom = at
				continue
			}
			at++
		}
		b.separate(at)
	}
	return at
}

// noteNovel adds the text around a position to b.novel, if branch has just left the active point there
// shorter than a window. So b.novel has every string of up to dna.WindowBases bases: where such a string
// first occurs, it is no repeat yet, so at one of its bases branch leaves the active point shorter than the
// string.
func (b *builder) noteNovel(at int) {
	const reach = dna.WindowBases
	if b.alphabet != nil || int(b.nodes.at(b.activeNode).length)+at-b.activeFrom >= reach {
		return
	}
	run := dna.Run{Start: max(at-reach, b.runStart), End: min(at+reach, b.runEnd)}
	if n := len(b.novel); n > 0 && b.novel[n-1].Start <= run.Start && run.Start < b.novel[n-1].End {
		b.novel[n-1].End = run.End
	} else {
		b.novel = append(b.novel, run)
	}
}

// matchAhead returns how far the text from at runs along the active point's arc.
func (b *builder) matchAhead(at int) int {
	arc := b.arc(b.activeNode, b.activeFrom)
	offset := at - b.activeFrom
	room := min(int(arc.length)-offset, b.runEnd-at)
	if room <= 0 {
		return 0
	}
	// The lowest set bit of the XOR is in the first base that differs. If all of the
	// head agrees, that bit is the sentinel. The label's first base always matches,
	// since it chose the arc.
	known := arc.headBases()
	matched := 1 + bits.TrailingZeros64(uint64(arc.head)^b.text.Window(b.activeFrom+1)&dna.Mask(known))/2
	if matched <= known || matched >= offset+room {
		// The head has a mismatch, or it covers all that there is to compare.
		return min(max(matched-offset, 0), room)
	}
	return dna.CommonPrefix(b.text, at, b.text, b.labelStart(arc)+offset, room)
}

// labelStart returns a text position at which an arc's label starts.
func (b *builder) labelStart(arc *growingArc) int {
	return b.nodes.at(arc.target).textEnd() - int(arc.length)
}

// labelBase returns the base at offset (at least 1) of an arc's label.
func (b *builder) labelBase(arc *growingArc, offset int) int {
	if offset <= arc.headBases() {
		return int(arc.head>>(2*(offset-1))) & 3
	}
	return b.text.Base(b.labelStart(arc) + offset)
}
