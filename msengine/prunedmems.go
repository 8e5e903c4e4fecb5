package msengine

// appendPrunedMEMs appends the MEMs in a pruned shard, in order of position.
//
// The letters of the reads fall into chains, in which each letter joins the
// next. No match leaves its chain, so a chain of one letter is a MEM as it
// stands. A longer one is a segment, and is searched in the graph:
//
//  1. Descend from its start. That match is a MEM.
//  2. Unless it reached the chain's end, the next MEM holds the next letter's
//     first K-mer. Descend leftwards from there to find its start, and repeat.
func (s *searcher) appendPrunedMEMs(dst []found, reads *Reads, minLength int) []found {
	s.load(reads)
	s.findChains(minLength)
	s.beginMEMs()
	s.each(len(s.segments), s.open, func(id uint8) bool {
		t := &s.tasks[id%laneCount]
		if t.pivot != 0 {
			t.start = s.text.Mirror - int(s.lane[id%laneCount].end)
			t.pivot = 0
			s.startLogged(id, t.start, t.limit)
			return true
		}
		if !s.takeMatch(id, t, minLength) || t.reached == t.limit {
			return false
		}
		s.startLeftwards(id, t, t.reached+1)
		return true
	})
	s.stopLogging()
	s.inChains = s.appendSorted(s.inChains[:0])
	dst = s.appendWithLoneLetters(dst, s.inChains)
	s.log.kept = len(s.log.steps)
	return dst
}

// findChains makes a segment of each chain of several letters that is long
// enough for a MEM, and lists the letters that are such a chain alone.
func (s *searcher) findChains(minLength int) {
	letters, k := s.speller.letters, s.speller.k
	s.segments, s.lone = s.segments[:0], s.lone[:0]
	first := 0
	for i := range letters {
		if i+1 < len(letters) && letters[i].joins(&letters[i+1]) {
			continue
		}
		start, stop := int(letters[first].from), int(letters[i].to)
		switch {
		case stop+k-1-start < minLength:
		case first == i:
			s.lone = append(s.lone, int32(i))
		default:
			s.segments = append(s.segments, segment{start: start, stop: stop, limit: stop + k - 1, reached: start})
		}
		first = i + 1
	}
}

// appendWithLoneLetters merges the MEMs of longer chains with those of one letter.
func (s *searcher) appendWithLoneLetters(dst, inChains []found) []found {
	for _, number := range s.lone {
		l := &s.speller.letters[number]
		for len(inChains) > 0 && inChains[0].start < l.from {
			dst = append(dst, inChains[0])
			inChains = inChains[1:]
		}
		match := found{start: l.from, end: l.to + int32(s.speller.k) - 1, shard: s.shard, rootArc: s.g.RootArc(l.symbol)}
		match.locus.Rest = int(l.after)
		if s.log.wanted {
			match.trail = s.log.addLoneStep(l.colour, int(match.end-match.start))
		}
		dst = append(dst, match)
	}
	return append(dst, inChains...)
}

// prunedMS writes the values of at least the shard's MinMatch. Each is the rest
// of the last MEM that starts at or before its base.
func (s *searcher) prunedMS(reads *Reads, values []int32) {
	s.forMS = s.appendPrunedMEMs(s.forMS[:0], reads, s.g.MinMatch)
	matches := s.forMS
	for _, read := range reads.reads {
		for ; len(matches) > 0 && int(matches[0].start) < read.start+read.length; matches = matches[1:] {
			match := &matches[0]
			stop := int(match.end) - s.g.MinMatch + 1
			if len(matches) > 1 {
				stop = min(stop, int(matches[1].start))
			}
			countDown(values[int(match.start)-read.start:stop-read.start], match.end-match.start)
		}
		values = values[read.length:]
	}
}
