package cdawg

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// NodeBytes is the memory that a node takes while the graph grows.
const NodeBytes = 64

// growingNode fills one cache line, and has room for all four arcs.
type growingNode struct {
	arcs   [4]growingArc // by first base
	length uint32
	suffix uint32
	end    uint64 // a text position, and the marks below
}

const (
	// sinkMark is on the node of a piece followed by its terminator, which
	// the labels of the arcs into it leave out.
	sinkMark = 1 << 63
	// endsMark is on a node that has a list of ends.
	endsMark = 1 << 62
)

func (n *growingNode) textEnd() int { return int(n.end &^ (sinkMark | endsMark)) }

func (n *growingNode) degree() int {
	return int(min(n.arcs[0].length, 1) + min(n.arcs[1].length, 1) + min(n.arcs[2].length, 1) + min(n.arcs[3].length, 1))
}

// growingArc is absent when its length is 0.
type growingArc struct {
	target uint32
	length uint32
	// head holds the bases after the first, below a 1 bit. It saves a look
	// at the target and the text for all but long matches.
	head   uint16
	before uint8 // as in Graph.Before
}

const maxHeadBases = 7

func makeHead(window uint64, arcLength int) uint16 {
	known := min(arcLength-1, maxHeadBases)
	return uint16(window&dna.Mask(known) | 1<<(2*known))
}

// known returns how many bases the head holds.
func (a *growingArc) known() int { return bits.Len16(a.head) / 2 }

// shorten keeps the first length bases of the label, which now lead to target.
func (a *growingArc) shorten(target uint32, length int) {
	a.target, a.length = target, uint32(length)
	if a.known() >= length {
		a.head = makeHead(uint64(a.head), length)
	}
}

const chunkBits = 19

// arena holds the nodes in chunks, so that growing never copies them.
type arena struct {
	chunks [][]growingNode
	count  int
}

func (a *arena) at(v uint32) *growingNode { return &a.chunks[v>>chunkBits][v&(1<<chunkBits-1)] }

// add returns a new node, of which at most limit will ever be asked for.
func (a *arena) add(limit int) (uint32, *growingNode) {
	if a.count>>chunkBits == len(a.chunks) {
		a.chunks = append(a.chunks, mem.Make[growingNode](min(1<<chunkBits, limit)))
	}
	v := uint32(a.count)
	a.count++
	return v, a.at(v)
}
