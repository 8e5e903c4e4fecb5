package msengine

import "github.com/dawgma/dawgma/internal/store/mem"

// minStride is the least skip for which the filter is worth a look.
const minStride = 3

// appendFullMEMs appends the MEMs in a full graph, in order of position.
//
// A task has seen every MEM that starts before t.start or ends by t.reached. So
// the next one holds the bases from t.start to a pivot minLength further, or past
// t.reached, unless it starts later. A task repeats three steps:
//
//  1. Scan the filter. A q-gram before the pivot that it lacks moves t.start past
//     that q-gram's first base, and the pivot with it.
//  2. Descend leftwards from the pivot. If that stops short, it moves t.start too.
//  3. Descend rightwards from a start that has survived both. That match is a MEM.
func (s *searcher) appendFullMEMs(dst []found, reads *Reads, minLength int) []found {
	s.split(reads)
	s.stride = minLength - s.g.HeadedLength + 1
	s.each(len(s.segments), s.open, func(id uint8) bool {
		t, end := &s.tasks[id%laneCount], int(s.lane[id%laneCount].end)
		switch {
		case t.filtering:
			return s.leaveFilter(id, t, end, minLength)
		case t.pivot == 0:
			if !s.takeMatch(id, t, minLength) {
				return false
			}
		default:
			t.start = s.text.Mirror - end
			if t.start < t.stop && s.isPromising(t, minLength) {
				t.pivot = 0
				s.start(id, t.start, t.limit)
				return true
			}
		}
		return s.tryNextPivot(id, t, minLength)
	})
	return s.appendSorted(dst)
}

// tryNextPivot starts step 1, or step 2 if the filter would skip too little. It
// reports false if the segment has no room for another MEM.
func (s *searcher) tryNextPivot(id uint8, t *task, minLength int) bool {
	pivot := max(t.start+minLength, t.reached+1)
	if pivot > t.limit || t.start >= t.stop {
		return false
	}
	if s.stride < minStride {
		s.startLeftwards(id, t, pivot)
		return true
	}
	t.pivot = pivot
	t.filtering = true
	s.startFiltering(id, pivot, min(t.limit, t.stop-1+minLength))
	return true
}

// leaveFilter starts step 2 from the end of the first q-gram that may occur. It
// reports false if there was none.
func (s *searcher) leaveFilter(id uint8, t *task, end, minLength int) bool {
	t.filtering = false
	if end > t.pivot {
		t.start = end - minLength
	}
	if end > t.limit || t.start >= t.stop {
		return false
	}
	s.startLeftwards(id, t, end)
	return true
}

// isPromising reports whether to follow the match from t.start to t.pivot
// rightwards. Beside another MEM, one that is no accident is likely a MEM too. A
// long one is always followed, so that its cost counts against the budget.
func (s *searcher) isPromising(t *task, minLength int) bool {
	length := t.pivot - t.start
	return length >= min(minLength, 2*s.g.HeadedLength) || length >= s.g.HeadedLength && t.hasMEM
}

// A filterProbe is where a q-gram is in the Bloom filter of a full graph.
type filterProbe struct{ offset, mask uint64 }

// startFiltering looks up in the filter the q-grams that end at from, from+k.stride
// and so on. When the lane is done, its end is that of the first q-gram that may
// occur, or of the first past limit.
func (k *lanes) startFiltering(id uint8, from, limit int) {
	l := &k.lane[id%laneCount]
	l.end = uint32(from)
	l.limit = uint32(limit)
	k.probeFilter(id)
}

// probeFilter prefetches the block of the q-gram that ends at the lane's end.
func (k *lanes) probeFilter(id uint8) {
	g, probe := k.g, &k.probes[id%laneCount]
	end := int(k.lane[id%laneCount].end)
	qgram, opposite := k.text.Bases.Window(end-g.HeadedLength), k.text.Bases.Window(k.text.Mirror-end)
	probe.offset, probe.mask = g.Filter.Place(qgram, opposite, g.HeadedLength)
	mem.Add(&k.prefetches, &g.Filter[probe.offset])
	k.filtering.push(id)
}

// checkFilter reads the blocks that probeFilter asked for.
func (k *lanes) checkFilter() {
	for _, id := range k.filtering.take() {
		l, probe := &k.lane[id%laneCount], &k.probes[id%laneCount]
		if k.g.Filter.MayHold(probe.offset, probe.mask) {
			k.done.push(id)
			continue
		}
		l.end += uint32(k.stride)
		if l.end > l.limit {
			k.done.push(id)
			continue
		}
		k.probeFilter(id)
	}
}

// fullMS writes the values of all unambiguous bases.
//
// A chance match says nothing of the next position, which gets a descent of its
// own. After a long match that ends at e, one descent leftwards from e+1 finds
// the first start whose match passes e; those before it all end at e.
func (s *searcher) fullMS(reads *Reads, values []int32) {
	s.split(reads)
	// fill gives the starts before stop the match that ends at t.reached.
	fill := func(t *task, stop int) {
		stop = min(stop, t.stop)
		countDown(values[t.offset+t.start:t.offset+stop], int32(t.reached-t.start))
		t.start = stop
	}
	s.each(len(s.segments), s.open, func(id uint8) bool {
		t, end := &s.tasks[id%laneCount], int(s.lane[id%laneCount].end)
		switch {
		case t.pivot != 0: // The descent leftwards has found the next start.
			t.pivot = 0
			fill(t, s.text.Mirror-end)
		case end-t.start < s.trustedLength && end < t.limit: // This is a chance match.
			values[t.offset+t.start] = int32(end - t.start)
			t.start++
		case end == t.limit: // All later matches end there too.
			t.reached = end
			fill(t, end)
		default:
			s.charge(t, end)
			if t.credit >= 0 {
				fill(t, t.start+1)
				s.startLeftwards(id, t, end+1)
				return true
			}
			for match := range s.walk(t.start, t.stop, t.limit) {
				values[t.offset+int(match.start)] = match.end - match.start
			}
			return false
		}
		if t.start == t.stop {
			return false
		}
		s.start(id, t.start, t.limit)
		return true
	})
}
