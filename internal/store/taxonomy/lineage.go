package taxonomy

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const noRankPrefix = "norank"

var prefixRanks = map[string]string{
	"d": "domain", "sk": "superkingdom", "k": "kingdom", "p": "phylum", "c": "class",
	"o": "order", "f": "family", "g": "genus", "s": "species", "t": "strain", noRankPrefix: noRank,
}

// ParseLineage reads names separated by semicolons, from the top downwards.
// GTDB's prefixes ("d__Bacteria;p__Bacillota") give the ranks; a name without
// one has "no rank". Empty steps and a leading "root" are left out, so the
// result is nil if the text names no taxon. Greengenes's "k__Bacteria" is a domain.
func ParseLineage(text string) (Lineage, error) {
	var lineage Lineage
	for step := range strings.SplitSeq(text, ";") {
		taxon := Taxon{Name: strings.TrimSpace(step), Rank: noRank}
		if prefix, name, found := strings.Cut(taxon.Name, "__"); found && prefixRanks[prefix] != "" {
			taxon = Taxon{Name: strings.TrimSpace(name), Rank: prefixRanks[prefix]}
		}
		if lineage == nil && taxon.Rank == "kingdom" && slices.Contains(domainNames, taxon.Name) {
			taxon.Rank = "domain"
		}
		if strings.ContainsFunc(taxon.Name, unicode.IsControl) {
			return nil, fmt.Errorf("the taxon name %q holds a tab, line break or control character", taxon.Name)
		}
		if !utf8.ValidString(taxon.Name) {
			return nil, fmt.Errorf("the taxon name %q is in a legacy code page: save the file as UTF-8", taxon.Name)
		}
		if hasInnerPrefix(taxon.Name) {
			return nil, fmt.Errorf("%q holds several ranks: separate them with semicolons", strings.TrimSpace(step))
		}
		if taxon.Name != "" && (lineage != nil || !strings.EqualFold(taxon.Name, "root")) {
			lineage = append(lineage, taxon)
		}
	}
	return lineage, nil
}

// hasInnerPrefix notices lineages joined by another separator, such as
// MetaPhlAn's "k__Bacteria|p__Bacillota", which would pass for one long name.
func hasInnerPrefix(name string) bool {
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune("|, ", r) })
	for i, word := range words {
		if prefix, _, found := strings.Cut(word, "__"); i > 0 && found && prefixRanks[prefix] != "" {
			return true
		}
	}
	return false
}
