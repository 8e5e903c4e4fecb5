package sample

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/organisms"
	"github.com/dawgma/dawgma/msengine"
)

// An assessment is the working state of Survey.Judge: the survey's sums, and what has been concluded from them so far.
type assessment struct {
	*Survey
	Options
	amplicon    bool
	hasPlaces   bool // It is false for partial scores of version 2, which have neither places nor sites.
	errors      [platforms]errorRate
	genomeReads []readCount
	seen        []marker
	species     map[int32]*species // The key is the number of a group.
	order       []*species         // The species with the most reads comes first, and is judged first.
}

// A marker is a sampled L-mer that the reads show. Its counts from both platforms are joined.
type marker struct {
	*markerCount
	tally markerTally
	// isClaimed says that an assembly which was judged earlier has this marker, and so accounts for it.
	isClaimed bool
}

// A species is a group of assemblies that some reads fit best.
type species struct {
	*organisms.Group
	number int32
	profile
	track    *track
	contests []contest
	// markers are the seen markers that any of its genomes holds, and weight is the sum of their weights.
	markers []*marker
	weight  int
	// rank is its place in the order of judgement. explains says that its reads are spread widely and are its own, so
	// that it may account for the reads of later species.
	rank     int
	explains bool
	// isRelative says that its reads are those of an organism that is not indexed, but is near it. rival is the earlier
	// species that explains its reads instead, or nil.
	isRelative bool
	rival      *species
	twins      []*species // These are later species that no read tells apart from it.

	// nearest is the assembly that holds the greatest weight of its markers. Its finding is that of the species.
	nearest     *assembly
	placedShare float64 // It is the share of the markers' weight that the representative assembly holds.
	populations []*population
	others      []Finding // These are its genomes' findings, before any is marked as a strain.
}

// An assembly is one of the assemblies of a species, with the seen markers that it holds.
type assembly struct {
	*organisms.Assembly
	markers   []*marker
	seen      markerTally
	scattered float64 // It is the divergence that its matched L-mers imply if differences do not cluster.
	finding   Finding
}

func newAssessment(s *Survey, options Options) (*assessment, error) {
	a := &assessment{Survey: s, Options: options, species: map[int32]*species{}}
	for _, v := range s.surveyors {
		if v.err != nil {
			return nil, v.err
		}
		v.releasePlacer()
		a.genomeReads = append(a.genomeReads, make([]readCount, max(len(v.genomeReads)-len(a.genomeReads), 0))...)
		for genome, count := range v.genomeReads {
			a.genomeReads[genome].reads += count.reads
			a.genomeReads[genome].bases += count.bases
		}
	}
	for number, t := range s.tracks {
		sp := &species{Group: &s.Groups[number], number: number, track: t}
		sp.profile = newProfile(t, sp.Length, false)
		a.species[number] = sp
		a.hasPlaces = a.hasPlaces || sp.sites > 0 || t[unplaced] == nil || sp.bins > 1
	}
	a.order = slices.SortedFunc(maps.Values(a.species), func(x, y *species) int { return cmp.Or(y.reads-x.reads, x.Length-y.Length, int(x.number-y.number)) })
	for c := range s.contests {
		a.species[c.group].contests = append(a.species[c.group].contests, c)
	}
	flanks := a.listMarkers()
	if err := a.findHolders(); err != nil {
		return nil, err
	}
	a.amplicon = options.Amplicon || !options.NotAmplicon && a.looksLikeAmplicons()
	for platform := range platforms {
		a.errors[platform] = a.errorsOn(platform, &flanks[platform])
	}
	a.weighMarkers()
	return a, nil
}

// listMarkers fills a.seen with each marker once, joining its entries for the two platforms. It returns the counts of
// the markers' flanks for each platform, from which the error rates are estimated.
func (a *assessment) listMarkers() (flanks [platforms]flankCounts) {
	isMixed := a.byPlatform[0].reads > 0 && a.byPlatform[1].reads > 0
	a.seen = make([]marker, 0, a.markers.used)
	for i := range a.markers.slots {
		count := &a.markers.slots[i]
		if count.seen == 0 {
			continue
		}
		flanks[count.lmer/secondPlatform].add(count)
		if isMixed {
			if twin := a.markers.slot(count.lmer ^ secondPlatform); twin.seen > 0 && twin.lmer < count.lmer {
				continue
			} else if twin.seen > 0 {
				count = &markerCount{lmer: count.lmer, seen: count.seen + twin.seen, groups: a.sets.union(count.groups, twin.groups), parts: count.parts | twin.parts, eighths: count.eighths, repeated: true}
			}
		}
		a.seen = append(a.seen, marker{markerCount: count})
	}
	return flanks
}

// probeLength returns how many bases of a marker are looked up in the index. It is at most K, because a K-mer never
// crosses a joint or a border, and so the index stores the set of genomes that hold it.
func (a *assessment) probeLength() int { return min(a.K, a.sampler.keyLength) }

func (m *marker) bases() uint64 { return m.lmer &^ secondPlatform }

// findHolders gives each species the seen markers that its genomes hold. The holders of some markers were noted during
// the search, and the others are now looked up in the parts that scored their reads.
func (a *assessment) findHolders() error {
	give := func(m *marker, groups []int32) {
		for _, group := range groups {
			if sp := a.species[group]; sp != nil && a.sampler.hash(m.bases()) < a.threshold(group) && (len(sp.markers) == 0 || sp.markers[len(sp.markers)-1] != m) {
				sp.markers = append(sp.markers, m)
			}
		}
	}
	var parts []int32
	for _, sp := range a.order {
		for _, part := range sp.Parts {
			parts = append(parts, int32(part))
		}
	}
	for i := range a.seen {
		if m := &a.seen[i]; m.groups != 0 {
			give(m, a.sets.sets[m.groups])
		}
	}
	for _, number := range distinct(parts) {
		var asked []*marker
		var kmers []uint64
		for i := range a.seen {
			if m := &a.seen[i]; m.parts>>(number%32)&1 != 0 {
				asked, kmers = append(asked, m), append(kmers, m.bases())
			}
		}
		if len(asked) == 0 {
			continue
		}
		err := a.Peek([]int{int(number)}, func(open []*msengine.Part) error {
			var groups []int32
			for i, set := range open[0].KmerHolders(nil, kmers, a.probeLength()) {
				groups = open[0].AppendGroups(groups[:0], set, a.GroupingOf(open[0]))
				give(asked[i], groups)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	// A species in several parts may have been given a marker more than once. isClaimed serves here to find the
	// repeats.
	for _, sp := range a.order {
		sp.markers = slices.DeleteFunc(sp.markers, func(m *marker) bool {
			isRepeat := m.isClaimed
			m.isClaimed = true
			return isRepeat
		})
		claim(sp.markers, false)
	}
	return nil
}

func claim(markers []*marker, isClaimed bool) {
	for _, m := range markers {
		m.isClaimed = isClaimed
	}
}

// weighMarkers gives each marker a weight. That is the number of its sightings, capped at a few times the typical depth
// of its deepest holder, so that a repeat or a plasmid in many copies does not dominate.
func (a *assessment) weighMarkers() {
	for _, sp := range a.order {
		if a.amplicon {
			sp.profile = newProfile(sp.track, sp.Length, true)
		}
		for _, m := range sp.markers {
			m.tally = markerTally{distinct: 1, sightings: int(m.seen), weight: max(m.tally.weight, min(int(m.seen), 1+int(deeper*sp.typicalDepth)))}
			if m.repeated {
				m.tally.repeated = 1
			}
		}
	}
	for _, sp := range a.order {
		sp.weight = tallyOf(sp.markers).weight
	}
}

func tallyOf(markers []*marker) (sum markerTally) {
	for _, m := range markers {
		sum.add(m.tally)
	}
	return sum
}

// markersOf returns how many markers a sequence of the given length is expected to have, at the species' sampling rate.
func (a *assessment) markersOf(sp *species, length int) float64 {
	return float64(max(length-a.sampler.minLength+1, 1)) * math.Ldexp(float64(a.threshold(sp.number)), -64)
}

// measure gives an assembly its identity and breadths.
func (a *assessment) measure(sp *species, m *assembly) {
	f := Finding{Genome: int(m.Genomes[0])}
	held := 1.0
	if sp.weight > 0 {
		// held estimates the share of the species' matches that this assembly has. In a mixture, each strain has only
		// some of them, though the sample contains the whole strain. Its containment is then the better estimate.
		held = max(float64(m.seen.weight)/float64(sp.weight), m.seen.containment(a.markersOf(sp, m.Length)).low)
	}
	shown := float64(m.seen.distinct) / a.markersOf(sp, sp.Length)
	least, most := a.errorsOf(&sp.profile)
	divergence, _ := a.divergence(&sp.profile, most, held, shown)
	f.highestIdentity = 100 * (1 - divergence)
	divergence, m.scattered = a.divergence(&sp.profile, least, held, shown)
	if f.Identity = 100 * (1 - divergence); held == 0 || f.highestIdentity > f.Identity+1 || !a.Traces {
		f.Identity = math.NaN()
	}
	f.Breadth, f.ExpectedBreadth = a.breadths(&sp.profile, m.seen, a.markersOf(sp, m.Length), m.scattered)
	m.finding = f
}
