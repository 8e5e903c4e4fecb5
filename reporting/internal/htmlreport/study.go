package htmlreport

import (
	"slices"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

// A study is one sample or many, ready to be shown. Taxa are matched by name.
type study struct {
	Samples []*member
	Taxa    []string // The greatest mean share comes first.
	// IsSpecies is false if the taxa are genomes or of several ranks.
	IsSpecies bool
	Sources   []source

	// Counted is the number of samples whose reads are counted, and Total is the sum of their counts. Empty is the
	// number of samples without reads.
	Total          counts
	Counted, Empty int
	HostReads      int
	// Present has the names that some sample holds.
	Present     map[string]bool
	HasPresence bool
}

// A member is a sample with the mixture that its study uses.
type member struct {
	*sample
	mix         mixture
	shares      map[string]float64
	found       map[string]organism
	Present     int
	HasPresence bool
}

// newStudy compares samples by a source that all have. If there is none, each uses its best.
func newStudy(samples []*sample) *study {
	shared := sharedSource(samples)
	mixtures := make([]mixture, len(samples))
	for i, sm := range samples {
		mixtures[i] = sm.mixture(shared)
		if shared == "" || len(samples) == 1 {
			mixtures[i] = sm.bestMixture()
		}
	}
	hasSpecies := slices.ContainsFunc(mixtures, func(m mixture) bool { return m.isSpecies })
	st := &study{IsSpecies: true, Present: map[string]bool{}}
	sums := map[string]float64{}
	for i, m := range mixtures {
		// Where other samples show species, one without any species must not add taxa of other ranks to the comparison.
		// Calls for single reads are the exception, since their ranks are not known.
		if hasSpecies && !m.isSpecies && m.from != kindCalls {
			m.taxa = nil
		}
		for name, share := range st.add(samples[i], m).shares {
			sums[name] += share
		}
	}
	st.Taxa = greatestFirst(sums)
	return st
}

func (st *study) add(sm *sample, m mixture) *member {
	added := &member{sample: sm, mix: m, shares: map[string]float64{}, found: sm.findings(), HasPresence: sm.inputs[kindPresence].composition != nil}
	for _, o := range m.taxa {
		added.shares[o.Name] += look.Ratio(o.Reads, m.classified)
	}
	for name, o := range added.found {
		if o.isPresent() {
			added.Present++
			st.Present[name] = true
		}
	}
	st.Samples = append(st.Samples, added)
	st.HasPresence = st.HasPresence || added.HasPresence
	st.IsSpecies = st.IsSpecies && (m.isSpecies || len(m.taxa) == 0)
	if m.source != "" && !slices.Contains(st.Sources, m.source) {
		st.Sources = append(st.Sources, m.source)
	}
	if c := sm.Counts; c != nil {
		st.Counted++
		st.Total.Reads += c.Reads
		st.Total.Classified += c.Classified
	}
	if s := sm.inputs[kindSummary].summary; s != nil {
		st.HostReads += s.Host.Reads
	}
	if sm.hasNoReads() {
		st.Empty++
	}
	return added
}

// Table returns what the sample's row opens to.
func (m *member) Table() *organismTable { return m.table(m.mix, limitsOfMany) }

// WhyEmpty says why the sample has no bar or table, if it has none.
func (m *member) WhyEmpty() string {
	switch {
	case m.hasNoReads():
		return "no reads"
	case m.mix.source == "":
		return "no file with its composition"
	}
	return "no read was classified"
}
