package taxonomy

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var (
	domainNames  = []string{"Bacteria", "Archaea", "Eukaryota", "Eukarya", "Viruses"}
	kingdomNames = []string{"Fungi", "Metazoa", "Animalia", "Plantae", "Viridiplantae"}

	epithetPattern = regexp.MustCompile(`^[a-z][a-z0-9/-]*(?:\.|_[A-Z]+)?$`)
	// vagueNames stand where an epithet would, but name no species of a genus.
	vagueNames = []string{"archaeon", "bacterium", "metagenome", "unassigned", "unclassified", "uncultured", "unidentified", "unknown"}
)

// isDomain allows for the organelle that PR2 appends, as in "Eukaryota:plas".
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

// asSeen gives texts that look the same one spelling: plain spaces, composed
// accents and nothing invisible. It keeps tabs, line feeds and invalid UTF-8, which
// ParseLineage refuses.
func asSeen(text string) string {
	const brailleBlank = '\u2800'
	if !utf8.ValidString(text) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case r < utf8.RuneSelf:
			return r
		case unicode.IsSpace(r) || r == brailleBlank:
			return ' '
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			return -1
		}
		return r
	}, text))
}

// tidy returns a name without padding, repeated spaces, or the quotes that RDP puts
// around unofficial names.
func tidy(name string) string {
	if strings.HasPrefix(strings.TrimSpace(name), `"`) {
		name = strings.ReplaceAll(name, `"`, "")
	}
	for strings.Contains(name, "  ") {
		name = strings.ReplaceAll(name, "  ", " ")
	}
	return strings.TrimSpace(name)
}
