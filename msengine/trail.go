package msengine

import (
	"slices"

	"github.com/dawgma/dawgma/internal/shards"
)

// A Step says that the genomes of a colour, and no others, match Reach bases.
// A colour is a number that one shard gives to a set of its genomes.
type Step struct{ Colour, Reach int32 }

// A trailLog records the arcs that lanes read, each linked to its lane's last.
type trailLog struct {
	entries []trailEntry
	last    [laneCount]int32
	reads   []int32 // of each match
	steps   []Step
	spans   []span // in steps, two for each match
}

type trailEntry struct {
	word     uint64
	arcAt    uint32
	previous int32
}

type span struct{ from, to int32 }

// Trails tells, for each end of each match, how far each genome follows it.
type Trails struct{ log *trailLog }

// At returns the steps from the start of match i (its place in Items)
// rightwards, and from its end leftwards. Each list has the longest reach, and
// so the fewest genomes, first.
func (t Trails) At(i int) (rightwards, leftwards []Step) {
	r, l := t.log.spans[2*i], t.log.spans[2*i+1]
	return t.log.steps[r.from:r.to], t.log.steps[l.from:l.to]
}

// Trace follows each match from both ends in one of the open shards, which need
// not hold all of it. A match is from the last call of MEMs, or new.
// Only steps that reach beyond floor are kept, and floor
// must not be below the length of that shard's chance matches.
func (e *Engine) Trace(shard int, reads *Reads, matches *Lists[Match], floor int) Trails {
	return e.searchers[shard].trace(reads, matches, floor, func(m Match) bool {
		return slices.ContainsFunc(e.hitsOf(m), func(hit shards.Hit) bool { return hit.Shard == shard })
	})
}

func (s *searcher) trace(reads *Reads, matches *Lists[Match], floor int, occurs func(Match) bool) Trails {
	s.load(reads)
	log := &s.log
	log.entries, log.steps, log.reads = log.entries[:0], log.steps[:0], log.reads[:0]
	for read := range matches.Ends {
		for range matches.At(read) {
			log.reads = append(log.reads, int32(read))
		}
	}
	log.spans = resize(log.spans, 2*len(matches.Items))
	s.tracing = log
	s.each(len(log.spans), func(id uint8, i int) bool {
		origin, match, t := reads.reads[log.reads[i/2]].start, matches.Items[i/2], &s.tasks[id%laneCount]
		t.number, t.start, t.limit = i, origin+match.Start, origin+match.End
		if i%2 == 1 {
			t.start, t.limit = s.mirror-t.limit, s.mirror-t.start
		}
		log.last[id%laneCount], s.blind[id%laneCount] = -1, occurs(match)
		s.start(id, t.start, t.limit)
		return true
	}, func(id uint8) bool {
		t, from := &s.tasks[id%laneCount], len(log.steps)
		reach := int(s.lane[id%laneCount].end) - t.start
		for e := log.last[id%laneCount]; e >= 0 && reach > floor; e = log.entries[e].previous {
			colour := int32(s.g.Colour(s.g.Decode(log.entries[e].word).Target))
			if len(log.steps) == from || log.steps[len(log.steps)-1].Colour != colour {
				log.steps = append(log.steps, Step{colour, int32(reach)})
			}
			reach = int(log.entries[e].arcAt) - 1 - t.start
		}
		log.spans[t.number] = span{int32(from), int32(len(log.steps))}
		return false
	})
	s.tracing, s.blind = nil, [laneCount]bool{}
	return Trails{log}
}

// record logs the arcs that the lanes in hops are about to read.
func (log *trailLog) record(k *lanes) {
	log.entries = slices.Grow(log.entries, k.hops.n)
	for _, id := range k.hops.lanes[:k.hops.n] {
		l := &k.lane[id%laneCount]
		log.entries = append(log.entries, trailEntry{k.g.Word(int(l.address)), l.at, log.last[id%laneCount]})
		log.last[id%laneCount] = int32(len(log.entries) - 1)
	}
}
