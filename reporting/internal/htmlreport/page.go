package htmlreport

import (
	"bufio"
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageCSS string
)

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

// write parses the template here, so that other commands do not pay for it at their start.
func (p *page) write(w io.Writer) error {
	t, err := template.New("").Funcs(template.FuncMap{
		"grouped": grouped, "percent": percent, "brief": brief, "fold": fold, "shade": shade, "join": strings.Join,
		"ratio":   ratio[float64],
		"style":   func() template.CSS { return template.CSS(pageCSS) },
		"text":    func(name string) string { return cell.OneLine(strings.ToValidUTF8(name, "\uFFFD")) },
		"rounded": func(reads float64) string { return grouped(int(math.Round(reads))) },
		"width":   func(share float64) string { return fmt.Sprintf("%.1f%%", 100*min(share, 1)) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := t.Execute(out, p); err != nil {
		return err
	}
	return out.Flush()
}

// ratio is 0 for an empty sample, never NaN.
func ratio[T int | uint | float64](part, whole T) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

func grouped(n int) string { return humanize.Comma(int64(n)) }

func percent(share float64) string { return fixed(100*share, 2) + "%" }

// brief gives a percentage that fits a cell of the heat map.
func brief(share float64) string { return fixed(100*share, 1) }

// fold gives a depth of coverage.
func fold(depth float64) string {
	if depth < 1 {
		return fixed(depth, 3) + "×"
	}
	return fixed(depth, 1) + "×"
}

// fixed writes x with so many decimals, and tells a small amount from none.
func fixed(x float64, decimals int) string {
	if least := math.Pow10(-decimals); x > 0 && x < least/2 {
		return fmt.Sprintf("<%.*f", decimals, least)
	}
	return fmt.Sprintf("%.*f", decimals, x)
}
