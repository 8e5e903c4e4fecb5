package lineages

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
)

const (
	// maxLineageHeader bounds the part of a header that is searched for a lineage.
	maxLineageHeader = 4096
	fewestBars       = 7 // A lineage of PR2 4 has eight levels, with bars between them.
)

var (
	// prefixedStart finds the lineages of UNITE, Greengenes, GTDB and RDP's training sets.
	prefixedStart = regexp.MustCompile(`(?:^|[\s|;=])((?i:sk|d|k|domain|superkingdom|kingdom)__[^;|\s][^;|]*;)`)
	// prefixedEnd finds the text that may follow such a lineage in a header: UNITE's species hypothesis, GTDB's
	// "[location=...]", or an old Greengenes OTU.
	prefixedEnd = regexp.MustCompile(`[|\t]| \[\w+=|; ?otu_\d+$`)
	sintax      = regexp.MustCompile(`;tax=([dkpcofgs]:[^;]+)`)
	sintaxRank  = regexp.MustCompile(`(?:^|,)([dkpcofgst]):`)
	// rdpStep finds a name and the rank that follows it in RDP's releases.
	rdpStep = regexp.MustCompile(`([^;]*);([^;]*);?`)
	// barredStart finds the lineages of PR2's long headers.
	barredStart = regexp.MustCompile(`(?:Eukaryota|Bacteria|Archaea)(?::\w+)?\|`)
)

// InHeader returns the lineage in a FASTA header, as text for
// Parse, or "" if there is none. Since descriptions may hold semicolons,
// a lineage without prefixes must start with the name of a domain or kingdom.
func InHeader(header string) string {
	hasBars := strings.Count(header, "|") >= fewestBars
	if len(header) > maxLineageHeader || !strings.Contains(header, ";") && !hasBars {
		return ""
	}
	header = taxonomy.AsSeen(header)
	if _, steps, found := strings.Cut(header, "Lineage=Root;rootrank;"); found {
		return rdpStep.ReplaceAllStringFunc(steps, func(step string) string {
			fields := strings.Split(step, ";")
			if !slices.Contains(spelledRanks, fields[1]) {
				return fields[0] + ";"
			}
			return fields[1] + "__" + fields[0] + ";"
		})
	}
	if found := sintax.FindStringSubmatch(header); found != nil {
		return sintaxRank.ReplaceAllString(found[1], ";${1}__")
	}
	if text := prefixedLineage(header); text != "" {
		return text
	}
	// A lineage without prefixes may be the whole header, its description, the text after its last tab, or PR2's fields
	// between bars.
	starts := []int{0, strings.IndexAny(header, " \t") + 1, strings.LastIndexByte(header, '\t') + 1}
	if hasBars {
		if found := barredStart.FindStringIndex(header); found != nil {
			starts = append(starts, found[0])
		}
	}
	for _, start := range starts {
		text, _, _ := strings.Cut(header[start:], "\t")
		p, isPlain := splitPlain(text)
		if isPlain && (len(p.steps) > 1 || p.open) && (isDomain(p.at(0)) || slices.Contains(kingdomNames, p.at(0))) {
			return p.withPrefixes(p.layoutAlone())
		}
	}
	return ""
}

func prefixedLineage(header string) string {
	if !strings.Contains(header, "__") { // This spares most headers a slow search.
		return ""
	}
	found := prefixedStart.FindStringSubmatchIndex(header)
	if found == nil {
		return ""
	}
	text := header[found[2]:]
	if end := prefixedEnd.FindStringIndex(text); end != nil {
		return text[:end[0]]
	}
	return text
}

// layoutAlone returns the layout of a lineage from a header, or nil if its levels are not known to be ranks. Unlike a
// Ranker it looks at no other lineage, so that a record gets the same ranks in any shard and in any later update.
func (p plainLineage) layoutAlone() layout {
	layouts := p.layouts()
	// SILVA keeps to fixed levels only for prokaryotes.
	if len(layouts) == 1 && (p.isProkaryote() || p.isPR2() || withoutOrganelle(p.at(0)) != "Eukaryota" && p.isFull(layouts[0])) {
		return layouts[0]
	}
	return nil
}
