// Package study gathers what the model says of some samples, compares them with their blanks, and shows
// them as the table of dawgma profile and as a page.
package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/refindex"
	"github.com/dawgma/dawgma/reporting/internal/look"
)

// These are the levels of rows.
const (
	speciesLevel  = "species"
	strainLevel   = "strain"
	relativeLevel = "relative"
	unknownLevel  = "unknown"
	hostLevel     = "host"
)

// A strain's group is its nearest genome and those that the reads cannot tell from it. A lineage or a label is stated
// without doubt if the share sure of that group has it.
const sure = 0.9

// A blank has a trace of a species from leastTrace reads on. Fewer may be stray reads of another organism.
const leastTrace = 3

// A Sample is what a search has found in one. A pair counts as one read.
type Sample struct {
	Name string
	// IsControl says that it is a blank, which should have no organism.
	IsControl bool
	// Reads and Bases count what the Composition describes, which leaves out the host. HasHost says that a host's reads
	// were removed first.
	Reads, Bases         int
	HasHost              bool
	HostReads, HostBases int
	Composition          *classify.Composition
}

// A Study has some samples of one index. It keeps only what its outputs show, so a sample takes little memory.
type Study struct {
	catalog *refindex.Catalog
	labels  []string
	by      string
	samples []*member
	byName  map[string]*member
}

// A member is a sample, without its composition, and its rows.
type member struct {
	Sample
	IsAmplicon bool
	rows       []row
	// traces is set for a blank. It has the reads per million of each species that has some reads, but too few to be
	// present.
	traces map[identity]float64
}

// A row is a species, a strain or a sum of strains, a relative, or the rest of a sample.
type row struct {
	Level string
	classify.Organism
	PerMillion float64
	// OverControl is PerMillion over the highest in any blank. It is NaN if no blank has the organism.
	OverControl float64

	// These are of a strain. Lineage is "" if no taxon below the species has it.
	Lineage   string
	agreement float64 // It is the share of the strain's group that is of that lineage.
	Labels    []label // There is one for each label of the study.
	OfSpecies float64
	Nearest   string
	summedBy  string     // It is the label, if the row is a sum.
	Strip     *look.Plot // It shows where a species' reads lie.
	identity  identity
}

// A label has the value of a strain's nearest genome, and the share of its group that agrees.
type label struct {
	Name, Value string
	Support     float64
}

// An identity is the key by which the rows of one organism are matched between samples and blanks. The rows of the
// unknown reads and of the host have the zero value.
type identity struct {
	level, species, name string
	genome               int
}

// New returns an empty study. If by is not "", the strains of a species are summed by the label of that name.
func New(catalog *refindex.Catalog, by string) (s *Study, err error) {
	s = &Study{catalog: catalog, labels: catalog.LabelNames(), byName: map[string]*member{}}
	if by != "" {
		s.by, err = catalog.FindLabel(by)
	}
	return s, err
}

// Set adds a sample, or replaces the one of the same name.
func (s *Study) Set(sample Sample) {
	m := s.byName[sample.Name]
	if m == nil {
		m = new(member)
		s.samples, s.byName[sample.Name] = append(s.samples, m), m
	}
	c := sample.Composition
	sample.Composition = nil
	*m = member{Sample: sample, IsAmplicon: c.Amplicon, traces: map[identity]float64{}}
	for _, species := range c.Species {
		m.add(row{Level: speciesLevel, Strip: look.NewPlot(c.Tracks[species.Node], look.Strip, look.SquareRoot), identity: identity{level: speciesLevel, species: species.Name}}, species)
		for _, strain := range s.strainsOf(&species) {
			m.add(s.strainRow(&species, strain), strain.Organism)
		}
	}
	for _, relative := range c.Relatives {
		m.add(row{Level: relativeLevel, identity: identity{level: relativeLevel, species: relative.Name}}, relative)
	}
	m.add(row{Level: unknownLevel}, c.Unknown)
	for _, f := range c.SpeciesFindings {
		if sample.IsControl && f.Verdict == classify.TooFew && f.Reads >= leastTrace {
			m.traces[identity{level: speciesLevel, species: s.catalog.Tree.Nodes[f.Taxon].Name}] = 1e6 * look.Ratio(f.Reads, m.Reads+m.HostReads)
		}
	}
	if nan := math.NaN(); sample.HasHost {
		m.add(row{Level: hostLevel}, classify.Organism{
			Name: hostLevel, Reads: float64(sample.HostReads), Share: nan, ShareLow: nan, ShareHigh: nan, Depth: nan, CopyShare: nan, Identity: nan, Breadth: nan,
		})
	}
}

// add appends a row with the figures of an organism. It copies only those, because the organism's other fields would
// keep the whole model of the sample in memory.
func (m *member) add(r row, o classify.Organism) {
	r.Organism = classify.Organism{
		Name: o.Name, Taxon: o.Taxon, Also: o.Also, Reads: o.Reads, Share: o.Share, ShareLow: o.ShareLow, ShareHigh: o.ShareHigh,
		Depth: o.Depth, CopyShare: o.CopyShare, Identity: o.Identity, Breadth: o.Breadth, Verdict: o.Verdict,
	}
	r.PerMillion = 1e6 * look.Ratio(o.Reads, float64(m.Reads+m.HostReads))
	m.rows = append(m.rows, r)
}

// Sort puts the samples in the order of their names. Otherwise they are in the order in which they were added.
func (s *Study) Sort(compare func(a, b string) int) {
	slices.SortStableFunc(s.samples, func(a, b *member) int { return compare(a.Name, b.Name) })
}

// A strain is one of a species or, if isSum is set, the sum of those with one value of a label.
type strain struct {
	classify.Organism
	isSum bool
}

// strainsOf returns the strains of a species, or their sums if the study is by a label. A sum is named by the label's
// value, and has the nearest genome of its greatest strain. A new lineage has no value of its own, so it is never
// summed.
func (s *Study) strainsOf(species *classify.Organism) (sums []strain) {
	valueOf := func(strain classify.Organism) string {
		if strain.Verdict == classify.NewLineage {
			return ""
		}
		return s.catalog.Genomes[strain.Genome].Labels.Of(s.by)
	}
	for i, first := range species.Strains {
		value := valueOf(first)
		isOther := func(other classify.Organism) bool { return valueOf(other) != value }
		if value == "" {
			sums = append(sums, strain{first, false})
		} else if len(slices.DeleteFunc(slices.Clone(species.Strains[:i]), isOther)) == 0 {
			alike := slices.DeleteFunc(slices.Clone(species.Strains), isOther)
			sum := species.Sum(alike...)
			sum.Name, sum.Taxon, sum.Also = value, species.Taxon, nil
			for _, one := range alike {
				sum.Also = append(append(sum.Also, one.Genome), one.Also...)
			}
			slices.Sort(sum.Also)
			sum.Also = slices.Compact(sum.Also)
			sums = append(sums, strain{sum, true})
		}
	}
	slices.SortStableFunc(sums, func(a, b strain) int { return cmp.Compare(b.Share, a.Share) })
	return sums
}

// strainRow returns the row of a strain, without the figures that member.add fills in.
//
// A blank has too few reads to name a nearest genome reliably. So the identity of a strain is its sum or its lineage,
// if it has one. Otherwise it is its nearest genome, and two strains then match if the group of either has the nearest
// genome of the other.
func (s *Study) strainRow(species *classify.Organism, own strain) row {
	r := row{Level: strainLevel, OfSpecies: look.Ratio(own.Share, species.Share), Nearest: s.catalog.Genomes[own.Genome].Name}
	r.identity = identity{level: strainLevel, genome: own.Genome}
	if own.isSum {
		r.summedBy, r.identity = s.by, identity{level: "sum", species: species.Name, name: own.Name}
	} else if r.Lineage, r.agreement = s.lineageOf(species, own.Organism); r.Lineage != "" && own.Verdict != classify.NewLineage {
		r.identity = identity{level: "lineage", species: species.Name, name: r.Lineage}
	}
	for _, name := range s.labels {
		r.Labels = append(r.Labels, s.labelOf(name, own.Organism))
	}
	return r
}

// lineageOf returns the name of a strain's lineage, and the share of its group that belongs to it. That is the lowest
// taxon above the nearest genome and below the species for which the share is sure. If there is none, it is the highest
// such taxon. A taxon that is named after the genome itself does not count.
func (s *Study) lineageOf(species *classify.Organism, strain classify.Organism) (name string, agreement float64) {
	nodes := s.catalog.Tree.Nodes
	for taxon := strain.Node; taxon != species.Node && taxon != 0 && agreement < sure; taxon = int(nodes[taxon].Parent) {
		if nodes[taxon].Name == strain.Name {
			continue
		}
		inside := 1
		for _, genome := range strain.Also {
			above := int(s.catalog.Genomes[genome].Taxon)
			for above > taxon { // Parents come before their children.
				above = int(nodes[above].Parent)
			}
			if above == taxon {
				inside++
			}
		}
		name, agreement = nodes[taxon].Name, look.Ratio(inside, 1+len(strain.Also))
	}
	return name, agreement
}

func (s *Study) labelOf(name string, strain classify.Organism) label {
	value := s.catalog.Genomes[strain.Genome].Labels.Of(name)
	if value == "" {
		return label{name, "", math.NaN()}
	}
	agreeing, all := 1.0, 1.0
	for _, genome := range strain.Also {
		if genome == strain.Genome {
			continue
		}
		if all++; s.catalog.Genomes[genome].Labels.Of(name) == value {
			agreeing++
		}
	}
	return label{name, value, agreeing / all}
}

// group returns the identities of the other genomes that a strain might as well be near, if it is known by its genome.
func (r *row) group() (others []identity) {
	for i := 0; i < len(r.Also) && r.identity.level == strainLevel; i++ {
		others = append(others, identity{level: strainLevel, genome: r.Also[i]})
	}
	return others
}

// compareWithBlanks gives each row its OverControl.
func (s *Study) compareWithBlanks() {
	highest, inGroups := map[identity]float64{}, map[identity]float64{}
	for _, m := range s.samples {
		for species, perMillion := range m.traces {
			highest[species] = max(highest[species], perMillion)
		}
		for i := 0; i < len(m.rows) && m.IsControl; i++ {
			r := &m.rows[i]
			highest[r.identity] = max(highest[r.identity], r.PerMillion)
			for _, other := range r.group() {
				inGroups[other] = max(inGroups[other], r.PerMillion)
			}
		}
	}
	delete(highest, identity{})
	for _, m := range s.samples {
		for i := range m.rows {
			r := &m.rows[i]
			if r.OverControl = math.NaN(); len(highest) == 0 {
				continue
			}
			inBlank := max(highest[r.identity], inGroups[r.identity])
			for _, other := range r.group() {
				inBlank = max(inBlank, highest[other])
			}
			if inBlank > 0 {
				r.OverControl = r.PerMillion / inBlank
			}
		}
	}
}
