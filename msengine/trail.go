package msengine

import "slices"

// A Step says that the genomes of a colour, and no others, match Reach bases.
// A colour is a number that one shard gives to a set of its genomes.
type Step struct{ Colour, Reach int32 }

// Trails tells, for each end of each match, how far each genome follows it.
type Trails struct{ log *trailLog }

// At returns the steps from the start of match i (its place in Items)
// rightwards, and from its end leftwards. Each list has the longest reach, and
// so the fewest genomes, first. Reaches of chance length are left out.
func (t Trails) At(i int) (rightwards, leftwards []Step) {
	r, l := t.log.spans[2*i], t.log.spans[2*i+1]
	return t.log.steps[r.from:r.to], t.log.steps[l.from:l.to]
}

// Trace follows each match from both ends in one of the open shards, which need
// not hold all of it. A match is from the last call of MEMs, or has only its
// Start and End. Once it has been called, MEMs does half of its work on the way.
func (e *Engine) Trace(shard int, reads *Reads, matches *Lists[Match]) Trails {
	s := e.searchers[shard]
	s.load(reads)
	log := &s.log
	log.wanted, log.entries, log.steps, log.descents = true, log.entries[:0], log.steps[:log.kept], log.descents[:0]
	log.spans = resize(log.spans, 2*len(matches.Items))
	i := 0
	for read, end := range matches.Ends {
		for origin := reads.reads[read].start; i < end; i++ {
			match := matches.Items[i]
			rightwards := descent{from: origin + match.Start, limit: origin + match.End, trail: 2 * i}
			log.spans[2*i] = span{}
			for h := match.firstHit; h < match.firstHit+match.hits; h++ {
				if e.hits[h].Shard == shard {
					rightwards.blind, log.spans[2*i] = true, e.trails[h]
				}
			}
			if log.spans[2*i] == (span{}) {
				log.descents = append(log.descents, rightwards)
			}
			log.descents = append(log.descents, descent{s.mirror - rightwards.limit, s.mirror - rightwards.from, 2*i + 1, rightwards.blind})
		}
	}
	s.logging = true
	s.each(len(log.descents), func(id uint8, i int) {
		d := &log.descents[i]
		s.tasks[id%laneCount].number, s.blind[id%laneCount] = i, d.blind
		s.startLogged(id, d.from, d.limit)
	}, func(id uint8) bool {
		d := &log.descents[s.tasks[id%laneCount].number]
		log.spans[d.trail] = s.takeTrail(id, d.from)
		return false
	})
	s.blind = [laneCount]bool{}
	s.stopLogging()
	return Trails{log}
}

// A trailLog records the arcs that some lanes read, each linked to its lane's last.
type trailLog struct {
	wanted  bool // Trace has been called, so it will be again
	entries []trailEntry
	// last is one more than the place of each lane's last entry, firstArc before
	// its first, and 0 if the lane is not logged.
	last [laneCount]int32

	steps    []Step
	kept     int    // the steps that MEMs left
	spans    []span // in steps, two for each match
	descents []descent
}

const firstArc = -1

type trailEntry struct {
	word     uint64
	arcAt    uint32
	previous int32
}

type span struct{ from, to int32 }

type descent struct {
	from, limit int
	trail       int // its place in spans
	blind       bool
}

// startLogged is start for a descent whose trail may be taken.
func (k *lanes) startLogged(id uint8, from, limit int) {
	if k.start(id, from, limit); k.logging {
		k.log.last[id%laneCount] = firstArc
	}
}

func (k *lanes) stopLogging() { k.logging, k.log.last = false, [laneCount]int32{} }

// logHops records the arcs that the logged lanes in hops are about to read.
func (k *lanes) logHops() {
	n := len(k.log.entries)
	entries := slices.Grow(k.log.entries, k.hops.n)[:n+k.hops.n]
	for _, id := range k.hops.lanes[:k.hops.n] {
		// Every arc is written, and only those of logged lanes are kept.
		l, last := &k.lane[id%laneCount], &k.log.last[id%laneCount]
		entries[n] = trailEntry{k.g.Word(int(l.address)), l.at, *last}
		logged := (*last | -*last) >> 31
		n -= int(logged)
		*last = int32(n) & logged
	}
	k.log.entries = entries[:n]
}

// takeTrail turns the log of a finished lane, which began at from, into steps.
func (k *lanes) takeTrail(id uint8, from int) span {
	g, steps, first := k.g, k.log.steps, len(k.log.steps)
	reach, colour := int(k.lane[id%laneCount].end)-from, int32(-1)
	for last := k.log.last[id%laneCount]; last > 0 && reach >= g.HeadedLength; {
		entry := &k.log.entries[last-1]
		if next := int32(g.TargetColour(entry.word)); next != colour {
			steps, colour = append(steps, Step{next, int32(reach)}), next
		}
		reach, last = int(entry.arcAt)-1-from, entry.previous
	}
	k.log.steps = steps
	return span{int32(first), int32(len(steps))}
}
