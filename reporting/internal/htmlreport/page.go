package htmlreport

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"slices"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

//go:embed page.html
var pageTemplate string

// A page is what the template shows. A section without its input is nil.
type page struct {
	Title string
	*study
	Runs []run

	// These are for one sample. Genomes is set only if Organisms has species.
	Summary            *summary
	Organisms, Genomes *organismTable
	Tree               *clade
	CladesLeftOut      int
	Lengths, Profiles  []figure

	// These are for many. If OnlySpecies is set, the taxa are its genomes.
	OnlySpecies  string
	MixesIndexes bool
	NotShown     []string
}

func pageOfOne(title string, sm *sample) *page {
	samples := []*sample{sm}
	p := &page{Title: cmp.Or(title, sm.Name), study: newStudy(samples), Runs: runsOf(samples), Summary: sm.inputs[kindSummary].summary}
	if p.Summary != nil {
		p.Title = cmp.Or(title, p.Summary.Sample)
	}
	m := p.Samples[0].mix
	p.Organisms = sm.table(m, limitsOfOne)
	if genomes := sm.genomes(); m.isSpecies {
		p.Genomes = genomes.table(genomes.bestMixture(), limitsOfOne)
	}
	if t := sm.inputs[kindReport].tree; t != nil && sm.Counts.Classified > 0 {
		p.Tree = t.root(m.source == byCall)
		p.CladesLeftOut = t.total - len(t.rows)
	}
	if h := sm.inputs[kindCalls].lengths; h != nil {
		p.Lengths = append(p.Lengths, h.figure("Longest match of each read", "Reads without a match of the least length are left out."))
	}
	if h := sm.inputs[kindMEMs].lengths; h != nil {
		p.Lengths = append(p.Lengths, h.figure("Maximal exact matches", "Those that mems listed, from its --min-length up."))
	} else if h := sm.inputs[kindMS].lengths; h != nil {
		p.Lengths = append(p.Lengths, h.figure("Maximal exact matches", "All that the matching statistics hold, with the short ones that arise by chance."))
	}
	for _, profile := range sm.inputs[kindMS].profiles {
		p.Profiles = append(p.Profiles, profile.figure())
	}
	return p
}

func pageOfMany(title string, samples []*sample) *page {
	p := &page{Title: title, study: newStudy(samples), Runs: runsOf(samples)}
	p.MixesIndexes = slices.ContainsFunc(p.Runs, func(r run) bool { return r.Index != p.Runs[0].Index })
	// The bars of only one species would all be alike, so its strains are compared instead.
	if p.IsSpecies && len(p.Taxa) == 1 && !slices.Contains(p.Sources, byCall) {
		var genomes []*sample
		for _, sm := range samples {
			genomes = append(genomes, sm.genomes())
		}
		if strains := newStudy(genomes); len(strains.Taxa) > 1 {
			p.OnlySpecies = p.Taxa[0]
			p.study = strains
		}
	}
	return p
}

func (p *page) write(w io.Writer) error {
	// A brief percentage fits a cell of the heat map.
	brief := func(share float64) string { return look.Fixed(100*share, 1) }
	return look.Write(w, pageTemplate, template.FuncMap{"brief": brief, "shade": shade}, p)
}
