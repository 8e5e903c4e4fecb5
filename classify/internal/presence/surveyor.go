package presence

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/msengine"
)

// A Surveyor adds reads to a survey. It holds the counts and buffers of one goroutine.
type Surveyor struct {
	survey      *Survey
	genomeReads []readCount
	// listedAt has, by group, the value of fragments when it was last listed in groups.
	listedAt  []int
	fragments int

	// These wait for the next flush. A read's groups have their bins at the same places.
	waiting   []waitingRead
	groups    []uint32
	bins      []uint8
	sightings []sighting
	holders   []uint32

	finder  *finder
	counts  []calls.MarkerCounts
	markers []calls.Marker
	sorted  []uint32
}

// A readCount counts reads or pairs, and their bases.
type readCount struct{ reads, bases int }

// A waitingRead fits the groups [from, to) of its surveyor, the first so many of them best.
type waitingRead struct {
	sums           readSums
	from, to, best int
}

// Count gives their marker counts to the fragments of a batch that a part has scored. qualities
// has the Phred+33 qualities of each read, or nil where there are none, and may itself be nil.
// isAlone says that the fragments are searched in no other part, so their evidence is final.
func (v *Surveyor) Count(part *msengine.Part, reads *msengine.Reads, qualities [][]byte, evidence []calls.Evidence, isAlone bool, arena *calls.Arena) {
	sampler := &v.survey.sampler
	if v.finder == nil {
		v.finder = &finder{survey: v.survey}
	}
	v.finder.turnTo(part)
	v.counts = append(v.counts[:0], make([]calls.MarkerCounts, len(evidence))...)
	v.markers = v.markers[:0]
	for i := range evidence {
		e := &evidence[i]
		if e.Total == 0 {
			continue
		}
		// Until the best genomes are known, the threshold of any that the part has may apply.
		threshold := v.finder.representatives.highestThreshold
		if best, _ := e.Leaders(); isAlone {
			threshold = v.survey.thresholdOf(best)
		}
		first, from := i*len(e.Mates), len(v.markers)
		v.markers = sampler.appendMarkers(v.markers, reads, first, e.Mates, max(threshold, anchorThreshold))
		v.finder.addAnchors(i, reads, first, e.Mates, v.markers[from:])
		v.markers = v.markers[:from+len(sampler.below(threshold, v.markers[from:]))]
		v.counts[i] = calls.MarkerCounts{Rating: sampler.rate(reads, qualities, first, e.Mates), Markers: v.markers[from:]}
	}
	v.finder.placeAnchors(v.counts)
	// In an index of one part, the holders of each marker are looked up only once, at the end.
	if !isAlone || len(v.survey.parts) > 1 {
		v.finder.keepHeld(v.counts)
	}
	for i := range evidence {
		if evidence[i].Total > 0 {
			evidence[i].Markers = arena.Keep(&v.counts[i])
		}
	}
}

// Add adds a fragment, given the evidence of all its parts.
func (v *Surveyor) Add(e *calls.Evidence) {
	best, runnersUp := e.Leaders()
	if len(best) == 0 {
		return
	}
	sampler := &v.survey.sampler
	v.count(e, best, runnersUp)
	markers := joinMarkers(sampler.below(v.survey.thresholdOf(best), e.Markers.Markers))
	first := len(v.sightings)
	v.sightings = sampler.appendSightings(v.sightings, e, markers)
	for i, marker := range markers {
		v.sightings[first+i].from = uint32(len(v.holders))
		v.holders = append(v.holders, marker.Genomes...)
		v.sightings[first+i].to = uint32(len(v.holders))
	}
	const readsAtOnce = 1024
	if len(v.waiting) >= readsAtOnce {
		v.flush()
	}
}

// joinMarkers puts those of several parts in order of place, with each place once.
func joinMarkers(markers []calls.Marker) []calls.Marker {
	if len(markers) < 2 {
		return markers
	}
	slices.SortFunc(markers, compareMarkers)
	joined := markers[:1]
	for _, marker := range markers[1:] {
		if last := &joined[len(joined)-1]; compareMarkers(*last, marker) == 0 {
			last.Genomes = distinct(slices.Concat(last.Genomes, marker.Genomes))
		} else {
			joined = append(joined, marker)
		}
	}
	return joined
}

func compareMarkers(a, b calls.Marker) int { return cmp.Or(a.Mate-b.Mate, a.Start-b.Start) }

// Fits reports whether evidence from a file can be added: it has marker counts if it has any
// score, and those lie within its mates and the genomes.
func (s *Survey) Fits(e *calls.Evidence) bool {
	counts, mates := e.Markers, e.Mates
	if counts == nil {
		return len(e.Levels)+len(e.Holdings) == 0
	}
	for _, m := range counts.Markers {
		if m.Mate >= len(mates) || len(mates[m.Mate].Hits) == 0 || m.Start > mates[m.Mate].Length-s.sampler.minLength {
			return false
		}
	}
	for _, p := range counts.Places {
		if p.Anchor >= mostAnchors || p.Copies < 1 || p.Offset >= s.catalog.Genomes[p.Genome].Length {
			return false
		}
	}
	return counts.Accuracy <= wholeChance+1
}

// count adds a classified fragment to its genomes and their groups.
func (v *Surveyor) count(e *calls.Evidence, best, runnersUp []uint32) {
	read := waitingRead{sums: v.survey.sampler.measure(e.Mates, e.Markers.Rating), from: len(v.groups)}
	for _, genome := range best {
		count := &v.genomeReads[genome]
		count.reads++
		count.bases += read.sums.bases
	}
	v.fragments++
	for group := range v.survey.groupsOf(best) {
		v.listGroup(group)
	}
	read.best = len(v.groups) - read.from
	for _, group := range v.groups[read.from:] {
		v.bins = append(v.bins, v.survey.binOf(int32(group), e.Markers.Places))
	}
	for i := 0; i < len(runnersUp) && len(v.groups)-read.from < len(v.listedAt); i++ {
		v.listGroup(v.survey.GroupOf[runnersUp[i]])
	}
	read.to = len(v.groups)
	v.bins = append(v.bins, make([]uint8, read.to-len(v.bins))...)
	v.waiting = append(v.waiting, read)
}

// listGroup appends a group, unless the current fragment has it.
func (v *Surveyor) listGroup(group int32) {
	if v.listedAt[group] != v.fragments {
		v.listedAt[group] = v.fragments
		v.groups = append(v.groups, uint32(group))
	}
}

// flush makes the survey count all that has been added.
func (v *Surveyor) flush() {
	v.survey.take(v)
	v.waiting, v.groups, v.bins, v.sightings, v.holders = v.waiting[:0], v.groups[:0], v.bins[:0], v.sightings[:0], v.holders[:0]
}
