package msengine

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// A joiner takes lanes across the joints of a graph of tiles. A lane stops at each joint node,
// and its tiling.Crossing then says with which arc it goes on. Once it has met a joint, it stops in
// that way wherever it ends.
type joiner struct {
	room      tiling.Room
	crossings [laneCount]tiling.Crossing
	// hasCrossing says that the lane's match is that of its crossing.
	hasCrossing [laneCount]bool
	// stopped has the lanes that wait for the header of their last arc's target.
	stopped, resuming queue

	stops   [laneCount]graph.Locus // These three have an entry for each lane that is being resumed.
	colours []int32
	holders []colour.Set
}

// crossJoints holds back those of the lanes that are done which may have to go on, and
// resumes those that it held back in the last step.
func (k *lanes) crossJoints() {
	k.resuming, k.stopped.n = k.stopped, 0
	for _, id := range k.done.take() {
		l := &k.lane[id%laneCount]
		if k.hasCrossing[id%laneCount] || l.end < l.limit && k.mayBeAtJoint(id) {
			k.stopped.push(id)
			k.g.PrefetchTarget(&k.prefetches, l.word)
		} else {
			k.done.push(id)
		}
	}
	k.prefetches.Flush()
	k.resume()
}

// mayBeAtJoint reports whether a lane has matched all of an arc that may enter a joint node.
func (k *lanes) mayBeAtJoint(id uint8) bool {
	l := &k.lane[id%laneCount]
	if l.word&graph.LongBit == 0 {
		return graph.MayEnterJointNode(l.word) && l.end == l.arcAt+uint32(l.word>>graph.PayloadShift&3)
	}
	// A lane that fails in the head of a long arc has not decoded it.
	arc := &k.long[id%laneCount]
	return l.end >= l.arcAt+graph.HeadBases && int(l.end-l.arcAt)+1 == arc.Length && k.g.IsJointNode(arc.Target)
}

func (k *lanes) resume() {
	g, ids := k.g, k.resuming.take()
	k.colours = k.colours[:0]
	for _, id := range ids {
		stop := k.lastLocus(id)
		if !k.hasCrossing[id%laneCount] && !g.IsJointNode(stop.Node) {
			k.done.push(id)
			continue
		}
		ids[len(k.colours)], k.stops[len(k.colours)] = id, stop
		k.colours = append(k.colours, int32(g.Colour(stop.Node)))
		g.PrefetchJoint(&k.prefetches, stop.Node)
	}
	k.prefetches.Flush()
	k.holders = g.Colours.AppendAll(k.holders[:0], k.colours, &k.prefetches)
	k.steps += len(k.holders)
	for i := range k.holders {
		id := ids[i]
		l, crossing := &k.lane[id%laneCount], &k.crossings[id%laneCount]
		if !k.hasCrossing[id%laneCount] {
			// That some genome holds the match says nothing of the tiles that others have.
			k.hasCrossing[id%laneCount], k.trusted[id%laneCount] = true, false
			crossing.Begin(&k.room, k.text.Bases, int(l.limit))
		}
		if arc, at, goesOn := crossing.Resume(k.stops[i], int(l.end), &k.holders[i]); goesOn {
			k.goOnAtArc(id, arc, at+1)
		} else {
			l.end = uint32(crossing.End)
			k.done.push(id)
		}
	}
}

// crossingOf returns the crossing of a finished lane, if some genome holds its match across a joint.
func (k *lanes) crossingOf(id uint8) *tiling.Crossing {
	if crossing := &k.crossings[id%laneCount]; k.hasCrossing[id%laneCount] && len(crossing.Branches) > 0 {
		return crossing
	}
	return nil
}

// computedSets are the holders of a batch's matches that cross joints, as bitmaps end to end.
type computedSets struct {
	words []uint64
	width int
}

// add returns a further set, and its bitmap, which is empty.
func (c *computedSets) add() (GenomeSet, []uint64) {
	set := GenomeSet{firstComputed - int32(len(c.words)/c.width)}
	c.words = append(c.words, make([]uint64, c.width)...)
	return set, c.bitmapOf(set)
}

func (c *computedSets) bitmapOf(set GenomeSet) []uint64 {
	return c.words[int(firstComputed-set.id)*c.width:][:c.width]
}

// keepHolders returns the genomes that hold the match of a finished lane, or the empty set if the
// colour of its locus tells them.
func (s *searcher) keepHolders(id uint8) (set GenomeSet) {
	if crossing := s.crossingOf(id); crossing != nil && s.keepsHolders {
		var bitmap []uint64
		set, bitmap = s.computed.add()
		crossing.AddHolders(bitmap)
	}
	return set
}

// walkTiles is the walk in a graph of tiles. It joins the matches that the paper's walk finds
// within tiles to those that a sweep finds across joints.
func (s *searcher) walkTiles(from, to, limit int) []found {
	// No long match crosses from one segment into the next.
	limit = min(limit, to+s.longMatch())
	s.walked = slices.AppendSeq(s.walked[:0], s.walk(from, to, limit))
	intervals := s.sweep.Intervals(&s.room, s.text, from, limit)
	for _, interval := range intervals {
		if interval.Start < to {
			s.walked = append(s.walked, found{start: int32(interval.Start), end: int32(interval.End)})
		}
	}
	// The walk's matches come first, so the one that is kept has the locus if any does.
	s.walked = Maximal(s.walked, nil)
	if !s.keepsHolders {
		return s.walked
	}
	for _, interval := range intervals {
		i, isThere := slices.BinarySearchFunc(s.walked, interval.Start, func(f found, start int) int { return int(f.start) - start })
		if !isThere || int(s.walked[i].end) != interval.End || interval.End-interval.Start < s.minLength {
			continue
		}
		match := &s.walked[i]
		if match.holders == (GenomeSet{}) {
			var bitmap []uint64
			match.holders, bitmap = s.computed.add()
			s.room.AddColour(bitmap, match.locus.Node)
		}
		for _, genome := range interval.Genomes {
			s.computed.bitmapOf(match.holders)[genome/64] |= 1 << (genome % 64)
		}
	}
	return s.walked
}
