package presence

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/msengine"
)

// A Span is the bases [Start, End) of a mate.
type Span struct{ Start, End int }

// A Mate is a read, or one of a pair.
type Mate struct {
	Length int
	Hits   []Span
}

// A Fragment is a read or a pair, with what its scores say.
type Fragment struct {
	Mates []Mate
	Best  []uint32 // These are the genomes with the best score, in order.
	Near  []calls.RunnerUp
	// IsSole says that only one genome has any score.
	IsSole bool
}

// A Sketch is what a survey needs of a fragment's bases and qualities, as far as some
// shards know it.
type Sketch struct {
	Rating
	Markers []Marker // These are in order of place.
	Places  []Place
}

// A Surveyor adds reads to a survey. It holds the counts and buffers of one goroutine.
type Surveyor struct {
	survey      *Survey
	genomeReads []readCount
	// listedAt has, by group, the value of fragments when it was last listed in groups.
	listedAt  []int
	fragments int

	// These wait for the next Flush. A read's groups have their bins at the same places.
	waiting   []waitingRead
	groups    []uint32
	bins      []uint8
	sightings []sighting
	holders   []uint32

	finder   *finder
	sketches []Sketch
	markers  []Marker
	places   []Place
	sorted   []uint32
}

// A readCount counts reads or pairs, and their bases.
type readCount struct{ reads, bases int }

// A waitingRead fits the groups [from, to) of its surveyor, the first so many of them best.
type waitingRead struct {
	sums           readSums
	from, to, best int
}

// Add adds a batch of reads that was searched in the whole index. It leaves the holders of
// markers to be found at the end, once for each.
func (v *Surveyor) Add(reads *msengine.Reads, qualities [][]byte, fragments []Fragment) {
	sketches := v.sketch(reads, qualities, fragments, func(f *Fragment) (uint64, bool) { return v.survey.thresholdOf(f.Best), len(f.Best) > 0 })
	for i := range fragments {
		if f := &fragments[i]; len(f.Best) > 0 {
			v.count(f, sketches[i].Rating, sketches[i].Places)
			v.sightings = v.survey.sampler.appendSightings(v.sightings, f, sketches[i].Markers)
		}
	}
	v.Flush()
}

// Sketches returns what the open shards know of each fragment of a batch, and adds nothing.
// The result is valid until the next call.
func (v *Surveyor) Sketches(reads *msengine.Reads, qualities [][]byte, fragments []Fragment) []Sketch {
	// Only the merge knows a fragment's genomes, so any threshold here may apply.
	highest := v.survey.highestThreshold()
	sketches := v.sketch(reads, qualities, fragments, func(f *Fragment) (uint64, bool) { return highest, hasHits(f.Mates) })
	v.finder.keepHeld(sketches)
	return sketches
}

func hasHits(mates []Mate) bool {
	return slices.ContainsFunc(mates, func(mate Mate) bool { return len(mate.Hits) > 0 })
}

// sketch rates and places the fragments that are wanted, and lists their markers
// without holders.
func (v *Surveyor) sketch(reads *msengine.Reads, qualities [][]byte, fragments []Fragment, want func(*Fragment) (threshold uint64, wanted bool)) []Sketch {
	sampler := &v.survey.sampler
	if v.finder == nil {
		v.finder = newFinder(v.survey)
	}
	v.sketches = append(v.sketches[:0], make([]Sketch, len(fragments))...)
	v.markers = v.markers[:0]
	first := 0
	for i := range fragments {
		mates := fragments[i].Mates
		if threshold, wanted := want(&fragments[i]); wanted {
			from := len(v.markers)
			v.markers = sampler.appendMarkers(v.markers, reads, first, mates, max(threshold, anchorThreshold))
			v.finder.addAnchors(i, reads, first, mates, v.markers[from:])
			v.markers = v.markers[:from+len(sampler.below(threshold, v.markers[from:]))]
			v.sketches[i] = Sketch{Rating: sampler.rate(reads, qualities, first, mates), Markers: v.markers[from:]}
		}
		first += len(mates)
	}
	v.finder.placeAnchors(v.sketches)
	return v.sketches
}

// AddSketches adds a fragment, given the sketch of each shard. It counts from the next Flush on.
func (v *Surveyor) AddSketches(f *Fragment, sketches []Sketch) error {
	if len(f.Best) == 0 {
		return nil
	}
	v.markers, v.places = v.markers[:0], v.places[:0]
	var rating Rating
	for _, sketch := range sketches {
		if !v.survey.isPossible(&sketch, f.Mates) {
			return errors.New("its sketch does not fit its matches")
		}
		v.markers = append(v.markers, sketch.Markers...)
		v.places = append(v.places, sketch.Places...)
		rating = Rating{sketch.Accuracy, max(rating.Sites, sketch.Sites), max(rating.Changes, sketch.Changes)}
	}
	sampler := &v.survey.sampler
	v.count(f, rating, v.places)
	markers := sampler.below(v.survey.thresholdOf(f.Best), v.markers)
	slices.SortFunc(markers, compareMarkers)
	first := len(v.sightings)
	merged := markers[:0]
	for len(markers) > 0 {
		marker, from := markers[0], len(v.holders)
		for ; len(markers) > 0 && compareMarkers(markers[0], marker) == 0; markers = markers[1:] {
			v.holders = append(v.holders, markers[0].Genomes...)
		}
		marker.Genomes = distinct(v.holders[from:])
		v.holders = v.holders[:from+len(marker.Genomes)]
		merged = append(merged, marker)
	}
	v.sightings = sampler.appendSightings(v.sightings, f, merged)
	end := len(v.holders)
	for i, marker := range slices.Backward(merged) {
		v.sightings[first+i].to = uint32(end)
		end -= len(marker.Genomes)
		v.sightings[first+i].from = uint32(end)
	}
	const readsAtOnce = 512
	if len(v.waiting) >= readsAtOnce {
		v.Flush()
	}
	return nil
}

func compareMarkers(a, b Marker) int { return cmp.Or(a.Mate-b.Mate, a.Start-b.Start) }

// isPossible reports whether a sketch lies within the mates, and names only genomes of the index.
func (s *Survey) isPossible(sketch *Sketch, mates []Mate) bool {
	isUnknown := func(genome uint32) bool { return int(genome) >= len(s.GroupOf) }
	for _, m := range sketch.Markers {
		if m.Mate < 0 || m.Mate >= len(mates) || len(mates[m.Mate].Hits) == 0 ||
			m.Start < 0 || m.Start > mates[m.Mate].Length-s.sampler.minLength || slices.ContainsFunc(m.Genomes, isUnknown) {
			return false
		}
	}
	for _, p := range sketch.Places {
		if p.Anchor < 0 || p.Anchor >= mostAnchors || p.Copies < 1 || isUnknown(p.Genome) || p.Offset < 0 || p.Offset >= s.set.Genomes[p.Genome].Length {
			return false
		}
	}
	return 0 <= sketch.Accuracy && sketch.Accuracy <= wholeChance+1 && 0 <= sketch.Changes && sketch.Changes <= sketch.Sites
}

// count adds a classified fragment to its genomes and their groups.
func (v *Surveyor) count(f *Fragment, rating Rating, places []Place) {
	read := waitingRead{sums: v.survey.sampler.measure(f.Mates, rating), from: len(v.groups)}
	for _, genome := range f.Best {
		count := &v.genomeReads[genome]
		count.reads++
		count.bases += read.sums.bases
	}
	v.fragments++
	for group := range v.survey.groupsOf(f.Best) {
		v.listGroup(group)
	}
	read.best = len(v.groups) - read.from
	for _, group := range v.groups[read.from:] {
		v.bins = append(v.bins, v.survey.binOf(int32(group), places))
	}
	for i := 0; i < len(f.Near) && len(v.groups)-read.from < len(v.listedAt); i++ {
		v.listGroup(v.survey.GroupOf[f.Near[i].Genome])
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

// Flush makes the survey count all that has been added.
func (v *Surveyor) Flush() {
	v.survey.take(v)
	v.waiting, v.groups, v.bins, v.sightings, v.holders = v.waiting[:0], v.groups[:0], v.bins[:0], v.sightings[:0], v.holders[:0]
}
