package sample

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/classify/internal/strains"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A Surveyor adds reads to a survey. It holds the counts and buffers of one goroutine.
type Surveyor struct {
	survey *Survey
	// genomeReads counts, by genome, the reads that fit it best. It is nil until the first.
	genomeReads []readCount
	err         error

	// These hold the fragments that wait for the next Flush. bins is parallel to groups.
	all                amount
	waiting            []waitingRead
	groups, assemblies []int32
	bins               []uint8
	sightings          []sighting
	matches            []strains.Match
	contexts           []matchContext // These are by match.
	pileups            []waitingAlleles
	alleles            []uint32

	placer  *placer
	finder  strains.Finder
	traces  []calls.Traces
	markers []calls.Marker
}

// A readCount counts reads or pairs, and their bases.
type readCount struct{ reads, bases int }

// A waitingRead is a fragment that waits for a Flush. It records where its items end in the lists of its surveyor. best
// counts the groups that fit it best, which come before its other groups.
type waitingRead struct {
	sums                                   readSums
	groupsEnd, assembliesEnd, sightingsEnd int
	best, platform                         int
	isClassified                           bool
}

// waitingAlleles is a run of Surveyor.alleles that belong to one group. It starts where the run before it ends.
type waitingAlleles struct {
	group int32
	sites *strains.Sites
	end   int
}

// NewSurveyor returns a surveyor that adds to s.
func (s *Survey) NewSurveyor() *Surveyor {
	v := &Surveyor{survey: s}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.surveyors = append(s.surveyors, v)
	return v
}

// Trace attaches traces to the evidence of each fragment that a part has scored in a batch. qualities has the Phred+33
// qualities of each read, or nil where there are none, and may itself be nil.
func (v *Surveyor) Trace(part *msengine.Part, reads *msengine.Reads, qualities [][]byte, evidence []calls.Evidence, arena *calls.Arena) {
	if v.placer == nil {
		v.placer = v.survey.newPlacer()
	}
	v.traces = slices.Grow(v.traces[:0], len(evidence))[:len(evidence)]
	for i := range evidence {
		if e, t := &evidence[i], &v.traces[i]; len(e.Levels)+len(e.Holdings) > 0 {
			first := i * len(e.Mates)
			*t = calls.Traces{Parts: 1 << (part.Place.Number % 32)}
			for m := range e.Mates {
				t.Bases[m] = reads.Duplex().Bases[reads.Reads[first+m].Start/4:]
			}
			t.Rating, t.Reach = v.survey.sampler.rate(reads, qualities, first, e.Mates), v.placer.addAnchors(i, t, e.Mates)
		}
	}
	v.placer.placeAnchors(part, v.traces)
	for i := range evidence {
		if e := &evidence[i]; len(e.Levels)+len(e.Holdings) > 0 {
			e.Traces = arena.Keep(&v.traces[i], e.Mates)
		}
	}
}

// Fits reports whether evidence that was read from a file is safe to add. If it has any score it must have traces, and
// their positions must lie within its mates and within the genomes.
func (s *Survey) Fits(e *calls.Evidence) bool {
	t := e.Traces
	if t == nil || !s.Traces {
		return !s.Traces || len(e.Levels)+len(e.Holdings) == 0
	}
	isOutside := func(m calls.Marker) bool {
		return m.Mate >= len(e.Mates) || len(e.Mates[m.Mate].Hits) == 0 || m.Start > e.Mates[m.Mate].Length-s.sampler.minLength
	}
	isNowhere := func(p calls.Place) bool {
		return p.Anchor >= mostAnchors || p.Copies < 1 || p.Offset >= s.Catalog.Genomes[p.Genome].Length
	}
	return !slices.ContainsFunc(t.Markers, isOutside) && !slices.ContainsFunc(t.Places, isNowhere) && t.Accuracy <= wholeChance+1
}

// Add adds a fragment, given the evidence of all its parts. It returns the groups that fit it best, which are valid
// until the next call. An unclassified fragment adds to no share, but still counts towards what is present.
func (v *Surveyor) Add(e *calls.Evidence, length int, isClassified bool) (best []int32) {
	const readsAtOnce, matchesAtOnce = 1024, 512
	if len(v.waiting) >= readsAtOnce || len(v.matches) >= matchesAtOnce {
		v.Flush()
	}
	v.all.add(amount{1, float64(length), float64(length) * float64(length)}, 1)
	if len(e.Levels) == 0 || len(e.Fits)+int(e.Levels[0].End) == 0 {
		return nil
	}
	s, traces := v.survey, &noTraces
	if s.Traces {
		traces = e.Traces
	}
	v.waiting = append(v.waiting, waitingRead{isClassified: isClassified, platform: platformOf(e.Mates)})
	read := &v.waiting[len(v.waiting)-1]
	s.sampler.measure(&read.sums, e.Mates, traces.Rating)
	best = v.listGroups(e)
	for at, group := range best {
		v.bins[len(v.bins)-cap(best)+at] = s.binOf(group, traces.Places)
	}
	if insert := insertOf(traces); insert > 0 {
		read.sums.inserts, read.sums.pairs = insert, 1
	}
	if s.GenomeReads {
		v.countGenomes(e, length)
	}
	v.addMarkers(e, traces, best)
	v.addMatches(e.Mates, traces, best)
	read.best, read.groupsEnd, read.assembliesEnd, read.sightingsEnd = len(best), len(v.groups), len(v.assemblies), len(v.sightings)
	return best
}

var noTraces calls.Traces

func platformOf(mates []calls.Mate) int {
	return min(mates[0].Length/(longestShortRead+1), platforms-1)
}

// listGroups appends each group that fits a fragment to v.groups once, with the best ones first. It returns those. The
// capacity of the result covers the other groups too.
func (v *Surveyor) listGroups(e *calls.Evidence) (best []int32) {
	from := len(v.groups)
	var end int
	v.groups, end = e.AppendGroups(v.groups, v.survey.GroupOf)
	best = distinct(v.groups[from:end])
	others := slices.DeleteFunc(distinct(v.groups[end:]), func(group int32) bool {
		_, isBest := slices.BinarySearch(best, group)
		return isBest
	})
	v.groups = append(v.groups[:from+len(best)], others...)
	v.bins = append(v.bins, make([]uint8, len(v.groups)-from)...)
	return v.groups[from : from+len(best) : len(v.groups)]
}

func (v *Surveyor) countGenomes(e *calls.Evidence, length int) {
	if v.genomeReads == nil {
		v.genomeReads = make([]readCount, len(v.survey.GroupOf))
	}
	best, _ := e.Leaders()
	for _, genome := range best {
		v.genomeReads[genome].reads++
		v.genomeReads[genome].bases += length
	}
	if from := len(v.assemblies); !v.survey.HasIndex {
		for _, genome := range best {
			v.assemblies = append(v.assemblies, v.survey.AssemblyOf[genome])
		}
		v.assemblies = v.assemblies[:from+len(distinct(v.assemblies[from:]))]
	}
}

// addMarkers adds a sighting for each marker in a fragment's hits. It samples them at the densest rate of any of the
// best groups.
func (v *Surveyor) addMarkers(e *calls.Evidence, traces *calls.Traces, best []int32) {
	s, threshold := v.survey, uint64(0)
	for _, group := range best {
		threshold = max(threshold, s.threshold(group))
	}
	if traces.Bases[0] != nil {
		v.markers = s.sampler.appendMarkers(v.markers[:0], traces, e.Mates, threshold)
	} else {
		v.markers = append(v.markers[:0], traces.Markers...)
		v.markers = slices.DeleteFunc(v.markers, func(m calls.Marker) bool { return s.sampler.hash(m.Bases) >= threshold })
		slices.SortFunc(v.markers, func(a, b calls.Marker) int { return cmp.Or(a.Mate-b.Mate, a.Start-b.Start) })
		v.markers = slices.Compact(v.markers)
	}
	// If only one genome matches the fragment at all, it is taken for the only holder of the markers, which saves
	// looking them up.
	parts := traces.Parts
	if !s.HasIndex || len(e.Levels) == 1 && len(best) == 1 && len(s.Groups[best[0]].Genomes) == 1 {
		parts = 0
	}
	v.sightings = s.sampler.appendSightings(v.sightings, e.Mates, v.markers, parts)
}

// addMatches queues the hits of a fragment, in which Flush will look for the alleles of the best groups. A fragment
// that fits many groups alike is from a conserved gene and says nothing of their strains, so it is skipped.
func (v *Surveyor) addMatches(mates []calls.Mate, traces *calls.Traces, best []int32) {
	const mostGroups = 8
	for _, group := range best {
		if !v.survey.HasIndex || len(best) > mostGroups || v.survey.sites[group] == nil {
			continue
		}
		sites, err := v.survey.sites[group]()
		if v.err = cmp.Or(v.err, err); err != nil {
			return
		}
		for m, mate := range mates {
			done := 0
			for _, hit := range mate.Hits {
				// A primer lies at the end of the insert, which an adapter may follow. So it is measured from the
				// outermost hits, and not from the ends of the read.
				inner := [2]int32{int32(mate.Hits[0].Start + strains.PrimerLength), int32(mate.Hits[len(mate.Hits)-1].End - strains.PrimerLength)}
				v.matches = append(v.matches, strains.Match{Sites: sites, Text: traces.Bases[m], Run: dna.Run{Start: hit.Start, End: hit.End}, Done: done})
				v.contexts, done = append(v.contexts, matchContext{group, inner}), hit.End
			}
		}
	}
}

// A matchContext has the group of a match's sites, and the bases of its read that are clear of any primer.
type matchContext struct {
	group int32
	inner [2]int32
}

// Flush makes the survey count the fragments that were added since the last call, whose evidence must still be valid.
func (v *Surveyor) Flush() {
	for _, s := range v.finder.Find(v.matches) {
		c := &v.contexts[s.Match]
		if len(v.pileups) == 0 || v.pileups[len(v.pileups)-1].group != c.group {
			v.pileups = append(v.pileups, waitingAlleles{group: c.group, sites: v.matches[s.Match].Sites})
		}
		isInner := uint32((c.inner[0]-s.At-1)&(s.At-c.inner[1])) >> 31 // Both are negative between the bounds.
		v.alleles = append(v.alleles, 2*s.Allele+isInner)
		v.pileups[len(v.pileups)-1].end = len(v.alleles)
	}
	v.survey.take(v)
	v.all, v.waiting, v.groups, v.assemblies, v.bins = amount{}, v.waiting[:0], v.groups[:0], v.assemblies[:0], v.bins[:0]
	v.sightings, v.matches, v.contexts, v.pileups, v.alleles = v.sightings[:0], v.matches[:0], v.contexts[:0], v.pileups[:0], v.alleles[:0]
}
