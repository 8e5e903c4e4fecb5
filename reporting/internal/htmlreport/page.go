package htmlreport

import (
	"bufio"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strconv"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// pageTemplate is not a variable, which every other command would pay for at its start.
func pageTemplate() (*template.Template, error) {
	return template.New("page").Funcs(template.FuncMap{
		"grouped": grouped, "rounded": rounded, "percent": percent, "ratio": ratio,
		"text":  func(name string) string { return cell.OneLine(strings.ToValidUTF8(name, "\uFFFD")) },
		"short": func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
		"width": func(share float64) string { return fmt.Sprintf("%.1f%%", 100*min(share, 1)) },
	}).Parse(pageHTML)
}

// page is what the template shows. A section without its input is nil.
type page struct {
	Title       string
	Style       template.CSS
	Headlines   []headline
	Composition []table
	Tree        *treeView
	Lengths     []figure
	HasMS       bool
	Profiles    []figure
	Summary     *summary
	Inputs      []input
}

type headline struct{ Label, Value, Note string }

// Write writes the page. An empty title stands for the sample's name, if that is known.
func (r *Report) Write(w io.Writer, title string) error {
	if err := r.checkWanted(); err != nil {
		return err
	}
	p := page{
		Title: title, Style: template.CSS(pageCSS), Headlines: r.headlines(), Composition: r.composition(),
		Lengths: r.lengths(), HasMS: r.ms != nil, Summary: r.summary, Inputs: r.inputs,
	}
	if title == "" && r.summary != nil {
		p.Title = r.summary.Sample
	}
	if r.tree != nil {
		p.Tree = r.tree.link()
	}
	if r.ms != nil {
		for _, profile := range r.ms.profiles {
			p.Profiles = append(p.Profiles, profile.figure())
		}
	}
	t, err := pageTemplate()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if err := t.Execute(out, p); err != nil {
		return err
	}
	return out.Flush()
}

func (r *Report) headlines() (h []headline) {
	if c := r.counts; c != nil {
		ofAll := func(label string, reads int) headline {
			return headline{label, grouped(reads), percent(ratio(float64(reads), float64(c.Reads)))}
		}
		h = []headline{{Label: "Reads", Value: grouped(c.Reads)}, ofAll("Classified", c.Classified), ofAll("Unclassified", c.Reads-c.Classified)}
	}
	if s := r.summary; s != nil {
		if h[0].Note = grouped(s.Counts.Bases) + " bases"; s.Parameters.Paired {
			h[0].Label = "Read pairs"
		}
	}
	if r.tree != nil && len(r.tree.species.top) > 0 {
		h = append(h, headline{Label: "Species with calls", Value: grouped(len(r.tree.species.top) + r.tree.species.folded)})
	}
	if r.ms != nil {
		h = append(h, headline{Label: "Reads with matching statistics", Value: grouped(r.ms.reads)})
	}
	return h
}

func (r *Report) lengths() (figures []figure) {
	if r.calls != nil && r.calls.longest != nil {
		about := ""
		if without := r.counts.Reads - r.calls.longest.total; without > 0 {
			about = fmt.Sprintf("Not shown: %s without a match of the least length.", grouped(without))
		}
		figures = append(figures, r.calls.longest.figure("Longest match of each read", "Reads", about))
	}
	if r.mems != nil {
		figures = append(figures, r.mems.figure("Maximal exact matches", "Matches", "Those that mems listed, from its --min-length up."))
	} else if r.ms != nil {
		figures = append(figures, r.ms.mems.figure("Maximal exact matches", "Matches", "All that the matching statistics hold, with the short ones that arise by chance."))
	}
	return figures
}
