package taxonomy

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The levels of a lineage that has one step for each main rank.
const (
	genusLevel   = 5
	speciesLevel = 6
	strainLevel  = 7
)

var (
	levelPrefixes = []string{"d", "p", "c", "o", "f", "g", "s", "t"}
	domainNames   = []string{"Bacteria", "Archaea", "Eukaryota", "Eukarya", "Viruses"}
	kingdomNames  = []string{"Fungi", "Metazoa", "Animalia", "Plantae", "Viridiplantae"}
	// levelMark is how SILVA's releases for QIIME number their steps.
	levelMark = regexp.MustCompile(`^D_\d+__`)
)

// A plainLineage is a lineage whose steps have no rank prefixes.
type plainLineage struct {
	steps []string // Only the first and last are never empty.
	open  bool     // A semicolon follows the last step, so that is no organism's name.
}

// splitPlain reports false for a text that has a rank prefix or names no taxon.
func splitPlain(text string) (plainLineage, bool) {
	var p plainLineage
	filled := 0
	for step := range strings.SplitSeq(text, ";") {
		step = strings.TrimSpace(step)
		if prefix, _, found := strings.Cut(step, "__"); found && prefixRanks[prefix] != "" {
			return plainLineage{}, false
		} else if found {
			step = levelMark.ReplaceAllString(step, "")
		}
		if p.steps == nil && (step == "" || strings.EqualFold(step, "root")) {
			continue
		}
		p.steps = append(p.steps, step)
		if step != "" {
			filled = len(p.steps)
		}
	}
	p.open = filled < len(p.steps)
	p.steps = p.steps[:filled]
	return p, filled > 0
}

// fits reports whether the lineage has no more steps than there are main ranks.
// A strain may follow a species that is named after its genus.
func (p plainLineage) fits() bool {
	if len(p.steps) == strainLevel+1 {
		genus := p.steps[genusLevel]
		return genus != "" && strings.HasPrefix(p.steps[speciesLevel], genus)
	}
	return len(p.steps) <= speciesLevel+1
}

// isFull reports whether the lineage runs through every main rank to a species
// or, from a domain, to a genus.
func (p plainLineage) isFull() bool {
	if len(p.steps) == genusLevel+1 {
		return slices.Contains(domainNames, p.steps[0]) && !p.endsInOrganism()
	}
	return len(p.steps) > speciesLevel && p.fits()
}

// endsInOrganism reports whether the last step is a name such as "Vibrio sp." or
// "metagenome", which SILVA appends to a path of any length.
func (p plainLineage) endsInOrganism() bool {
	words := strings.Fields(p.steps[len(p.steps)-1])
	if len(p.steps) == 1 || len(words) == 1 && p.open {
		return false
	}
	return slices.ContainsFunc(words, func(word string) bool {
		first, _ := utf8.DecodeRuneInString(word)
		return unicode.IsLower(first)
	}) && (len(words) == 1 || !p.open || len(p.steps) <= genusLevel)
}

// withPrefixes returns the lineage with a rank for every level or, if byLevel is
// not set, only for its top and for an organism at its end.
func (p plainLineage) withPrefixes(byLevel bool) string {
	steps := make([]string, len(p.steps))
	last := len(steps) - 1
	for level, name := range p.steps {
		prefix := noRankPrefix
		switch {
		case level == 0 && slices.Contains(kingdomNames, name):
			prefix = "k"
		case level == 0 && slices.Contains(domainNames, name):
			prefix = "d"
		case level == last && (!byLevel || level < speciesLevel) && p.endsInOrganism():
			prefix = "s"
		case byLevel:
			prefix = levelPrefixes[level]
		}
		if name == "NA" { // R writes this for a missing level.
			name = ""
		}
		steps[level] = prefix + "__" + name
	}
	return strings.Join(steps, ";")
}

// A Ranker gives ranks to the plain lineages of one table. Their levels count as
// the ranks from domain to species if, among those with the same top, one has
// them all and none has more. The zero value is ready for use.
type Ranker struct {
	full, tooDeep map[string]bool // The keys are the names of tops.
}

// Observe must be called for every lineage of the table before any is ranked.
func (r *Ranker) Observe(text string) {
	p, isPlain := splitPlain(text)
	if !isPlain {
		return
	}
	if r.full == nil {
		r.full = map[string]bool{}
		r.tooDeep = map[string]bool{}
	}
	if p.isFull() {
		r.full[p.steps[0]] = true
	}
	if !p.fits() {
		r.tooDeep[p.steps[0]] = true
	}
}

func (r *Ranker) byLevel(p plainLineage) bool {
	return r.full[p.steps[0]] && !r.tooDeep[p.steps[0]] && p.fits()
}

// Rank returns text with the prefixes that ParseLineage reads. A lineage whose
// levels are not ranks gets none, in a form that stays so in any other table.
func (r *Ranker) Rank(text string) string {
	p, isPlain := splitPlain(text)
	switch {
	case isPlain && r.byLevel(p):
		return p.withPrefixes(true)
	case isPlain && p.isFull():
		return noRankPrefix + "__" + strings.Join(p.steps, ";")
	}
	return text
}

// RankWithEnds is Rank, but a lineage whose levels are not ranks still gets its
// domain and species, as SILVA's eukaryotes need.
func (r *Ranker) RankWithEnds(text string) string {
	if p, isPlain := splitPlain(text); isPlain {
		return p.withPrefixes(r.byLevel(p))
	}
	return text
}
