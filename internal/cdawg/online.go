package cdawg

import (
	"errors"
	"math"
	"math/bits"

	"github.com/dawgma/dawgma/internal/dna"
)

// ErrTooLarge reports a graph whose nodes or arcs cannot be numbered in 32 bits.
var ErrTooLarge = errors.New("the graph has more than 2^32 nodes or arcs")

// A Watcher is told now and then how many bases are in the graph and how many
// nodes it has. An error from it ends the build.
type Watcher func(bases, nodes int) error

const (
	watchInterval = 1 << 20
	terminator    = -1
	// noNode can stand for "none" because no arc enters the root.
	noNode = Root
)

// endLink is a cell of a list of ends. Lists only grow at the front, so a
// node's copy shares its list.
type endLink struct {
	piece uint32
	next  *endLink
}

type builder struct {
	text     dna.Packed
	nodes    arena
	maxNodes int
	arcs     int
	ends     map[uint32]*endLink
	novel    []dna.Run
	scouts   scouts

	// The piece being added.
	piece                uint32
	pieceStart, pieceEnd int
	sink                 uint32

	// The active point, the longest suffix of the text so far that is a
	// repeat, is the longest string of node followed by text[from:].
	node uint32
	from int
}

// Build returns the graph of the given pieces of text, none of them empty.
func Build(text dna.Packed, pieces []dna.Run, watch Watcher) (*Graph, error) {
	total := 0
	for _, piece := range pieces {
		total += piece.End - piece.Start
	}
	b := &builder{text: text, ends: map[uint32]*endLink{}, maxNodes: total + 2*len(pieces) + 1}
	b.nodes.add(b.maxNodes)
	b.scouts.init(total)
	sinks := make([]uint32, len(pieces))
	done := 0
	for i, piece := range pieces {
		sinks[i] = b.startPiece(uint32(i), piece)
		for at := piece.Start; at < piece.End; {
			stop := b.extend(at, min(at+watchInterval, piece.End))
			done, at = done+stop-at, stop
			if b.nodes.count+2*(piece.End-piece.Start) >= math.MaxUint32 {
				return nil, ErrTooLarge
			}
			if err := watch(done, b.nodes.count); err != nil {
				return nil, err
			}
		}
		b.branch(piece.End, terminator)
	}
	return b.finish(sinks)
}

func (b *builder) startPiece(number uint32, piece dna.Run) (sink uint32) {
	sink, n := b.nodes.add(b.maxNodes)
	n.length, n.end = uint32(piece.End-piece.Start), uint64(piece.End)|sinkMark
	b.piece, b.pieceStart, b.pieceEnd, b.sink = number, piece.Start, piece.End, sink
	b.node, b.from = Root, piece.Start
	b.addEnd(sink)
	return sink
}

// extend adds the text from at to at least stop, and returns where it stopped.
func (b *builder) extend(at, stop int) int {
	for at < stop {
		if matched := b.matchAhead(at); matched > 0 {
			at += matched
		} else {
			followed := b.branch(at, b.text.Base(at))
			b.noteNovel(at)
			at++
			if !followed {
				b.from = at
				continue
			}
		}
		b.separate(at)
	}
	return at
}

// noteNovel is called for each base that made the active point shorter, or left
// it empty. The first occurrence of any string ends near one that left it
// shorter than that string.
func (b *builder) noteNovel(at int) {
	const reach = dna.WindowBases
	if int(b.nodes.at(b.node).length)+at-b.from >= reach {
		return
	}
	run := dna.Run{Start: max(at-reach, b.pieceStart), End: min(at+reach, b.pieceEnd)}
	if n := len(b.novel); n > 0 && b.novel[n-1].Start <= run.Start && run.Start < b.novel[n-1].End {
		b.novel[n-1].End = run.End
	} else {
		b.novel = append(b.novel, run)
	}
}

// matchAhead returns how far the text from at runs along the active point's arc.
func (b *builder) matchAhead(at int) int {
	arc := &b.nodes.at(b.node).arcs[b.text.Base(b.from)]
	offset := at - b.from
	room := min(int(arc.length)-offset, b.pieceEnd-at)
	if room <= 0 {
		return 0
	}
	known := arc.known()
	matched := 1 + bits.TrailingZeros64(uint64(arc.head)^b.text.Window(b.from+1)&dna.Mask(known))/2
	if matched <= known || matched >= offset+room {
		return min(max(matched-offset, 0), room)
	}
	return dna.CommonPrefix(b.text, at, b.text, b.labelStart(arc)+offset, room)
}

func (b *builder) labelStart(arc *growingArc) int {
	return b.nodes.at(arc.target).textEnd() - int(arc.length)
}

// labelBase returns the base at offset (at least 1) of an arc's label.
func (b *builder) labelBase(arc *growingArc, offset int) int {
	if offset <= arc.known() {
		return int(arc.head>>(2*(offset-1))) & 3
	}
	return b.text.Base(b.labelStart(arc) + offset)
}

// branch gives each suffix of text[:at] that next does not follow an arc to
// the sink, longest first. It leaves the active point on the longest suffix
// that next does follow, and reports whether there is one.
func (b *builder) branch(at, next int) bool {
	var previous, splitTarget uint32 = noNode, noNode
	for {
		parent, offset := b.node, at-b.from
		if depth := int(b.nodes.at(parent).length); depth <= maxScoutedDepth {
			b.scout(b.from - depth)
		}
		if offset == 0 {
			if previous != noNode {
				b.nodes.at(previous).suffix = parent
			}
			if next != terminator && b.nodes.at(parent).arcs[next].length != 0 {
				return true
			}
			b.attach(parent, at, next)
			previous = noNode
		} else {
			arc := &b.nodes.at(parent).arcs[b.text.Base(b.from)]
			switch {
			case arc.target == splitTarget:
				// This suffix has the occurrences of the one just split off.
				arc.shorten(previous, offset)
			case offset < int(arc.length) && b.labelBase(arc, offset) == next:
				return true
			default:
				splitTarget = arc.target
				middle := b.split(parent, arc, at)
				b.attach(middle, at, next)
				if previous != noNode {
					b.nodes.at(previous).suffix = middle
				}
				previous = middle
			}
		}
		if !b.shortenActive(at) {
			return false
		}
	}
}

// attach records that node v is followed by the rest of the piece.
func (b *builder) attach(v uint32, at, next int) {
	if next != terminator {
		n, length, before := b.nodes.at(v), b.pieceEnd-at, uint8(Solid)
		if start := at - int(n.length); start > b.pieceStart {
			before = 1 << b.text.Base(start-1)
		}
		n.arcs[next] = growingArc{b.sink, uint32(length), makeHead(b.text.Window(at+1), length), before}
		b.arcs++
	} else if v != Root {
		b.addEnd(v)
	}
}

func (b *builder) addEnd(v uint32) {
	b.ends[v] = &endLink{b.piece, b.ends[v]}
	b.nodes.at(v).end |= endsMark
}

// split puts a new node on arc, which leaves parent, after text[b.from:at].
func (b *builder) split(parent uint32, arc *growingArc, at int) uint32 {
	offset := at - b.from
	v, n := b.nodes.add(b.maxNodes)
	n.length = b.nodes.at(parent).length + uint32(offset)
	switch rest := int(arc.length) - offset; {
	case rest == 0: // only an earlier piece's terminator is left
		n.end = uint64(b.nodes.at(arc.target).textEnd()) | endsMark
		b.ends[v] = b.ends[arc.target]
	case arc.known()-offset >= min(rest-1, HeadBases):
		n.end = uint64(at)
		n.arcs[b.labelBase(arc, offset)] = growingArc{arc.target, uint32(rest), arc.head >> (2 * offset), arc.before}
	default:
		// The older occurrence is kept when it is at hand, so that the
		// labels of similar genomes share few stretches of text.
		start := b.labelStart(arc) + offset
		n.end = uint64(start)
		n.arcs[b.text.Base(start)] = growingArc{arc.target, uint32(rest), makeHead(b.text.Window(start+1), rest), arc.before}
	}
	b.arcs += n.degree()
	arc.shorten(v, offset)
	arc.before = Solid
	return v
}

// shortenActive moves the active point, which ends at at, to its longest
// suffix that starts from another node. It reports false for the empty string.
func (b *builder) shortenActive(at int) bool {
	switch {
	case b.node != Root:
		b.node = b.nodes.at(b.node).suffix
	case b.from < at:
		b.from++
	default:
		return false
	}
	for b.from < at {
		arc := &b.nodes.at(b.node).arcs[b.text.Base(b.from)]
		if !b.reachesNode(arc, at) {
			break
		}
		b.node, b.from = arc.target, b.from+int(arc.length)
	}
	return true
}

// reachesNode reports whether text[b.from:at] covers all of arc. It never
// covers an arc to a sink, whose label goes on with a terminator.
func (b *builder) reachesNode(arc *growingArc, at int) bool {
	return int(arc.length) <= at-b.from && b.nodes.at(arc.target).end&sinkMark == 0
}

// separate moves the active point to the target of its arc if text[:at]
// reaches it. If the target has longer strings, which have not just gained an
// occurrence, the shorter ones first move to a copy of it.
func (b *builder) separate(at int) {
	parent := b.nodes.at(b.node)
	arc := &parent.arcs[b.text.Base(b.from)]
	if !b.reachesNode(arc, at) {
		return
	}
	reached, length := arc.target, parent.length+arc.length
	if original := b.nodes.at(reached); original.length != length {
		v, n := b.nodes.add(b.maxNodes)
		*n = *original
		n.length, original.suffix, b.arcs = length, v, b.arcs+n.degree()
		if n.end&endsMark != 0 {
			b.ends[v] = b.ends[reached]
		}
		// Until now, one base has preceded the copy's string: the one on the arc.
		for base := range n.arcs {
			n.arcs[base].before = arc.before
		}
		arc.before = Solid
		for arc.target == reached && int(arc.length) == at-b.from {
			arc.target = v
			if !b.shortenActive(at - 1) {
				break
			}
			arc = &b.nodes.at(b.node).arcs[b.text.Base(b.from)]
		}
		reached = v
	}
	b.node, b.from = reached, at
}
