// Package presence finds which organisms are in a sample. It asks three questions of
// each species: how widely its reads lie, how well they match, and whether another
// organism explains them. docs/calls.md has the model, and verdicts.go the rule.
package presence

import (
	"fmt"
	"slices"
	"sync"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex"
)

const (
	// Bins is how many equal parts a group's representative assembly has. Reads without a place there
	// share one further bin.
	Bins     = 100
	unplaced = Bins
	// longRead is the length from which a read shows several genes.
	longRead = 2000
)

// A Survey gathers what a sample's reads say of the organisms of an index. All that it
// keeps are sums of integers, so the result does not depend on the order of the reads.
type Survey struct {
	*Organisms
	parts   index.Parts
	sampler sampler

	mutex   sync.Mutex // It guards the fields below.
	tracks  []*track   // These are by group, and nil without reads.
	markers markerTable
	holders numberedSets // These are sets of genomes.
	// contests counts the reads that fit several groups, and rivals has those sets of groups.
	contests  map[contest]int
	rivals    numberedSets
	surveyors []*Surveyor
}

// A track sums up, by bin, the reads that fit a group best. A bin without any is nil.
type track [Bins + 1]*readSums

// A contest is the reads of a bin that a set of groups fits as well, or nearly.
type contest struct {
	group  int32
	bin    int32
	rivals uint32
}

// readSums describe some reads or pairs.
type readSums struct {
	reads, long    int // Long ones have longRead bases.
	bases, covered int // Covered ones are inside hits.
	lmers, matched int // Matched ones are inside hits.
	// promised is how many L-mers should be free of errors by their qualities, in
	// units of 1/wholeChance, out of rated L-mers that have qualities.
	promised, rated      int
	sites, changes       int // These are as in Rating.
	anySites, anyChanges int // These are the same for bases of any quality.
}

func (s *readSums) add(other *readSums) {
	s.reads += other.reads
	s.long += other.long
	s.bases += other.bases
	s.covered += other.covered
	s.lmers += other.lmers
	s.matched += other.matched
	s.promised += other.promised
	s.rated += other.rated
	s.sites += other.sites
	s.changes += other.changes
	s.anySites += other.anySites
	s.anyChanges += other.anyChanges
}

// NewSurvey returns an empty survey of reads whose hits have at least minLength bases.
func NewSurvey(of *refindex.Index, minLength int) (*Survey, error) {
	if minMatch := of.Catalog().MinMatch; minMatch > longestMarker {
		return nil, fmt.Errorf("presence needs matches of %d bases, but the index keeps only those of %d or more", longestMarker, minMatch)
	}
	s := &Survey{Organisms: newOrganisms(of.Catalog()), parts: of.Parts(), sampler: newSampler(minLength), contests: map[contest]int{}}
	s.tracks = make([]*track, len(s.groups))
	return s, nil
}

// NewSurveyor returns a surveyor that adds to s.
func (s *Survey) NewSurveyor() *Surveyor {
	v := &Surveyor{survey: s, genomeReads: make([]readCount, len(s.GroupOf)), listedAt: make([]int, len(s.groups))}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.surveyors = append(s.surveyors, v)
	return v
}

// take moves a surveyor's waiting reads and sightings into the survey.
func (s *Survey) take(v *Surveyor) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i := range v.sightings {
		if held := &v.sightings[i]; held.to > held.from {
			held.holders = s.holders.number(v.holders[held.from:held.to])
		}
	}
	s.markers.add(v.sightings, &s.holders)
	for i := range v.waiting {
		read := &v.waiting[i]
		groups := v.groups[read.from:read.to]
		var rivals uint32
		if len(groups) > 1 {
			v.sorted = append(v.sorted[:0], groups...)
			slices.Sort(v.sorted)
			rivals = s.rivals.number(v.sorted)
		}
		for at, group := range groups[:read.best] {
			s.addToBin(contest{int32(group), int32(v.bins[read.from+at]), rivals}, &read.sums)
		}
	}
}

func (s *Survey) addToBin(to contest, read *readSums) {
	if s.tracks[to.group] == nil {
		s.tracks[to.group] = new(track)
	}
	bin := &s.tracks[to.group][to.bin]
	if *bin == nil {
		*bin = new(readSums)
	}
	(*bin).add(read)
	if to.rivals != 0 {
		s.contests[to]++
	}
}
