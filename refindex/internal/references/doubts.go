package references

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/dawgma/dawgma/internal/store/taxonomy"
)

// lineageShape finds a run of names. Prose has a space after each semicolon, and
// annotations such as ";Size=3" have an equals sign.
var lineageShape = regexp.MustCompile(`(?:;[A-Z][^;=]*){4};`)

// lineageDoubts warns of lineages that are not fully understood. A database may
// have thousands, so only the first of each kind is named.
type lineageDoubts struct {
	warn          func(string)
	warnedDomains map[string]bool
	warnedUnread  bool
}

func newLineageDoubts(warn func(string)) *lineageDoubts {
	return &lineageDoubts{warn: warn, warnedDomains: map[string]bool{}}
}

// checkRanks warns once for each domain, lest SILVA's eukaryotes hide a fault among the rest.
func (d *lineageDoubts) checkRanks(lineage taxonomy.Lineage, where func() string) {
	if !lineage.LacksRanks() {
		return
	}
	domain := ""
	if lineage[0].Rank == "domain" {
		domain = lineage[0].Name
	}
	if d.warnedDomains[domain] {
		return
	}
	d.warnedDomains[domain] = true
	names := make([]string, len(lineage))
	for i, taxon := range lineage {
		names[i] = taxon.Name
	}
	d.warn(fmt.Sprintf("%s: the ranks of %.200q cannot be told from its levels, so it and others like it get no phylum, class, order, family or genus: "+
		"for those, give lineages with prefixes, as in d__Eukaryota;p__Ascomycota", where(), strings.Join(names, ";")))
}

// checkUnread is for a record in whose header no lineage was found.
func (d *lineageDoubts) checkUnread(r record) {
	if d.warnedUnread || !lineageShape.MatchString(r.id) && !lineageShape.Match(r.description) {
		return
	}
	d.warnedUnread = true
	d.warn(r.where() + ": its header seems to hold a lineage, but starts with no known domain or kingdom, so it and others like it are ignored: " +
		"add prefixes, as in k__Chromista;p__Oomycota, or give --seqid2taxid a table of lineages")
}
