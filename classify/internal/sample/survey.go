// Package sample is the model of a sample: which species and strains it has, and how much of each.
//
// A Survey counts the reads as they are classified. Each species is then asked three questions, in verdicts.go: how
// widely its reads lie, how well they match, and whether another explains them. Package strains divides the species
// that are present, shares.go gives them their reads, and composition.go is the result. docs/calls.md explains the
// method. The code uses these terms:
//
//   - L is the length of the shortest hit, and an L-mer is L consecutive bases.
//   - A group is the assemblies of one species, and its representative is the longest: see package organisms.
//   - A bin is a hundredth of a representative, and a track has the sums of the reads in each bin.
//   - A marker is an L-mer whose hash is below a group's threshold, as in FracMinHash. A sighting is one occurrence of
//     it in a read. Markers measure breadth and containment.
//   - A fragment's traces are what the model needs of it besides its scores: its bases, qualities and places.
//   - A platform is short reads or long reads, which get separate error rates.
package sample

import (
	"math"
	"sync"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/classify/internal/strains"
	"github.com/dawgma/dawgma/refindex"
)

const (
	// Bins is how many equal parts a group's representative assembly has. Reads without a place there
	// share one further bin.
	Bins     = 100
	unplaced = Bins
	// longRead is the length from which a read shows several genes.
	longRead = organisms.GeneLength
	// markersPerGenome is about how many of a genome's L-mers are markers, and densestSampling
	// bounds their share in a small one.
	markersPerGenome, densestSampling = 10_000, 0.25
)

// A sample may mix reads of two platforms, whose errors differ. A read of over longestShortRead bases is of the second.
const platforms, longestShortRead = 2, 600

// A reference is what the surveys of one index share.
type reference struct {
	*organisms.Organisms
	sampler sampler
	// sites[group] returns the sites of a group, which it finds at the first call. It is nil for a group whose strains
	// cannot be told apart.
	sites []func() (*strains.Sites, error)
	// placers keeps idle placers from one sample to the next, so that their caches stay warm.
	placers chan *placer
}

func referenceOf(index *refindex.Index, minLength int) (*reference, error) {
	type key int
	return refindex.Derived(index, key(minLength), func() (*reference, error) {
		o, err := organisms.New(index)
		r := &reference{Organisms: o, sampler: newSampler(minLength), placers: make(chan *placer, 256)}
		r.sites = make([]func() (*strains.Sites, error), len(o.Groups))
		for number, g := range o.Groups {
			if len(g.Assemblies) > 1 && g.Length <= strains.MostLength {
				r.sites[number] = sync.OnceValues(func() (sites *strains.Sites, err error) {
					err = o.Visit(int32(number), func(v *organisms.View) error { sites = strains.NewSites(v); return nil })
					return sites, err
				})
			}
		}
		return r, err
	})
}

// threshold returns the bound below which an L-mer's hash makes it a marker of a group.
func (r *reference) threshold(group int32) uint64 {
	return uint64(min(markersPerGenome/float64(r.Groups[group].Length), densestSampling) * math.MaxUint64)
}

// A Survey gathers what a sample's reads say of the organisms of an index. All that it keeps are
// sums of whole numbers, so the result does not depend on the order of the reads.
type Survey struct {
	*reference
	calls.Needs
	// HasIndex says that the index can be asked which genomes hold a K-mer. A merge without its shards cannot ask. It
	// then has no sites, and finds rough strains by dividing the reads among assemblies in place of groups.
	HasIndex bool

	mutex      sync.Mutex // It guards the fields below.
	all        amount
	byPlatform [platforms]readSums
	tracks     map[int32]*track // These are by group.
	pileups    map[int32]*strains.Pileup
	markers    markerTable
	// contests counts the reads that fit several groups. classes sums up the classified reads by the set of units that
	// they fit best. Both name a set by its number in sets, and so do the markers.
	contests  map[contest]int
	classes   map[uint32]*amount
	sets      numberedSets
	surveyors []*Surveyor
}

// A track sums up, by bin, the reads that fit a group best. A bin without any is nil.
type track [Bins + 1]*readSums

// A contest identifies the reads in one bin of a group that other groups fit as well, or nearly. rivals is the number
// of the set of all those groups.
type contest struct {
	group  int32
	bin    int32
	rivals uint32
}

// An amount is some reads or pairs, their bases, and the sum of the squares of their lengths.
type amount struct{ reads, bases, squares float64 }

func (a *amount) add(other amount, times float64) {
	a.reads, a.bases, a.squares = a.reads+times*other.reads, a.bases+times*other.bases, a.squares+times*other.squares
}

// readSums describe some reads or pairs.
type readSums struct {
	reads, long int // long counts those with at least longRead bases.
	// Covered bases are inside hits, and spanned ones between the first hit of their mate and the last.
	bases, covered, spanned int
	lmers, matched          int // matched counts the L-mers that lie inside hits.
	sites, changes          int // These are as in Rating.
	anySites, anyChanges    int // These are the same for bases of any quality.
	// pairs counts the pairs whose insert length is known, and inserts is the sum of those lengths.
	inserts, pairs int
	qualities      [platforms]qualitySums
}

// qualitySums describe the L-mers of one platform's reads. lmers counts them all, and rated counts those of the reads
// that have an accuracy. promised is how many of the rated ones should have no error, in units of 1/wholeChance.
type qualitySums struct{ lmers, rated, promised int }

func (s *readSums) add(other *readSums) {
	s.reads, s.long = s.reads+other.reads, s.long+other.long
	s.bases, s.covered, s.spanned = s.bases+other.bases, s.covered+other.covered, s.spanned+other.spanned
	s.lmers, s.matched = s.lmers+other.lmers, s.matched+other.matched
	s.sites, s.changes = s.sites+other.sites, s.changes+other.changes
	s.anySites, s.anyChanges = s.anySites+other.anySites, s.anyChanges+other.anyChanges
	s.inserts, s.pairs = s.inserts+other.inserts, s.pairs+other.pairs
	for platform, q := range other.qualities {
		own := &s.qualities[platform]
		own.lmers, own.rated, own.promised = own.lmers+q.lmers, own.rated+q.rated, own.promised+q.promised
	}
}

// NewSurvey returns an empty survey of reads whose hits have at least minLength bases. If the index's K is too long for
// a K-mer to fit in a word, the survey takes no traces, whatever needs says.
func NewSurvey(of *refindex.Index, minLength int, needs calls.Needs) (*Survey, error) {
	r, err := referenceOf(of, minLength)
	needs.Traces = needs.Traces && r.K > 0
	hasIndex := needs.Traces && len(of.Parts().Checksums()) == len(of.Shards())
	needs.RunnersUp, needs.GenomeReads = needs.RunnersUp || !hasIndex, needs.GenomeReads || !hasIndex
	return &Survey{
		reference: r, Needs: needs, HasIndex: hasIndex,
		tracks: map[int32]*track{}, pileups: map[int32]*strains.Pileup{}, contests: map[contest]int{}, classes: map[uint32]*amount{},
	}, err
}

// take adds the fragments that wait in a surveyor to the survey's sums.
func (s *Survey) take(v *Surveyor) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.all.add(v.all, 1)
	var start waitingRead
	for i := range v.waiting {
		read := &v.waiting[i]
		groups := v.groups[start.groupsEnd:read.groupsEnd]
		best, rivals := s.sets.number(groups[:read.best]), uint32(0)
		if len(groups) > 1 {
			rivals = s.sets.number(groups)
		}
		for at, group := range groups[:read.best] {
			s.addToBin(contest{group, int32(v.bins[start.groupsEnd+at]), rivals}, &read.sums)
		}
		s.byPlatform[read.platform].add(&read.sums)
		for at := start.sightingsEnd; at < read.sightingsEnd && v.sightings[at].parts == 0; at++ {
			v.sightings[at].groups = best
		}
		if !s.HasIndex {
			best = s.sets.number(v.assemblies[start.assembliesEnd:read.assembliesEnd])
		}
		if bases := float64(read.sums.bases); read.isClassified {
			entry(s.classes, best, zero[amount]).add(amount{1, bases, bases * bases}, 1)
		}
		start = *read
	}
	s.markers.add(v.sightings, &s.sets)
	from := 0
	for _, some := range v.pileups {
		entry(s.pileups, some.group, some.sites.NewPileup).Add(v.alleles[from:some.end])
		from = some.end
	}
}

// entry returns m[key], and creates it first if it is missing.
func entry[K comparable, V any](m map[K]*V, key K, create func() *V) *V {
	value := m[key]
	if value == nil {
		value = create()
		m[key] = value
	}
	return value
}

func zero[V any]() *V { return new(V) }

func (s *Survey) addToBin(to contest, read *readSums) {
	bin := &entry(s.tracks, to.group, zero[track])[to.bin]
	if *bin == nil {
		*bin = new(readSums)
	}
	(*bin).add(read)
	if to.rivals != 0 {
		s.contests[to]++
	}
}
