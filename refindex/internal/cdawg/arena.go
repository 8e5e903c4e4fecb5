package cdawg

import (
	"iter"
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// NodeBytes is the memory that a node takes while the graph grows.
const NodeBytes = 64

// A growingNode is a Node under construction. It has room for all four arcs and
// fills one cache line, so a visit costs at most one cache miss.
type growingNode struct {
	arcs   [4]growingArc // The index is the arc's first base.
	length uint32
	suffix uint32
	// markedEnd packs Node.End with the two marks below, to fit the cache line.
	markedEnd uint64
}

const (
	// sinkMark is on a sink: the node of a whole ACGT run followed by its terminator.
	// The lengths of the arcs into a sink leave the terminator out.
	sinkMark = 1 << 63
	// endsMark is on a node that has ends. It spares all other nodes a look at arena.lastEnds.
	endsMark = 1 << 62
)

func (n *growingNode) textEnd() int { return int(n.markedEnd &^ (sinkMark | endsMark)) }

func (n *growingNode) isSink() bool { return n.markedEnd&sinkMark != 0 }

func (n *growingNode) hasEnds() bool { return n.markedEnd&endsMark != 0 }

// degree counts the arcs without a branch: min(length, 1) is 1 for each that exists.
func (n *growingNode) degree() int {
	return int(min(n.arcs[0].length, 1) + min(n.arcs[1].length, 1) + min(n.arcs[2].length, 1) + min(n.arcs[3].length, 1))
}

// A growingArc is an Arc under construction. It is absent if its length is 0.
type growingArc struct {
	target uint32
	length uint32
	// head holds the first few bases after the label's first, two bits each, and a
	// sentinel 1 bit above them that tells how many there are. With it, only a long
	// match has to read the target and the text.
	head uint16
	// before becomes the arc's entry in Graph.Before.
	before uint8
}

// maxHeadBases is how many bases fit in 16 bits beside the sentinel.
const maxHeadBases = 7

// makeHead returns the head of an arc, given a window that starts at its second base.
func makeHead(window uint64, arcLength int) uint16 {
	known := min(arcLength-1, maxHeadBases)
	return uint16(window&dna.Mask(known) | 1<<(2*known))
}

// headBases returns how many bases the head holds. The sentinel above n bases is
// bit 2n, so the head is 2n+1 bits long.
func (a *growingArc) headBases() int { return bits.Len16(a.head) / 2 }

// shorten keeps the first length bases of the label, which now lead to target.
func (a *growingArc) shorten(target uint32, length int) {
	a.target = target
	a.length = uint32(length)
	if a.headBases() >= length {
		a.head = makeHead(uint64(a.head), length)
	}
}

// chunkBits makes a chunk 32 MB. The low chunkBits bits of a node's number are its
// place in its chunk.
const chunkBits = 19

// An arena holds the nodes in chunks, so that growing never copies them.
type arena struct {
	chunks [][]growingNode
	count  int
	// lastEnds has, in chunks like those of the nodes, the place in ends of each node's latest
	// end, or 0. Lists grow only at the front, so a node and its clone can share one.
	lastEnds [][]uint32
	ends     []endLink
}

// An endLink is a cell of a list of ends. next is the place of the earlier end, or 0.
type endLink struct {
	acgtRun uint32
	next    uint32
}

func (a *arena) at(v uint32) *growingNode { return &a.chunks[v>>chunkBits][v&(1<<chunkBits-1)] }

// add returns a new, zeroed node and its number. The caller never asks for more
// than limit nodes in all, so a small graph gets a small chunk.
func (a *arena) add(limit int) (uint32, *growingNode) {
	if a.count>>chunkBits == len(a.chunks) {
		a.chunks = append(a.chunks, mem.Make[growingNode](min(1<<chunkBits, limit)))
		a.lastEnds = append(a.lastEnds, make([]uint32, min(1<<chunkBits, limit)))
	}
	v := uint32(a.count)
	a.count++
	return v, a.at(v)
}

func (a *arena) lastEnd(v uint32) *uint32 { return &a.lastEnds[v>>chunkBits][v&(1<<chunkBits-1)] }

// addEnd records that v is a suffix of an ACGT run.
func (a *arena) addEnd(v, acgtRun uint32) {
	if a.ends == nil {
		a.ends = make([]endLink, 1) // Place 0 ends every list.
	}
	a.ends = append(a.ends, endLink{acgtRun, *a.lastEnd(v)})
	*a.lastEnd(v) = uint32(len(a.ends) - 1)
	a.at(v).markedEnd |= endsMark
}

// endsOf yields the ACGT runs of which v is a suffix, the latest first.
func (a *arena) endsOf(v uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		if !a.at(v).hasEnds() {
			return
		}
		for link := *a.lastEnd(v); link != 0 && yield(a.ends[link].acgtRun); {
			link = a.ends[link].next
		}
	}
}
