package lineages

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

// A layout says which rank each level of a lineage has, from the top down. The ranks are given by their prefixes.
type layout []string

var (
	mainRanks   = layout{"d", "p", "c", "o", "f", "g", "s", "t"}
	withKingdom = layout{"d", "k", "p", "c", "o", "f", "g", "s", "t"}
	// pr2Layouts has the layouts of PR2 4 and 5, by their number of levels.
	pr2Layouts = map[int]layout{
		8: {"d", "supergroup", "division", "c", "o", "f", "g", "s"},
		9: {"d", "supergroup", "division", "subdivision", "c", "o", "f", "g", "s"},
	}
)

func (l layout) level(prefix string) int { return slices.Index(l, prefix) }

var (
	// levelMark is how SILVA's releases for QIIME number their steps.
	levelMark = regexp.MustCompile(`^D_\d+__`)
	// kingdomEnding matches the ending of a prokaryote's kingdom, as in Bacillati. SILVA may add "--other" for the
	// remainder of a taxon.
	kingdomEnding = regexp.MustCompile(`ati(?:--other)?$`)
	placeholder   = regexp.MustCompile(`(?i)^(?:|incertae[ _]sedis|unclassified|uncultured|unknown)$`)
	// informalGroup matches names such as "SAR11 clade", which have a word in lower case and yet do not name an
	// organism.
	informalGroup = regexp.MustCompile(`^uncultured$|(?:clade|cluster|complex|group|lineage|sedis)(?:$|\()|sensu stricto`)

	// unevenClades are clades of eukaryotes below which the lineages of SILVA and NCBI vary in depth. PR2 does not use
	// these names.
	unevenClades = []string{"Amorphea", "Chloroplastida", "Holozoa", "Nucletmycea", "Rhodophyceae", "SAR", "Sar"}
	// supergroups stand between the domain and the phyla of eukaryotes.
	supergroups = slices.Concat(unevenClades, kingdomNames, []string{
		"Alveolata", "Archaeplastida", "Discoba", "Excavata", "Obazoa", "Opisthokonta", "Rhizaria", "Stramenopiles", "TSAR",
	})
)

// A plainLineage is a lineage whose steps have no rank prefixes.
type plainLineage struct {
	steps []string // A step may be empty, except for the first and the last.
	open  bool     // A semicolon follows the last step, so that is no organism's name.
}

// splitPlain splits a text into its steps. It reports false if any step has a rank prefix, or if the text names no
// taxon.
func splitPlain(text string) (plainLineage, bool) {
	text = taxonomy.AsSeen(text)
	if !strings.Contains(text, ";") && pr2Layouts[strings.Count(text, "|")+1] != nil {
		text = strings.ReplaceAll(text, "|", ";") + ";"
	}
	var p plainLineage
	filled := 0
	for step := range strings.SplitSeq(text, ";") {
		taxon := cutPrefix(step)
		if taxon.Rank != "" {
			return plainLineage{}, false
		}
		name := taxon.Name[len(levelMark.FindString(taxon.Name)):]
		if name == "NA" { // R writes this for a missing level.
			name = ""
		}
		if p.steps == nil && (name == "" || strings.EqualFold(name, "root")) {
			continue
		}
		p.steps = append(p.steps, name)
		if name != "" {
			filled = len(p.steps)
		}
	}
	p.open = filled < len(p.steps)
	p.steps = p.steps[:filled]
	return p, filled > 0
}

// at returns "" for a level that the lineage does not reach.
func (p plainLineage) at(level int) string {
	if level >= len(p.steps) {
		return ""
	}
	return p.steps[level]
}

func (p plainLineage) isProkaryote() bool { return p.at(0) == "Bacteria" || p.at(0) == "Archaea" }

func (p plainLineage) hasKingdom() bool {
	return p.isProkaryote() && kingdomEnding.MatchString(p.at(1))
}

// layouts returns the layouts that agree with the lineage's depth and names. There are two if its second step is a
// placeholder, which may stand for either a kingdom or a phylum.
func (p plainLineage) layouts() []layout {
	candidates := []layout{mainRanks}
	switch {
	case p.hasKingdom():
		candidates = []layout{withKingdom}
	case p.isProkaryote() && len(p.steps) > 1 && placeholder.MatchString(p.at(1)):
		candidates = []layout{mainRanks, withKingdom}
		// If the seventh and last name is neither an organism's nor an epithet, it is a genus, and so the lineage has a
		// kingdom.
		if len(p.steps) == 7 && p.open && !isEpithet(p.at(6)) && !p.isSpeciesAt(6) {
			candidates = []layout{withKingdom}
		}
	case p.isPR2():
		return []layout{pr2Layouts[len(p.steps)]}
	case isDomain(p.at(0)) && slices.Contains(supergroups, p.at(1)):
		return nil
	}
	return slices.DeleteFunc(candidates, func(l layout) bool { return !p.fits(l) || p.contradicts(l) })
}

// isPR2 reports whether the lineage has PR2's depth and spelling, down to a species.
func (p plainLineage) isPR2() bool {
	last := len(p.steps) - 1
	isForeign := func(name string) bool { return strings.Contains(name, " ") || slices.Contains(unevenClades, name) }
	if pr2Layouts[len(p.steps)] == nil || !isDomain(p.at(0)) || slices.Contains(kingdomNames, p.at(1)) || slices.ContainsFunc(p.steps, isForeign) {
		return false
	}
	if p.isProkaryote() || !p.open {
		return p.isSpeciesAt(last) && !p.isSpeciesAt(last-1)
	}
	return strings.Contains(p.at(last), "_") && !p.isSpeciesAt(last-1)
}

// isSpeciesAt reports whether the name at a level is the name above it and then a word in lower case, as "Vibrio
// cholerae" is below "Vibrio".
func (p plainLineage) isSpeciesAt(level int) bool {
	rest, found := strings.CutPrefix(p.at(level), withoutOrganelle(p.at(level-1)))
	return found && strings.IndexAny(rest, " _") == 0 && startsInLowerCase(rest[1:])
}

// fits reports whether the layout has a level for every step. A strain may follow
// only a species that is named after its genus.
func (p plainLineage) fits(l layout) bool {
	level := l.level("s")
	if len(p.steps) == level+2 {
		genus, species := p.at(level-1), p.at(level)
		return genus != "" && (strings.HasPrefix(species, genus) || isEpithet(species)) && !informalGroup.MatchString(species)
	}
	return len(p.steps) <= level+1
}

// contradicts reports whether a name is at the wrong level for the layout. It knows a phylum, an order or a family by
// its ending, and a species as a binomial that follows its genus.
func (p plainLineage) contradicts(l layout) bool {
	isMisplaced := func(ending, prefix string, deepest int) bool {
		first := slices.IndexFunc(p.steps, func(name string) bool {
			return strings.HasSuffix(name, ending) && !strings.Contains(name, " ")
		})
		return first > 0 && first <= deepest && first != l.level(prefix)
	}
	last := len(p.steps) - 1
	genus, epithet, _ := strings.Cut(p.at(last), " ")
	isBinomial := p.endsInOrganism() && genus == p.at(last-1) && isEpithet(epithet) && epithet != "sp."
	return isBinomial && last != l.level("s") ||
		p.isProkaryote() && isMisplaced("ota", "p", 2) ||
		isMisplaced("ales", "o", l.level("f")) ||
		isMisplaced("aceae", "f", l.level("f"))
}

// isFull reports whether the lineage fills the layout down to a species, or starts at a domain and fills it down to a
// genus.
func (p plainLineage) isFull(l layout) bool {
	if len(p.steps) == l.level("s") {
		return isDomain(p.at(0)) && !p.endsInOrganism()
	}
	return len(p.steps) > l.level("s")
}

// endsInOrganism reports whether the last step is a name such as "Vibrio sp." or
// "metagenome", which SILVA appends to a path of any length.
func (p plainLineage) endsInOrganism() bool {
	name := p.steps[len(p.steps)-1]
	words := strings.Fields(name)
	if len(p.steps) == 1 || p.open && (len(words) == 1 || len(p.steps) > mainRanks.level("g")) {
		return false
	}
	return slices.ContainsFunc(words, startsInLowerCase) && !informalGroup.MatchString(name)
}

// withPrefixes returns the lineage as text with the rank prefixes of a layout. If l is nil, the only steps that get a
// rank are a domain or kingdom at the top, and an organism at the end.
func (p plainLineage) withPrefixes(l layout) string {
	steps := make([]string, len(p.steps))
	for level, name := range p.steps {
		prefix := noRankPrefix
		switch {
		case level == 0 && slices.Contains(kingdomNames, name):
			prefix = "k"
		case level == 0 && isDomain(name):
			prefix = "d"
		case level == len(steps)-1 && (l == nil || level < l.level("s")) && p.endsInOrganism():
			prefix = "s"
		case l != nil:
			prefix = l[level]
		}
		steps[level] = prefix + "__" + name
	}
	return strings.Join(steps, ";")
}
