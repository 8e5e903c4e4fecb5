package lineages

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	domainNames  = []string{"Bacteria", "Archaea", "Eukaryota", "Eukarya", "Viruses"}
	kingdomNames = []string{"Fungi", "Metazoa", "Animalia", "Plantae", "Viridiplantae"}

	epithetPattern = regexp.MustCompile(`^[a-z][a-z0-9/-]*(?:\.|_[A-Z]+)?$`)
	// vagueNames stand where an epithet would, but name no species of a genus.
	vagueNames = []string{"archaeon", "bacterium", "metagenome", "unassigned", "unclassified", "uncultured", "unidentified", "unknown"}
)

// isDomain reports whether a name is that of a domain. It ignores the organelle that PR2 appends, as in
// "Eukaryota:plas".
func isDomain(name string) bool { return slices.Contains(domainNames, withoutOrganelle(name)) }

func withoutOrganelle(name string) string {
	if taxon, organelle, _ := strings.Cut(name, ":"); startsInLowerCase(organelle) {
		return taxon
	}
	return name
}

func isEpithet(name string) bool {
	return epithetPattern.MatchString(name) && !slices.Contains(vagueNames, name)
}

func startsInLowerCase(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsLower(first)
}
