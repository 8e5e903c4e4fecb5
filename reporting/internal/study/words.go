package study

// This file has the words in which the page speaks of samples and strains.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/reporting/internal/look"
)

// These are how many organisms a sentence names, how many strains of each, and how many labels of a strain. Further
// organisms and strains are only counted.
const namedOrganisms, namedStrains, namedLabels = 3, 3, 4

// A sentence follows the name of a sample. Doubt, if any, says what a blank has too.
type sentence struct{ Text, Doubt string }

func (c *card) sentence() (s sentence) {
	reads, start := c.Reads+c.HostReads, "has"
	if c.IsControl {
		start = "is a blank, and has"
	}
	if reads == 0 {
		return sentence{Text: start + " no reads."}
	}
	var organisms, doubted []string
	for i, r := range c.rows {
		if r.Level != speciesLevel && r.Level != relativeLevel {
			continue
		}
		amount := share(r.Share * c.Microbial)
		if c.IsThin {
			amount = countOf(int(math.Round(r.Reads)), "read")
		}
		organisms = append(organisms, fmt.Sprintf("%s (%s)%s", r.Title(), amount, strainsIn(c.rows[i+1:])))
		if r.IsInBlank() && !c.IsControl {
			doubted = append(doubted, fmt.Sprintf("%s (this sample has %s as much)", r.Title(), times(r.OverControl)))
		}
	}
	s.Text = fmt.Sprintf("%s %s", start, listed(organisms, namedOrganisms, "other organism"))
	if len(organisms) == 0 {
		s.Text = start + " no organism of the database"
	}
	var rest []string
	if c.HostReads > 0 {
		rest = append(rest, share(c.HostShare)+" is the host's")
	}
	if unknown := c.rows[slices.IndexFunc(c.rows, func(r row) bool { return r.Level == unknownLevel })]; unknown.Reads >= 0.5 {
		rest = append(rest, share(unknown.Share*c.Microbial)+" is unknown")
	}
	if len(rest) == 0 {
		rest = append(rest, "none is unknown")
	}
	s.Text += fmt.Sprintf(". Of the bases in its %s, %s.", countOf(reads, "read"), strings.Join(rest, " and "))
	if len(doubted) > 0 {
		s.Doubt = "A blank also has " + listed(doubted, namedOrganisms, "other") + "."
	}
	return s
}

// strainsIn describes the strains at the start of rows, as in " as A (70% of it) and B (30% of it)". It returns "" for
// a single strain without a name.
func strainsIn(rows []row) string {
	rows = rows[:slices.IndexFunc(rows, func(r row) bool { return r.Level != strainLevel })]
	if len(rows) == 0 || len(rows) == 1 && !rows[0].HasName() {
		return ""
	}
	var strains []string
	for _, r := range rows {
		var notes []string
		if len(rows) > 1 {
			notes = append(notes, share(r.OfSpecies)+" of it")
		}
		if labels := r.labelWords(sure); len(labels) > 0 {
			notes = append(notes, strings.Join(labels[:min(len(labels), namedLabels)], ", "))
		}
		if strains = append(strains, r.Title()); len(notes) > 0 {
			strains[len(strains)-1] += " (" + strings.Join(notes, "; ") + ")"
		}
	}
	return " as " + listed(strains, namedStrains, "other strain")
}

// HasName reports whether a strain can be called by something other than its nearest genome: a lineage, a label, or
// being a new lineage.
func (r row) HasName() bool {
	return r.Lineage != "" || r.Verdict == classify.NewLineage || len(r.knownLabels()) > 0
}

// Title returns what the page calls a row. A strain goes by its lineage or else its first label, since the name of
// its nearest genome is mostly an isolate's code.
func (r row) Title() string {
	switch labels := r.knownLabels(); {
	case r.Level == relativeLevel:
		return "a relative of " + r.Name
	case r.Level != strainLevel:
		return r.Name
	case r.Verdict == classify.NewLineage:
		return "a lineage that is not in the database"
	case r.Lineage != "":
		return perhaps(r.agreement) + r.Lineage
	case len(labels) > 0:
		return perhaps(labels[0].Support) + labels[0].Name + " " + labels[0].Value
	}
	return "a strain near " + r.Name
}

func perhaps(agreement float64) string {
	if agreement < sure {
		return "perhaps "
	}
	return ""
}

// knownLabels returns the row's labels that have a value. If the row is a sum, its label comes first. A new lineage has
// none, since the labels of its nearest genome say nothing about it.
func (r row) knownLabels() []label {
	known := slices.DeleteFunc(slices.Clone(r.Labels), func(l label) bool { return l.Value == "" || r.Verdict == classify.NewLineage })
	if at := slices.IndexFunc(known, func(l label) bool { return l.Name == r.summedBy }); at > 0 {
		known = slices.Concat(known[at:at+1], known[:at], known[at+1:])
	}
	return known
}

// labelWords describes the labels that the title does not already give, and that at least the share leastSupport of the
// strain's group has.
func (r row) labelWords(leastSupport float64) (words []string) {
	for i, l := range r.knownLabels() {
		isInTitle := l.Value == r.Lineage || i == 0 && r.Lineage == ""
		switch {
		case l.Support < leastSupport || isInTitle && l.Support >= sure:
		case l.Support < sure:
			words = append(words, fmt.Sprintf("%s %s (but only in %s of the genomes that fit)", l.Name, l.Value, share(l.Support)))
		default:
			words = append(words, l.Name+" "+l.Value)
		}
	}
	return words
}

// Note says more of a strain, or of a species that is in doubt.
func (r row) Note() string {
	switch {
	case r.Level == speciesLevel && r.Verdict == classify.Partial:
		return "Reads cover only a part of its genome."
	case r.Level == speciesLevel && r.Verdict != classify.Present:
		return "It is not confirmed as present."
	case r.Level != strainLevel:
		return ""
	}
	note := fmt.Sprintf("It is %s of its species, and nearest to the genome %s", share(r.OfSpecies), r.Nearest)
	if len(r.Also) > 0 && r.summedBy == "" {
		note += fmt.Sprintf(", which the reads cannot tell from %s", countOf(len(r.Also), "other"))
	}
	if labels := r.labelWords(0); len(labels) > 0 {
		note += ". Labels: " + strings.Join(labels, ", ")
	}
	return note + "."
}

// IsInBlank reports whether a blank has the organism.
func (r row) IsInBlank() bool { return !math.IsNaN(r.OverControl) }

// listed joins the first few items, and counts the others.
func listed(items []string, limit int, other string) string {
	if len(items) > limit+1 {
		items = append(slices.Clone(items[:limit]), countOf(len(items)-limit, other))
	}
	return english.OxfordWordSeries(items, "and")
}

func countOf(n int, noun string) string {
	return look.Grouped(n) + " " + english.PluralWord(n, noun, "")
}

// share writes a percentage with as many decimals as a reader needs, and does not round a part up to the whole.
func share(part float64) string {
	switch percent := 100 * part; {
	case percent < 1e-7:
		return "0%"
	case percent < 0.995 || percent >= 99.95 && percent < 100-1e-7:
		return look.Fixed(min(percent, 99.99), 2) + "%"
	case percent < 9.95 || percent >= 99.5 && percent < 100-1e-7:
		return look.Fixed(percent, 1) + "%"
	default:
		return look.Fixed(percent, 0) + "%"
	}
}

func times(ratio float64) string {
	if ratio >= 10 {
		return look.Grouped(int(math.Round(ratio))) + " times"
	}
	return look.Fixed(ratio, 2) + " times"
}
