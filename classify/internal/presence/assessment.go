package presence

import (
	"cmp"
	"math"
	"slices"
)

// An assessment holds the sums of a survey while its organisms are judged.
type assessment struct {
	*Survey
	hasPlaces bool // It is false for partial scores of version 2, which have neither places nor sites.
	amplicon  bool
	all       readSums
	errors    float64 // It is the hazard of an error in the sample's reads.

	genomeReads []readCount
	species     []*species // These are by group, and nil without reads.

	// These are by set of holders, less 1.
	tallies []markerTally
	members [][]*markerCount
	claimed []bool // An assembly that was judged earlier accounts for the set's markers.
	// setsOf lists, by genome with reads, the sets that have it.
	setsOf [][]uint32
}

// A species is a group with reads.
type species struct {
	*group
	profile
	track      *track
	assemblies []*assembly // The nearest is first, and then those with more reads.
	contests   []contest
	// weight is that of the markers that any of its genomes holds.
	weight int
	// rank is its place in the order of judgement, and explains says that it can account
	// for the reads of others.
	rank     int
	explains bool
}

// An assembly is the records of one organism, as far as they have reads.
type assembly struct {
	number    int32
	genomes   []uint32
	reads     int
	sets      []uint32 // These are the sets of holders that have one of its genomes.
	seen      markerTally
	scattered float64 // It is the divergence that its L-mers suggest.
	finding   Finding
}

func newAssessment(s *Survey, amplicon bool) *assessment {
	a := &assessment{Survey: s, amplicon: amplicon, genomeReads: make([]readCount, len(s.GroupOf)), species: make([]*species, len(s.groups))}
	for _, v := range s.surveyors {
		v.flush()
		for genome, count := range v.genomeReads {
			a.genomeReads[genome].reads += count.reads
			a.genomeReads[genome].bases += count.bases
		}
	}
	for number, t := range s.tracks {
		if t != nil {
			g := &s.groups[number]
			a.species[number] = &species{group: g, profile: newProfile(t, g.length, amplicon), track: t}
			a.all.add(&a.species[number].readSums)
			a.hasPlaces = a.hasPlaces || a.all.sites > 0 || t[unplaced] == nil || a.species[number].bins > 1
		}
	}
	for c := range s.contests {
		a.species[c.group].contests = append(a.species[c.group].contests, c)
	}
	a.sumMarkers()
	a.listAssemblies()
	return a
}

func (a *assessment) sumMarkers() {
	a.findHolders()
	sets := a.holders.sets
	a.tallies = make([]markerTally, len(sets))
	a.members = make([][]*markerCount, len(sets))
	a.claimed = make([]bool, len(sets))
	// A marker weighs its sightings, up to what the deepest of its holders would give it.
	heaviest := make([]int, len(sets))
	a.setsOf = make([][]uint32, len(a.GroupOf))
	for set, genomes := range sets {
		for _, genome := range genomes {
			if sp := a.species[a.GroupOf[genome]]; sp != nil {
				heaviest[set] = max(heaviest[set], 1+int(deeper*sp.typicalDepth))
			}
			if a.genomeReads[genome].reads > 0 {
				a.setsOf[genome] = append(a.setsOf[genome], uint32(set))
			}
		}
	}
	var flanks flankCounts
	for i := range a.markers.slots {
		if marker := &a.markers.slots[i]; marker.seen > 0 && len(sets[marker.holders-1]) > 0 {
			flanks.add(marker)
			a.members[marker.holders-1] = append(a.members[marker.holders-1], marker)
			a.tallies[marker.holders-1].count(marker, heaviest[marker.holders-1])
		}
	}
	a.errors = a.sampleErrors(&flanks)
	lastSet := slices.Repeat([]int{-1}, len(a.groups))
	for set, genomes := range sets {
		for _, genome := range genomes {
			if group := a.GroupOf[genome]; lastSet[group] != set && a.species[group] != nil {
				lastSet[group] = set
				a.species[group].weight += a.tallies[set].weight
			}
		}
	}
}

func (a *assessment) listAssemblies() {
	byNumber := map[int32]*assembly{}
	for genome, count := range a.genomeReads {
		if count.reads == 0 {
			continue
		}
		number := a.AssemblyOf[genome]
		if byNumber[number] == nil {
			byNumber[number] = &assembly{number: number}
			sp := a.species[a.GroupOf[genome]]
			sp.assemblies = append(sp.assemblies, byNumber[number])
		}
		m := byNumber[number]
		m.genomes = append(m.genomes, uint32(genome))
		m.reads += count.reads
		m.sets = append(m.sets, a.setsOf[genome]...)
	}
	for _, m := range byNumber {
		m.sets = distinct(m.sets)
		m.seen = a.tally(m.sets)
		slices.SortStableFunc(m.genomes, func(g, h uint32) int { return a.genomeReads[h].reads - a.genomeReads[g].reads })
	}
	for _, sp := range a.species {
		if sp != nil {
			sp.orderAssemblies()
		}
	}
}

// orderAssemblies puts first the one with the most reads, but not a mere element with many.
func (sp *species) orderAssemblies() {
	most := slices.MaxFunc(sp.assemblies, func(x, y *assembly) int { return x.seen.weight - y.seen.weight }).seen.weight
	isElement := func(m *assembly) int { return min(max(most-2*m.seen.weight, 0), 1) }
	slices.SortStableFunc(sp.assemblies, func(x, y *assembly) int { return cmp.Or(isElement(x)-isElement(y), y.reads-x.reads) })
}

func (a *assessment) tally(sets []uint32) (sum markerTally) {
	for _, set := range sets {
		sum.add(a.tallies[set])
	}
	return sum
}

// markersOf returns how many markers a sequence of a species has, given its length.
func (a *assessment) markersOf(sp *species, length int) float64 {
	return float64(max(length-a.sampler.minLength+1, 1)) * math.Ldexp(float64(sp.threshold), -64)
}

// measure returns an assembly's identity and breadths. Reads and depths are those of each row.
func (a *assessment) measure(sp *species, m *assembly) Finding {
	length := a.Lengths[m.number]
	f := Finding{Genome: int(m.genomes[0])}
	held := 1.0
	if sp.weight > 0 {
		// In a mixture of strains each holds only a part of the matches, but all of it is seen.
		held = max(float64(m.seen.weight)/float64(sp.weight), m.seen.containment(a.markersOf(sp, length)).low)
	}
	divergence, scattered := a.divergence(&sp.profile, held, float64(m.seen.distinct)/a.markersOf(sp, sp.length))
	f.Identity = 100 * (1 - divergence)
	if held == 0 {
		f.Identity = math.NaN()
	}
	m.scattered = scattered
	f.Breadth, f.ExpectedBreadth = a.breadths(&sp.profile, m.seen, a.markersOf(sp, length), m.scattered)
	return f
}

// appendRecords appends a finding for each record of an assembly. They share its verdict and identity.
func (a *assessment) appendRecords(dst []Finding, sp *species, m *assembly) []Finding {
	for _, genome := range m.genomes {
		f, about, count := m.finding, a.catalog.Genomes[genome], a.genomeReads[genome]
		f.Taxon, f.Genome, f.Reads = int(about.Taxon), int(genome), count.reads
		f.Depth = float64(count.bases) / float64(max(about.Known(), 1))
		f.Breadth, f.ExpectedBreadth = a.breadths(&sp.profile, a.tally(a.setsOf[genome]), a.markersOf(sp, about.Known()), m.scattered)
		dst = append(dst, f)
	}
	return dst
}
