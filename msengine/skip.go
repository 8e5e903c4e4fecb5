package msengine

import "slices"

// minStride is the least skip for which the filter is worth a look.
const minStride = 3

// appendMEMs appends the MEMs of this shard, in order of position.
//
// A task has seen every MEM that starts before t.start or ends by t.reached. So
// the next holds the bases from t.start to a pivot minLength further, or past
// t.reached, unless it starts later. Whatever shows that some bases before the
// pivot do not occur moves t.start past their first: a word that the filter
// lacks, or a failed descent leftwards. Only what survives both is followed
// rightwards.
func (s *searcher) appendMEMs(dst []found, reads *Reads, minLength, shard int) []found {
	s.split(reads)
	s.unsorted, s.stride = s.unsorted[:0], minLength-s.g.HeadedLength+1
	s.logging, s.log.entries, s.log.steps = s.log.wanted, s.log.entries[:0], s.log.steps[:0]
	s.each(len(s.segments), s.open, func(id uint8) bool {
		t, end := &s.tasks[id%laneCount], int(s.lane[id%laneCount].end)
		switch {
		case t.skimming:
			if t.skimming = false; end > t.pivot {
				t.start = end - minLength
			}
			if end > t.limit || t.start >= t.stop {
				return false
			}
			s.startLeftwards(id, t, end)
			return true
		case t.pivot == 0:
			if !s.takeMatch(id, t, minLength) {
				return false
			}
		default:
			if t.start = s.mirror - end; t.start < t.stop && s.isPromising(t, minLength) {
				t.pivot = 0
				s.startLogged(id, t.start, t.limit)
				return true
			}
		}
		pivot := max(t.start+minLength, t.reached+1)
		if pivot > t.limit || t.start >= t.stop {
			return false
		}
		if s.stride < minStride {
			s.startLeftwards(id, t, pivot)
		} else {
			t.pivot, t.skimming = pivot, true
			s.skim(id, pivot, min(t.limit, t.stop-1+minLength))
		}
		return true
	})
	s.stopLogging()
	s.log.kept = len(s.log.steps)
	return s.appendSorted(dst, shard)
}

// isPromising reports whether to follow the match from t.start to t.pivot
// rightwards. Beside another MEM, one that is no accident is likely a MEM too. A
// long one is always followed, so that its cost counts against the budget.
func (s *searcher) isPromising(t *task, minLength int) bool {
	length := t.pivot - t.start
	return length >= min(minLength, 2*s.g.HeadedLength) || length >= s.g.HeadedLength && t.matches > 0
}

// takeMatch takes the longest match from t.start, and moves on by one. If that
// spends the task's budget, it walks the rest and reports false.
func (s *searcher) takeMatch(id uint8, t *task, minLength int) bool {
	end := int(s.lane[id%laneCount].end)
	if end-t.start >= minLength && end > t.reached {
		s.add(t, found{start: t.start, end: end, locus: s.locus(id, t.start), trail: s.takeTrail(id, t.start)})
	}
	s.log.last[id%laneCount] = 0
	affordable := s.charge(t, end)
	if t.start++; affordable {
		return true
	}
	for match := range s.walk(t.start, t.stop, t.limit) {
		if match.end-match.start >= minLength && match.end > t.reached {
			s.add(t, match)
		}
		t.reached = match.end
	}
	return false
}

// add keeps a MEM. Until appendSorted, its shard is its segment.
func (s *searcher) add(t *task, match found) {
	match.shard = t.number
	s.unsorted = append(s.unsorted, match)
	t.matches++
	s.segments[t.number].matches = t.matches
}

// appendSorted counts the MEMs into place by segment, within which they are in order.
func (s *searcher) appendSorted(dst []found, shard int) []found {
	place := len(dst)
	dst = slices.Grow(dst, len(s.unsorted))[:place+len(s.unsorted)]
	for i := range s.segments {
		s.segments[i].matches, place = place, place+s.segments[i].matches
	}
	for _, match := range s.unsorted {
		next := &s.segments[match.shard].matches
		match.shard = shard
		dst[*next] = match
		*next++
	}
	return dst
}
