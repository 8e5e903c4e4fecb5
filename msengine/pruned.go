package msengine

import (
	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// These are how many K-mers a task looks up at once. More cost wasted probes past
// the first that occurs, and fewer cost more look-ups in a row.
const (
	// firstSpan is one minimizer, since most reads of an indexed genome match from their start.
	firstSpan = 1
	// nearSpan serves a segment that has had a MEM, where the next is seldom far.
	nearSpan = 20
	// maxSpan bounds the span, which doubles while nothing is found.
	maxSpan = 256
)

// A prunedTask is the search of a segment in a pruned graph.
type prunedTask struct {
	task
	span int // It is about how many K-mers the task looked up last.
	// kmer is the position of the latest K-mer that was found, and hit its place in the text.
	kmer int
	hit  dictionary.Hit
	rest dictionary.Rest // The task's next descent starts from it.
}

// nextSpan returns how many K-mers to look up after some that do not occur.
func (t *prunedTask) nextSpan() int {
	if t.hasMEM {
		return nearSpan
	}
	return min(max(2*t.span, nearSpan), maxSpan)
}

// appendPrunedMEMs appends the MEMs in a pruned graph, in order of position.
//
// A task has seen every MEM that starts before t.start or ends by t.reached. It
// repeats three steps:
//
//  1. Look up the next K-mer that occurs and ends past t.reached.
//  2. If that ends just past t.reached, the next MEM may start earlier: descend
//     leftwards from it, and look up the K-mer at which that stops.
//  3. Follow the K-mer's unitig, and then the graph, rightwards. That is a MEM.
//
// Look-ups and descents are both quickest in large numbers, whose cache misses overlap. So the
// look-ups wait until they are as many as the descents that are still running.
func (s *searcher) appendPrunedMEMs(dst []found, reads *Reads, minLength int) []found {
	s.split(reads)
	s.minLength = minLength
	s.prunedTasks = mem.Resize(s.prunedTasks, len(s.segments))
	for i := range s.prunedTasks {
		t := &s.prunedTasks[i]
		t.task = s.newTask(i)
		s.lookUpFrom(t, max(t.start, t.reached+1-s.g.Dictionary.K), firstSpan)
	}
	for id := range uint8(laneCount) {
		s.idle.push(id)
	}
	for started := 0; len(s.lookups) > 0 || started < len(s.descending) || s.busy(); {
		if len(s.lookups) >= laneCount-s.idle.n && started == len(s.descending) {
			s.descending, started = s.descending[:0], 0
			s.finder.Find(s.lookups)
			s.takeAnswers()
		}
		for ; s.idle.n > 0 && started < len(s.descending); started++ {
			s.beginDescent(s.idle.pop(), started)
		}
		for _, id := range s.step() {
			if !s.endDescent(id) {
				s.idle.push(id)
			}
		}
	}
	s.descending, s.idle.n = s.descending[:0], 0
	return s.appendSorted(dst)
}

// lookUpFrom makes a task ask for about span K-mers, unless no
// MEM of its segment can hold those.
func (s *searcher) lookUpFrom(t *prunedTask, next, span int) {
	k := s.g.Dictionary.K
	end := min(max(t.stop, t.reached+2-k), t.limit+1-k)
	if next >= end || t.start >= t.stop {
		return
	}
	t.span = span
	to := min(next+span, end)
	to = min(s.finder.MinimizerEnd(to-1), end)
	s.lookups = append(s.lookups, dictionary.Lookup{From: int32(next), To: int32(to)})
	s.askers = append(s.askers, int32(t.number))
}

// takeAnswers moves on the tasks whose lookups have been answered. A task asks at
// most once again, so the new lookups overwrite only those that have been read.
func (s *searcher) takeAnswers() {
	k := s.g.Dictionary.K
	answers, askers := s.lookups, s.askers
	s.lookups, s.askers = s.lookups[:0], s.askers[:0]
	for i := range answers {
		l, t := &answers[i], &s.prunedTasks[askers[i]]
		if !l.Found {
			s.lookUpFrom(t, int(l.To)+s.repeatsAfter(int(l.To)-1, k, t.limit), t.nextSpan())
			continue
		}
		t.kmer, t.hit = int(l.From), l.Hit
		// Inside a unitig, a K-mer that had the read's last one before it would be
		// in the last MEM. So only the first of a unitig can be in an earlier start.
		if t.kmer+k == t.reached+1 && t.kmer > t.start && s.g.Dictionary.IsFirst(t.hit) {
			t.pivot = t.reached + 1
			s.descending = append(s.descending, int32(t.number))
		} else if s.enterUnitig(t) {
			s.descending = append(s.descending, int32(t.number))
		}
	}
}

// repeatsAfter returns how many times the string of some length at start follows itself, one base on each time. That is
// so in a poly-A tail, and what is known of the first is then known of all.
func (s *searcher) repeatsAfter(start, length, limit int) int {
	return max(dna.CommonPrefix(s.text.Bases, start, s.text.Bases, start+1, limit-start-1)+1-length, 0)
}

// enterUnitig starts a MEM at the task's K-mer, and reports whether it goes on
// past the end of that oriented unitig, into the graph.
func (s *searcher) enterUnitig(t *prunedTask) bool {
	t.start = t.kmer
	if t.start >= t.stop {
		return false
	}
	t.rest = s.g.Dictionary.Extend(s.g.Text, s.text, t.start, t.limit, t.hit)
	end := t.rest.End
	t.first = firstUnitig{s.g.Dictionary.Colour(int(t.hit.Unitig)), int32(end), t.hit.Diagonal(t.start)}
	if t.rest.After == 0 && end < t.limit {
		return true
	}
	if end-t.start >= s.minLength {
		match := found{start: int32(t.start), end: int32(end), first: t.first, rootArc: s.g.RootArc(t.rest.OrientedUnitig)}
		match.locus.Rest = t.rest.After
		s.add(&t.task, match)
	}
	s.charge(&t.task, end) // Matches within oriented unitigs overlap too little to need the walk.
	t.start++
	s.lookUpPastMatch(t)
	return false
}

// lookUpPastMatch asks for the K-mers that hold the base at which the last match
// failed, and the next. If that base was a lone error, the last of them occurs.
func (s *searcher) lookUpPastMatch(t *prunedTask) {
	if length := t.reached - (t.start - 1); length < s.minLength {
		repeats := s.repeatsAfter(t.start-1, length+1, t.limit)
		t.start, t.reached = t.start+repeats, t.reached+repeats
	}
	k := s.g.Dictionary.K
	s.lookUpFrom(t, t.reached+1-k, k+1)
}

func (s *searcher) beginDescent(id uint8, i int) {
	t := &s.prunedTasks[s.descending[i]]
	s.tasks[id%laneCount].number = t.number
	if t.pivot == 0 {
		s.startAfterUnitig(id, t.rest, t.limit)
		return
	}
	unitig := t.hit.OrientedUnitig().Opposite()
	s.startAfterUnitig(id, dictionary.Rest{OrientedUnitig: unitig, End: s.text.Mirror - t.kmer}, s.text.Mirror-t.start)
}

// endDescent takes the result of a lane, and reports whether it started it again.
func (s *searcher) endDescent(id uint8) bool {
	t := &s.prunedTasks[s.tasks[id%laneCount].number]
	if t.pivot == 0 {
		if s.takeMatch(id, &t.task, s.minLength) {
			s.lookUpPastMatch(t)
		}
		return false
	}
	t.pivot = 0
	t.start = s.text.Mirror - int(s.lane[id%laneCount].end)
	if t.start < t.kmer {
		s.lookUpKmer(t)
		return false
	}
	if !s.enterUnitig(t) {
		return false
	}
	s.startAfterUnitig(id, t.rest, t.limit)
	return true
}

// lookUpKmer asks for the K-mer at the task's start alone, which is known to occur.
func (s *searcher) lookUpKmer(t *prunedTask) {
	if t.start < t.stop {
		s.lookups = append(s.lookups, dictionary.Lookup{From: int32(t.start), To: int32(t.start + 1)})
		s.askers = append(s.askers, int32(t.number))
	}
}

// prunedMS writes the values of at least the graph's MinMatch. Each is the rest
// of the last MEM that starts at or before its base.
func (s *searcher) prunedMS(reads *Reads, values []int32) {
	s.keepsHolders = false
	s.forMS = s.appendPrunedMEMs(s.forMS[:0], reads, s.g.MinMatch)
	matches := s.forMS
	for _, read := range reads.Reads {
		for ; len(matches) > 0 && int(matches[0].start) < read.Start+read.Length; matches = matches[1:] {
			match := &matches[0]
			stop := int(match.end) - s.g.MinMatch + 1
			if len(matches) > 1 {
				stop = min(stop, int(matches[1].start))
			}
			countDown(values[int(match.start)-read.Start:stop-read.Start], match.end-match.start)
		}
		values = values[read.Length:]
	}
}
