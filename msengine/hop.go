package msengine

import (
	"math/bits"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// An arcShape tells the hop loop, without a branch, what the seven bits above
// an arc's head mean.
type arcShape struct {
	// next says, for each base that may follow the head, which arc of the
	// target to read, or that the descent is over or meets a long arc.
	next       [4]uint8
	headBits   uint8 // It is twice the number of bases in the head.
	absentMask uint8 // It selects the number in a table entry that has no head.
	_          [2]uint8
}

const (
	nextIsDone = 4
	nextIsLong = 8
	shapeShift = 6
	// headerSpan is about how many bytes after a header its last arc lies.
	headerSpan = 20
)

var arcShapes = func() (shapes [1 << (graph.AddressShift - shapeShift)]arcShape) {
	for i := range shapes {
		word, shape := uint64(i)<<shapeShift, &shapes[i]
		if word&graph.LongBit != 0 {
			*shape = arcShape{next: [4]uint8{nextIsLong, nextIsLong, nextIsLong, nextIsLong}, headBits: 2 * graph.HeadBases}
			continue
		}
		shape.headBits = 2 * uint8(word>>graph.PayloadShift&3)
		if shape.headBits == 0 {
			shape.absentMask = graph.LongBit - 1
		}
		target := graph.Node(word >> graph.ChildrenShift) // Its address is 0, so Child counts arcs.
		for base := range shape.next {
			shape.next[base] = nextIsDone
			if target.Has(base) {
				shape.next[base] = uint8(target.Child(base))
			}
		}
	}
	return shapes
}()

// hopPortable reads one arc for each lane in hops, matches its head, and moves
// the lane to the queue of its next step.
//
// A lane's arc starts with a base that is known to match, before its limit,
// unless it is a table entry: that may lie past the limit or be absent, and the
// lane is then done. A lane that meets a long arc keeps that arc's address.
func (k *lanes) hopPortable() {
	g := k.g
	for _, id := range k.hops.take() {
		l := &k.lane[id%laneCount]
		word, window := g.Word(int(l.address)), k.text.Bases.Window(int(l.at))
		shape := &arcShapes[word>>shapeShift%uint64(len(arcShapes))]
		// The bit after the head stops the count, which is rounded down to whole bases.
		// The masks with 7 only tell the compiler that the shifts are short.
		agreed := bits.TrailingZeros64(window^word|1<<(shape.headBits&7)) &^ 1
		end := l.at + uint32(agreed/2)
		absent := uint32(uint8(word) & shape.absentMask)
		l.word = word
		l.arcAt = l.at
		l.end = min(end-absent, l.limit)
		switch next := shape.next[window>>(shape.headBits&7)&3]; {
		case agreed < int(shape.headBits) || end >= l.limit || next == nextIsDone:
			k.done.push(id)
		case next == nextIsLong:
			k.headers.push(id)
			header := int(word>>g.LongShift()) * g.WordBytes
			mem.Add(&k.prefetches, &g.Words[header])
			// The last header can lie nearer than that to the end of the words.
			mem.Add(&k.prefetches, &g.Words[min(header+headerSpan, len(g.Words)-1)])
		default:
			l.address = word>>graph.AddressShift + uint64(next)
			l.at = end + 1
			k.hops.push(id)
			mem.Add(&k.prefetches, &g.Words[int(l.address)*g.WordBytes])
		}
	}
}
