package study

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/dawgma/dawgma/reporting/internal/look"
)

//go:embed page.html
var pageTemplate string

const (
	// colours is how many organisms get a colour of their own in the bars.
	colours = 12
	// Up to fewSamples, each bar has its own legend, and the tables show where the reads lie.
	fewSamples = 8
	// These are the most species and relatives in a sample's table, among up to fewSamples and among more. They keep
	// the page small.
	rowsOfFew, rowsOfMany = 200, 30
	// A sample with less than fewReads gets a thin bar, as a blank does.
	fewReads = 100
)

// PageOptions are the settings of WritePage.
type PageOptions struct {
	// Only, if set, names the one sample to show. It is still compared with the blanks.
	Only string
	// Refresh, if positive, says that reads are still arriving. The page then reloads itself that often.
	Refresh time.Duration
	// Facts say how the samples were searched, each as a name and a text.
	Facts [][2]string
}

// A page is what the template shows.
type page struct {
	PageOptions
	Title, Date       string
	Seconds           int
	Cards             []card
	Legend            []segment
	Found             []finding
	HasHost, HasBlank bool
	AreFew            bool
}

// A card is one sample on the page.
type card struct {
	*member
	Sentence sentence
	// Microbial is the share of its bases that are not the host's.
	Microbial, HostShare float64
	Bar                  []segment
	IsThin               bool
	Rows                 []row
	LeftOut, Columns     int
}

// A segment is a part of a bar. Its share is of the whole sample.
type segment struct {
	Name, Class string
	Share       float64
}

// A finding is an organism with the samples that have it.
type finding struct {
	Species, Strain string
	Samples         []string
	Blanks          int
}

// WritePage writes a page for someone who will act on it. It needs no network, script or other file.
func (s *Study) WritePage(w io.Writer, options PageOptions) error {
	s.compareWithBlanks()
	p := &page{PageOptions: options, Date: time.Now().Format("2 January 2006"), Seconds: int(math.Ceil(options.Refresh.Seconds()))}
	if options.Refresh > 0 {
		p.Date = time.Now().Format("2 January 2006, 15:04:05 MST")
	}
	members := s.samples
	if only := s.byName[options.Only]; only != nil {
		members = []*member{only}
	}
	if len(members) == 1 {
		p.Title = members[0].Name
	} else {
		p.Found = findingsOf(members)
	}
	p.AreFew = len(members) <= fewSamples
	level, classes := p.chooseColours(members)
	for _, m := range members {
		c := card{member: m, HostShare: look.Ratio(m.HostBases, m.Bases+m.HostBases), IsThin: m.IsControl || m.Reads+m.HostReads < fewReads}
		c.Microbial = 1 - c.HostShare
		c.Sentence, c.Bar = c.sentence(), c.bar(level, classes)
		c.chooseRows(p.AreFew)
		p.Cards, p.HasHost = append(p.Cards, c), p.HasHost || m.HasHost
		p.HasBlank = p.HasBlank || !m.IsControl && slices.ContainsFunc(m.rows, row.IsInBlank)
	}
	return look.Write(w, pageTemplate, template.FuncMap{"share": share, "times": times, "isKnown": func(x float64) bool { return !math.IsNaN(x) },
		"product": func(a, b float64) float64 { return a * b },
		"some":    func(names []string) string { return listed(names, fewSamples, "other") },
	}, p)
}

// chooseColours decides whether the bars show species or strains, and fills in the legend. It returns that level, and
// the CSS class of each of the most abundant organisms. If the study has only one species, its bars would all be alike,
// so they show its strains.
func (p *page) chooseColours(members []*member) (level string, classes map[string]string) {
	sums := map[string]map[string]float64{speciesLevel: {}, strainLevel: {}}
	for _, m := range members {
		for _, r := range m.rows {
			if sums[r.Level] != nil {
				sums[r.Level][r.Title()] += r.Share * look.Ratio(m.Bases, m.Bases+m.HostBases)
			}
		}
	}
	if level = speciesLevel; len(sums[speciesLevel]) == 1 && len(sums[strainLevel]) > 1 {
		level = strainLevel
	}
	names := slices.SortedFunc(maps.Keys(sums[level]), func(a, b string) int { return cmp.Or(cmp.Compare(sums[level][b], sums[level][a]), cmp.Compare(a, b)) })
	classes = map[string]string{}
	for i, name := range names[:min(len(names), colours)] {
		classes[name] = fmt.Sprint("c", i)
		p.Legend = append(p.Legend, segment{Name: name, Class: classes[name]})
	}
	return level, classes
}

// bar returns the segments of a sample's bar: the organisms that have a colour, then all other organisms, the unknown
// reads and the host's.
func (c *card) bar(level string, classes map[string]string) (bar []segment) {
	others, unknown := segment{Name: "other organisms", Class: "others"}, segment{Name: unknownLevel, Class: "rest"}
	for _, r := range c.rows {
		own := segment{r.Title(), classes[r.Title()], r.Share * c.Microbial}
		if r.IsInBlank() && !c.IsControl {
			own.Class += " blank"
		}
		switch {
		case r.Level == level && classes[r.Title()] != "":
			bar = append(bar, own)
		case r.Level == level || r.Level == relativeLevel:
			others.Share += own.Share
		case r.Level == unknownLevel && c.Reads > 0:
			unknown.Share = own.Share
		}
	}
	bar = append(bar, others, unknown, segment{hostLevel, hostLevel, c.HostShare})
	return slices.DeleteFunc(bar, func(s segment) bool { return s.Share < 1e-9 })
}

func (c *card) chooseRows(areFew bool) {
	room := rowsOfMany
	if areFew {
		room = rowsOfFew
	}
	for i, r := range c.rows {
		if r.Level == speciesLevel || r.Level == relativeLevel {
			room--
		}
		// If a species has one strain, and that has no name, its row would only repeat the species'. So the species'
		// row gets its nearest genome.
		if r.Level == strainLevel && !r.HasName() && c.rows[i-1].Level == speciesLevel && c.rows[i+1].Level != strainLevel && room >= 0 {
			c.Rows[len(c.Rows)-1].Nearest = r.Nearest
			continue
		}
		if !areFew {
			r.Strip = nil
		}
		if room >= 0 || r.Level == unknownLevel || r.Level == hostLevel {
			c.Rows = append(c.Rows, r)
		}
	}
	c.LeftOut, c.Columns = max(-room, 0), 7
	for _, hasMore := range []bool{c.HasHost, areFew} {
		if hasMore {
			c.Columns++
		}
	}
}

// findingsOf lists the species that most samples have, each with its commonest strains.
func findingsOf(members []*member) (all []finding) {
	const mostSpecies, mostStrains = 50, 20
	found := map[[2]string]*finding{}
	for _, m := range members {
		var key [2]string
		seen := map[[2]string]bool{}
		for _, r := range m.rows {
			switch {
			case r.Level == speciesLevel:
				key = [2]string{r.Name}
			case r.Level == strainLevel && r.HasName():
				key[1] = r.Title()
			default:
				continue
			}
			if found[key] == nil {
				found[key] = &finding{Species: key[0], Strain: key[1]}
			}
			if f := found[key]; !seen[key] && m.IsControl {
				f.Blanks++
			} else if !seen[key] {
				f.Samples = append(f.Samples, m.Name)
			}
			seen[key] = true
		}
	}
	sorted := slices.SortedFunc(maps.Values(found), func(a, b *finding) int {
		return cmp.Or(len(found[[2]string{b.Species}].Samples)-len(found[[2]string{a.Species}].Samples), cmp.Compare(a.Species, b.Species),
			min(len(a.Strain), 1)-min(len(b.Strain), 1), len(b.Samples)-len(a.Samples), cmp.Compare(a.Strain, b.Strain))
	})
	species, strains := 0, 0
	for _, f := range sorted {
		if strains++; f.Strain == "" {
			species, strains = species+1, 0
		}
		if species <= mostSpecies && strains <= mostStrains {
			all = append(all, *f)
		}
	}
	return all
}
