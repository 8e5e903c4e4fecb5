package taxonomy

import (
	"regexp"
	"slices"
	"strings"
)

// maxLineageHeader bounds the part of a header that is searched for a lineage.
const maxLineageHeader = 4096

var (
	// prefixedStart finds the lineages of UNITE, Greengenes and GTDB.
	prefixedStart = regexp.MustCompile(`(?:^|[\s|;=])((?:sk|d|k)__[^;|\s][^;|]*;)`)
	// prefixedEnd finds what follows them: UNITE's species hypothesis, GTDB's
	// "[location=...]", or an old Greengenes OTU.
	prefixedEnd = regexp.MustCompile(`[|\t]| \[\w+=|; ?otu_\d+$`)
	sintax      = regexp.MustCompile(`;tax=([dkpcofgs]:[^;]+)`)
	sintaxRank  = regexp.MustCompile(`(?:^|,)([dkpcofgst]):`)
)

// LineageInHeader returns the lineage in a FASTA header, as text for
// ParseLineage, or "" if there is none. Since descriptions may hold semicolons,
// a lineage without prefixes must start with the name of a domain or kingdom.
func LineageInHeader(header string) string {
	if len(header) > maxLineageHeader || !strings.Contains(header, ";") {
		return ""
	}
	if found := sintax.FindStringSubmatch(header); found != nil {
		return sintaxRank.ReplaceAllString(found[1], ";${1}__")
	}
	if found := prefixedStart.FindStringSubmatchIndex(header); found != nil {
		text := header[found[2]:]
		if end := prefixedEnd.FindStringIndex(text); end != nil {
			text = text[:end[0]]
		}
		return text
	}
	// The lineage is the whole header, its description, or its last tabbed cell.
	for _, start := range []int{0, strings.IndexAny(header, " \t") + 1, strings.LastIndexByte(header, '\t') + 1} {
		text, _, _ := strings.Cut(header[start:], "\t")
		p, isPlain := splitPlain(text)
		if !isPlain || !strings.Contains(text, ";") {
			continue
		}
		top := p.steps[0]
		if slices.Contains(domainNames, top) || slices.Contains(kingdomNames, top) {
			// SILVA keeps to the main ranks only for prokaryotes.
			return p.withPrefixes(p.fits() && (top == "Bacteria" || top == "Archaea" || top != "Eukaryota" && p.isFull()))
		}
	}
	return ""
}
