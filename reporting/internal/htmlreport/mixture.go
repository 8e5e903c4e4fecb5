package htmlreport

import "slices"

// An organism is a taxon or a genome with its reads.
type organism struct {
	Name             string
	Reads, CopyShare float64
	Finding          *finding
}

func (o organism) isPresent() bool { return o.Finding != nil && o.Finding.IsPresent }

type organisms []organism

// add leaves out an organism without reads.
func (list *organisms) add(o organism) {
	if o.Reads > 0 {
		*list = append(*list, o)
	}
}

func (list organisms) sum() (sum organism) {
	for _, o := range list {
		sum.Reads += o.Reads
		sum.CopyShare += o.CopyShare
	}
	return sum
}

// A composition is how one input divides the reads: among species, and again
// among genomes or other taxa.
type composition struct {
	species, others organisms
	// unexplained are the classified reads that --present-only left out.
	unexplained float64
}

// A source is a way to count the reads of a taxon, in the words of the page.
type source string

const (
	byEstimate source = "the estimated abundances"
	byCall     source = "the reads' calls"
	byPresence source = "the findings of presence"
)

// The sources, and the kinds of input that give each, are in order of preference.
var (
	sources = []source{byEstimate, byCall, byPresence}
	kindsOf = map[source][]kind{byEstimate: {kindAbundance}, byCall: {kindReport, kindTaxa, kindCalls}, byPresence: {kindPresence}}
)

// A mixture is what the page shows of a composition: its species or, if it has none, its genomes or other taxa. The
// zero value stands for a source that the sample lacks.
type mixture struct {
	source    source
	from      kind
	taxa      organisms
	isSpecies bool
	// Shares are of the classified reads, some of which may belong to none of the taxa.
	classified, unexplained float64
}

func (sm *sample) mixture(by source) mixture {
	i := slices.IndexFunc(kindsOf[by], func(k kind) bool { return sm.inputs[k].composition != nil })
	if i < 0 || sm.byGenome && by == byCall {
		return mixture{}
	}
	c := sm.inputs[kindsOf[by][i]].composition
	m := mixture{source: by, from: kindsOf[by][i], taxa: c.others, unexplained: c.unexplained}
	if len(c.species) > 0 && !sm.byGenome {
		m.taxa = c.species
		m.isSpecies = true
	}
	if by == byEstimate {
		m.classified = c.others.sum().Reads + c.unexplained
	} else if sm.Counts != nil {
		m.classified = float64(sm.Counts.Classified)
	}
	m.classified = max(m.classified, m.taxa.sum().Reads)
	return m
}

// bestMixture returns the mixture of the first source that has species, or else of the first source that the sample
// has.
func (sm *sample) bestMixture() (best mixture) {
	for _, by := range sources {
		m := sm.mixture(by)
		if m.isSpecies {
			return m
		}
		if best.source == "" {
			best = m
		}
	}
	return best
}

// findings returns the rows of the presence table by name. Of rows that share
// a name, it keeps one that is present.
func (sm *sample) findings() map[string]organism {
	named := map[string]organism{}
	for _, o := range sm.mixture(byPresence).taxa {
		if !named[o.Name].isPresent() {
			named[o.Name] = o
		}
	}
	return named
}

// rest returns the reads that belong to none of the taxa. Less than one is rounding.
func (m mixture) rest() float64 {
	if rest := m.classified - m.taxa.sum().Reads; rest >= 1 {
		return rest
	}
	return 0
}

// sharedSource returns the first source that all samples have, or "". It ignores the samples that have no source at
// all.
func sharedSource(samples []*sample) source {
	for _, by := range sources {
		lacksIt := func(sm *sample) bool { return sm.mixture(by).source == "" && sm.bestMixture().source != "" }
		if !slices.ContainsFunc(samples, lacksIt) {
			return by
		}
	}
	return ""
}
