package msengine

// MS returns the matching statistics of each read: for each base, the length
// of the longest prefix of the read from there that occurs in the index. A
// pruned index gives 0 in place of each value below its MinMatch.
func (e *Engine) MS(reads *Reads) *Lists[int32] {
	e.open.MustBeOpen()
	profiles := &e.profiles
	profiles.Reset()
	total := 0
	for _, read := range reads.Reads {
		total += read.Length
		profiles.Ends = append(profiles.Ends, total)
	}
	profiles.Items = resize(profiles.Items, total)
	clear(profiles.Items)
	for i := range e.parts {
		s := &e.parts[i]
		if i == 0 {
			s.ms(reads, profiles.Items)
			continue
		}
		// A match is as long as the longest in any part.
		e.other = resize(e.other, total)
		clear(e.other)
		s.ms(reads, e.other)
		for at, length := range e.other {
			profiles.Items[at] = max(profiles.Items[at], length)
		}
	}
	e.addCrossedMS(reads)
	return profiles
}

// ms writes the graph's values, and leaves those that are 0 alone.
func (s *searcher) ms(reads *Reads, values []int32) {
	if s.g.IsPruned() {
		s.prunedMS(reads, values)
	} else {
		s.fullMS(reads, values)
	}
}

// countDown writes the values of consecutive bases whose matches end together.
func countDown(values []int32, first int32) {
	for i := range values {
		values[i] = first - int32(i)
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
