// Package lineages reads the lineages of genomes: from NCBI taxdump folders, from text, and from
// FASTA headers.
package lineages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

const noRankPrefix = "norank"

var (
	prefixRanks = map[string]string{
		"d": "domain", "sk": "superkingdom", "k": "kingdom", "p": "phylum", "c": "class", "o": "order",
		"f": "family", "g": "genus", "s": "species", "t": "strain", "sh": "species hypothesis", noRankPrefix: taxonomy.NoRank,
	}
	// spelledRanks are their own prefixes, as in RDP's "domain__Bacteria".
	spelledRanks = []string{
		"domain", "superkingdom", "supergroup", "kingdom", "division", "subdivision", "phylum", "subphylum",
		"class", "subclass", "order", "suborder", "family", "subfamily", "genus", "species", "subspecies", "strain",
	}
)

// rankOf returns the rank that a prefix stands for, or "" if the prefix is unknown. It ignores case, since MIMt writes
// prefixes in capitals.
func rankOf(prefix string) string {
	if prefix = strings.ToLower(prefix); slices.Contains(spelledRanks, prefix) {
		return prefix
	}
	return prefixRanks[prefix]
}

// cutPrefix returns the taxon that one step of a lineage names, as in "g__Bacillus". Its rank is "" if the step has no
// prefix.
func cutPrefix(step string) taxonomy.Taxon {
	step = taxonomy.Tidy(step)
	prefix, name, found := strings.Cut(step, "__")
	if found && (rankOf(prefix) != "" || len(prefix) <= 2 && startsInLowerCase(prefix)) {
		return taxonomy.Taxon{Name: taxonomy.Tidy(name), Rank: cmp.Or(rankOf(prefix), taxonomy.NoRank)}
	}
	return taxonomy.Taxon{Name: step}
}

// Parse reads names separated by semicolons, from the top downwards.
// GTDB's prefixes ("d__Bacteria;p__Bacillota") give the ranks; a name with none,
// or an unknown one, has "no rank". Empty steps and a leading "root" are left out,
// so the result is nil if the text names no taxon.
func Parse(text string) (taxonomy.Lineage, error) {
	if !utf8.ValidString(text) {
		return nil, fmt.Errorf("the lineage %q is in a legacy code page: save the file as UTF-8", text)
	}
	var lineage taxonomy.Lineage
	for step := range strings.SplitSeq(taxonomy.AsSeen(text), ";") {
		taxon := cutPrefix(step)
		if strings.ContainsFunc(taxon.Name, unicode.IsControl) {
			return nil, fmt.Errorf("the taxon name %q holds a tab, line break or control character", taxon.Name)
		}
		if hasInnerPrefix(taxon.Name) {
			return nil, fmt.Errorf("%q holds several ranks: separate them with semicolons", strings.TrimSpace(step))
		}
		if taxon.Name != "" && (lineage != nil || !strings.EqualFold(taxon.Name, "root")) {
			lineage = extended(lineage, taxon)
		}
	}
	return lineage, nil
}

// extended appends a taxon to a lineage. It corrects a rank that the taxon's position shows to be wrong, and puts the
// genus before a bare epithet.
func extended(l taxonomy.Lineage, taxon taxonomy.Taxon) taxonomy.Lineage {
	var parent taxonomy.Taxon
	if len(l) > 0 {
		parent = l[len(l)-1]
	}
	switch {
	case taxon.Rank == "":
		taxon.Rank = taxonomy.NoRank
	case taxon.Rank == "kingdom" && l == nil && isDomain(taxon.Name): // Greengenes has "k__Bacteria".
		taxon.Rank = "domain"
	case taxon.Rank == "domain" && parent.Rank == "domain": // PR2 has "k:Eukaryota,d:TSAR".
		taxon.Rank = "supergroup"
	case taxon.Rank == "species" && parent.Rank == "genus" && isEpithet(taxon.Name) && !startsInLowerCase(parent.Name):
		taxon.Name = parent.Name + " " + taxon.Name
	}
	return append(l, taxon)
}

// LacksRanks reports whether a lineage has taxa between its domain or kingdom and its species, and none of those has a
// rank. It is false for a lineage of a single name.
func LacksRanks(l taxonomy.Lineage) bool {
	lacks := false
	for _, taxon := range l {
		switch taxon.Rank {
		case "domain", "superkingdom", "kingdom":
		case "species":
			return lacks
		case taxonomy.NoRank:
			lacks = len(l) > 1
		default:
			return false
		}
	}
	return lacks
}

// hasInnerPrefix notices lineages joined by another separator, such as
// MetaPhlAn's "k__Bacteria|p__Bacillota", which would pass for one long name.
func hasInnerPrefix(name string) bool {
	words := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune("|, ", r) })
	for i, word := range words {
		if prefix, _, found := strings.Cut(word, "__"); i > 0 && found && rankOf(prefix) != "" {
			return true
		}
	}
	return false
}
