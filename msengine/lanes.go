package msengine

import (
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/msengine/internal/arcmatch"
)

// laneCount is enough for a lane's prefetch to arrive while the others step. A
// lane's number is taken modulo laneCount only to spare a bounds check.
const laneCount = 128

// A lane is one descent in flight. Its positions are in the packed strands of the batch. hop_amd64.s
// reads these fields too.
type lane struct {
	address uint64 // It is that of the arc to read next.
	word    uint64 // It is the arc that was read last.
	// at is the position after the first base of the next arc, and arcAt the same for the last arc.
	at, arcAt uint32
	// The match so far reaches end, and may not pass limit.
	limit, end uint32
}

// A queue lists lanes. Each lane is in at most one, and the spare place lets
// the hop loop write an entry before it knows whether to keep it.
type queue struct {
	n     int
	lanes [laneCount + 1]uint8
}

func (q *queue) push(id uint8) {
	q.lanes[q.n] = id
	q.n++
}

func (q *queue) pop() uint8 {
	q.n--
	return q.lanes[q.n]
}

// take empties q and returns what it held. Pushing no more than has been read
// of the result leaves the rest of it intact.
func (q *queue) take() []uint8 {
	ids := q.lanes[:q.n]
	q.n = 0
	return ids
}

// lanes runs descents. A lane waits in the queue for the memory that it has
// just prefetched:
//
//	start -> hops -> done
//	          ^  \
//	          |   headers -> labels -> done     (long arcs only)
//	          '----------------'
//
// A lane may also scan the Bloom filter: filtering -> filtering -> done. In a graph of
// tiles, one that is done may be taken across a joint: done -> stopped -> hops.
type lanes struct {
	lane                                   [laneCount]lane
	hops, headers, labels, filtering, done queue
	long                                   [laneCount]graph.Arc   // A lane in labels keeps its arc here.
	probes                                 [laneCount]filterProbe // A lane in filtering keeps its q-gram here.
	// A trusted lane is known to match up to its limit, so it compares no label.
	trusted    [laneCount]bool
	prefetches mem.PrefetchBatch // It has what the waiting lanes will read.

	joiner

	g       *graph.Graph
	text    dna.Duplex // It is the batch of reads.
	stride  int        // It is the distance between the q-grams that a lane looks up in the filter.
	matcher arcmatch.Matcher
	steps   int // It counts the arcs, headers, labels and blocks of the filter that were read.
}

// start begins a descent of a full graph that matches the bases from position
// from, up to limit.
func (k *lanes) start(id uint8, from, limit int) {
	k.startAtArc(id, k.g.Entry(k.text.Bases.Window(from)), from+k.g.EntryLength, limit)
}

// startAfterUnitig begins a descent of a pruned graph that has matched a unitig
// to its end.
func (k *lanes) startAfterUnitig(id uint8, rest dictionary.Rest, limit int) {
	k.startAtArc(id, k.g.RootArc(rest.OrientedUnitig), rest.End, limit)
}

// startAtArc puts a lane on the arc whose first base is the one before position at.
func (k *lanes) startAtArc(id uint8, address, at, limit int) {
	k.lane[id%laneCount].limit = uint32(limit)
	k.hasCrossing[id%laneCount] = false
	k.goOnAtArc(id, address, at)
}

func (k *lanes) goOnAtArc(id uint8, address, at int) {
	l := &k.lane[id%laneCount]
	l.address = uint64(address)
	l.at = uint32(at)
	k.hops.push(id)
	mem.Add(&k.prefetches, &k.g.Words[address*k.g.WordBytes])
}

func (k *lanes) busy() bool { return k.hops.n+k.headers.n+k.labels.n+k.filtering.n+k.stopped.n > 0 }

// step moves every lane on by one memory access, and returns those that are done.
func (k *lanes) step() []uint8 {
	k.prefetches.Flush()
	k.steps += k.filtering.n
	k.checkFilter()
	k.matchLabels()
	k.readHeaders()
	k.steps += k.hops.n + 2*k.labels.n
	k.hop()
	// These lines then arrive while the caller deals with the lanes that are done.
	k.prefetches.Flush()
	if k.g.HasJoints() {
		k.crossJoints()
	}
	return k.done.take()
}

// readHeaders finds the length and the target of each long arc.
func (k *lanes) readHeaders() {
	g := k.g
	for _, id := range k.headers.take() {
		l, arc := &k.lane[id%laneCount], &k.long[id%laneCount]
		*arc = g.Decode(l.word)
		n := min(arc.Length, int(l.limit-l.arcAt)+1)
		if k.trusted[id%laneCount] {
			k.leaveArc(id, n)
			continue
		}
		k.labels.push(id)
		if g.IsLiteral(*arc) {
			label := g.End(arc.Target) - arc.Length
			mem.Add(&k.prefetches, &g.Text[g.Store().Place(label)>>2])
			mem.Add(&k.prefetches, &g.Text[g.Store().Place(label+min(n, dna.LineBases)-1)>>2])
		}
	}
}

func (k *lanes) matchLabels() {
	for _, id := range k.labels.take() {
		l, arc := &k.lane[id%laneCount], &k.long[id%laneCount]
		from := int(l.arcAt) - 1
		k.leaveArc(id, k.matcher.Match(arc, int(l.address), k.text, from, min(arc.Length, int(l.limit)-from)))
	}
}

// leaveArc moves a lane on from a long arc, of which it matched some bases. The
// next arc lies beside the header, so it needs no prefetch.
func (k *lanes) leaveArc(id uint8, matched int) {
	l, arc := &k.lane[id%laneCount], &k.long[id%laneCount]
	l.end = l.arcAt - 1 + uint32(matched)
	if base := k.text.Bases.Base(int(l.end)); matched == arc.Length && l.end < l.limit && arc.Target.Has(base) && !k.g.IsJointNode(arc.Target) {
		l.address = uint64(arc.Target.Child(base))
		l.at = l.end + 1
		k.hops.push(id)
	} else {
		k.done.push(id)
	}
}

// locus returns where the match of a finished lane ends; it began at from. The Node is 0 if no
// one tile holds the match.
func (k *lanes) locus(id uint8, from int) graph.Locus {
	if k.hasCrossing[id%laneCount] {
		return k.crossings[id%laneCount].Direct
	}
	if length := int(k.lane[id%laneCount].end) - from; length < k.g.EntryLength {
		// The entry table does not know the nodes that it hides.
		locus, _ := k.matcher.Labels.Find(k.text, from, length)
		return locus
	}
	return k.lastLocus(id)
}

// lastLocus returns where on its last arc a lane has stopped.
func (k *lanes) lastLocus(id uint8) graph.Locus {
	l := &k.lane[id%laneCount]
	arc := k.g.Decode(l.word)
	return graph.Locus{Node: arc.Target, Rest: int(l.arcAt) - 1 + arc.Length - int(l.end)}
}
