package references

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/index/taxonomy"
	"github.com/dawgma/dawgma/refindex/internal/references/lineages"
)

// A placer finds the taxa of records. It collects those that have none, so that
// one error lists them all.
type placer struct {
	set      *Set
	unmapped problemList
	unknown  problemList
	failed   map[uint32]bool // It has the taxids that unknown lists already.

	// A database may have thousands of doubtful lineages, so only the first of each kind is named.
	warnedDomains map[string]bool
	warnedUnread  bool

	// bins has the first row of each bin of the maps. It is nil until a record is found to have no row.
	bins map[string]*mapping
}

func newPlacer(s *Set) *placer {
	return &placer{set: s, failed: map[uint32]bool{}, warnedDomains: map[string]bool{}}
}

// rootTaxID is the root of the taxonomy, and so says nothing about a genome.
const rootTaxID = 1

// errLeftOut is returned for a record without a usable taxon. The record has already been warned of, or noted for the
// placer's error.
var errLeftOut = errors.New("the record has no usable taxon")

// hasProblems reports whether err will return an error.
func (p *placer) hasProblems() bool { return p.unmapped.count > 0 || p.unknown.count > 0 }

func (p *placer) err() error {
	options := p.set.options
	heading := "--taxonomy needs a taxid for every reference, from a manifest's taxid column, --seqid2taxid " +
		"or \"kraken:taxid|N\" in its name; sequences without one"
	if p.set.seqMap.describes() {
		heading = "sequences that " + strings.Join(options.Maps, " or ") + " gives no " + p.wanted()
	}
	err := errors.Join(p.unmapped.err(heading), p.unknown.err("taxids that the taxonomy in "+options.TaxonomyDir+" cannot place"))
	if err != nil {
		return fmt.Errorf("%w\n--skip-unmapped lists all of them, and builds from the rest", err)
	}
	return nil
}

func (p *placer) wanted() string {
	switch {
	case p.set.seqMap.binsRecords() && p.set.dump == nil:
		return "bin or lineage"
	case p.set.dump == nil:
		return "lineage"
	}
	return "taxid"
}

// place returns the lineage of a record whose manifest row gives none. It is nil
// if the record has none and needs none.
func (p *placer) place(src source, r record) (taxonomy.Lineage, error) {
	if p.set.dump == nil {
		lineage, err := p.placeByName(src, r)
		return p.set.withGivenTaxID(lineage, src, r), err
	}
	if taxid := krakenTaxID(withoutCopyNumber(r.id)); taxid != 0 && p.set.seqMap.find(r.id) == nil {
		return p.lineage(taxid, r.where())
	}
	found := p.findMapping(p.set.seqMap, src, r)
	if found == nil && src.collection != nil {
		found = p.findMapping(src.collection.organisms, src, r)
	}
	if found == nil || found.taxid == 0 {
		return nil, p.leaveOutUnmapped(r)
	}
	return p.lineage(found.taxid, fmt.Sprintf("%s, by %s", r.where(), found.place))
}

// findMapping returns the row of m for a record or, if there is none, the row for its genome. If the record's row puts
// it in a bin and the bin has a row too, the bin's row is returned. m may be nil.
func (p *placer) findMapping(m *seqMap, src source, r record) *mapping {
	if m == nil {
		return nil
	}
	found := m.find(recordKeys(r)...)
	if found != nil && found.bin != "" {
		return cmp.Or(m.find(genomeKeys(found.bin)...), found)
	}
	if found == nil {
		found = m.find(src.keys()...)
	}
	return found
}

// placeByName does the work of place when there is no taxonomy.
func (p *placer) placeByName(src source, r record) (taxonomy.Lineage, error) {
	if found := p.findMapping(p.set.seqMap, src, r); found != nil {
		lineage, err := lineages.Parse(p.set.seqMap.ranker.RankWithEnds(found.lineage))
		p.checkRanks(lineage, found.String)
		return lineage, inFile(found.String(), err)
	}
	if p.set.isPerRecord(src) {
		lineage, err := lineages.Parse(r.lineageText())
		if err != nil {
			p.set.Warn(fmt.Sprintf("%s: the lineage in its header is ignored: %v", r.where(), err))
		} else if lineage == nil {
			p.checkUnread(r)
		}
		if lineage != nil {
			p.checkRanks(lineage, r.where)
			return lineage, nil
		}
	}
	if src.collection != nil {
		if found := p.findMapping(src.collection.organisms, src, r); found != nil {
			return p.set.organismLineage(found), nil
		}
	}
	if p.set.seqMap.describes() {
		return nil, p.leaveOutUnmapped(r)
	}
	return nil, nil
}

// checkRanks warns of a lineage that got no ranks. It warns once for each domain, so that the warning about SILVA's
// eukaryotes, which is expected, does not hide a fault in another domain.
func (p *placer) checkRanks(lineage taxonomy.Lineage, where func() string) {
	if !lineages.LacksRanks(lineage) {
		return
	}
	domain := ""
	if lineage[0].Rank == "domain" {
		domain = lineage[0].Name
	}
	if p.warnedDomains[domain] {
		return
	}
	p.warnedDomains[domain] = true
	names := make([]string, len(lineage))
	for i, taxon := range lineage {
		names[i] = taxon.Name
	}
	p.set.Warn(fmt.Sprintf("%s: the ranks of %.200q cannot be told from its levels, so it and others like it get no phylum, class, order, family or genus: "+
		"for those, give lineages with prefixes, as in d__Eukaryota;p__Ascomycota", where(), strings.Join(names, ";")))
}

// lineageShape matches four capitalised names between semicolons. It does not match prose, which has a space after each
// semicolon, or annotations such as ";Size=3".
var lineageShape = regexp.MustCompile(`(?:;[A-Z][^;=]*){4};`)

// checkUnread is called for a record in whose header no lineage was found. It warns, once, if the header seems to hold
// one all the same.
func (p *placer) checkUnread(r record) {
	if p.warnedUnread || !lineageShape.MatchString(r.id) && !lineageShape.Match(r.description) {
		return
	}
	p.warnedUnread = true
	p.set.Warn(r.where() + ": its header seems to hold a lineage, but starts with no known domain or kingdom, so it and others like it are ignored: " +
		"add prefixes, as in k__Chromista;p__Oomycota, or give --seqid2taxid a table of lineages")
}

// organismLineage returns a lineage of one taxon: the organism in a row of NCBI's reports. A taxid can have only one
// name, so if the reports give it several, it takes the one that sorts first.
func (s *Set) organismLineage(found *mapping) taxonomy.Lineage {
	if s.organisms == nil {
		s.Warn("NCBI's reports give only the taxid and name of each organism: add --taxonomy for its rank and the taxa above it")
		s.organisms = map[uint32]*mapping{}
		for _, c := range s.collections {
			if c.organisms == nil {
				continue
			}
			for _, row := range c.organisms.byID {
				if first := s.organisms[row.taxid]; first == nil || row.organism < first.organism {
					s.organisms[row.taxid] = row
				}
			}
		}
	}
	taxon := taxonomy.Unnamed(found.taxid)
	taxon.Name = cmp.Or(s.organisms[found.taxid].organism, taxon.Name)
	return taxonomy.Lineage{taxon}
}

// lineage looks a taxid up in the taxonomy.
func (p *placer) lineage(taxid uint32, where string) (taxonomy.Lineage, error) {
	lineage, err := p.set.dump.Lineage(taxid)
	switch {
	case err == nil:
		return lineage, nil
	case p.set.options.SkipUnmapped:
		p.set.Warn(fmt.Sprintf("skipped %s: %v", where, err))
	case !p.failed[taxid]:
		p.failed[taxid] = true
		p.unknown.add(fmt.Errorf("%s: %w", where, err))
	}
	return nil, errLeftOut
}

func (p *placer) leaveOutUnmapped(r record) error {
	if p.set.seqMap != nil && p.set.seqMap.titles[r.id] != nil {
		return p.set.seqMap.titles[r.id]
	}
	lacking := p.wanted() + p.swappedColumnsHint(r)
	if p.set.options.SkipUnmapped {
		p.set.Warn(fmt.Sprintf("skipped %s: it has no %s", r.where(), lacking))
	} else {
		p.unmapped.add(fmt.Errorf("%s has no %s", r.where(), lacking))
	}
	return errLeftOut
}

// swappedColumnsHint returns the end of a message about a record that has no row, if the record's id is the name of a
// bin. The columns of that table are then likely the other way round. Only the first such record gets the hint.
func (p *placer) swappedColumnsHint(r record) string {
	if p.bins == nil {
		p.bins = p.set.seqMap.rowsByBin()
	}
	row := p.bins[r.id]
	if row == nil {
		return ""
	}
	clear(p.bins)
	return fmt.Sprintf(", but is itself named as a bin (%s); %s", row.place, headerAdvice)
}

// attachTaxids puts the taxids of the manifests into their rows' lineages, when there is no taxonomy.
//
// A taxid goes to the lowest taxon that all its rows share, provided that no other row lies within that taxon. Failing
// that, if its rows have the same lineage, it goes to a new taxon below that lineage. The new taxon is added to the
// row's LineageText too, so that a shard with only some of the rows gives the same result. Any other case is an error.
func (s *Set) attachTaxids() error {
	key := func(lineage taxonomy.Lineage) string { return fmt.Sprintf("%#v", lineage) }
	first := map[uint32]source{}
	shared := map[uint32]int{} // It counts the levels, from the top, that all the lineages of a taxid share.
	for _, src := range s.sources {
		if src.TaxID <= rootTaxID || src.Lineage == nil {
			continue
		}
		if _, isSeen := first[src.TaxID]; !isSeen {
			src.Lineage = slices.Clone(src.Lineage)
			first[src.TaxID], shared[src.TaxID] = src, len(src.Lineage)
		}
		depth := 0
		for depth < min(shared[src.TaxID], len(src.Lineage)) && src.Lineage[depth] == first[src.TaxID].Lineage[depth] {
			depth++
		}
		shared[src.TaxID] = depth
	}
	owner := map[string]uint32{}
	for taxid, src := range first {
		owner[key(src.Lineage[:shared[taxid]])] = taxid
	}
	for _, src := range s.sources {
		for depth := 1; depth <= len(src.Lineage) && len(owner) > 0; depth++ {
			if taxon := key(src.Lineage[:depth]); owner[taxon] != src.TaxID {
				delete(owner, taxon)
			}
		}
	}
	for i := range s.sources {
		src := &s.sources[i]
		if src.TaxID <= rootTaxID || src.Lineage == nil {
			continue
		}
		depth, other := shared[src.TaxID], first[src.TaxID]
		switch {
		case depth > 0 && owner[key(src.Lineage[:depth])] == src.TaxID:
			src.Lineage[depth-1].ID = src.TaxID
			if depth < len(src.Lineage) {
				src.TaxID = 0 // A shard with this row alone would give the taxid to a lower taxon.
			}
		case slices.Equal(other.Lineage, src.Lineage):
			src.Lineage = append(src.Lineage, taxonomy.Unnamed(src.TaxID))
			src.LineageText += ";norank__" + taxonomy.Unnamed(src.TaxID).Name
		default:
			return fmt.Errorf("%s and %s give the taxid %d to lineages that are not one taxon: remove the taxid column to go by the lineages, or give --taxonomy to go by the taxids",
				other.row, src.row, src.TaxID)
		}
	}
	return nil
}

// withGivenTaxID adds a record's taxid to its lineage when there is no taxonomy. The taxid of the manifest's row
// becomes a taxon below any lineage that a map or a header gave. A taxid in the record's name is used only if the
// record has neither of those.
func (s *Set) withGivenTaxID(lineage taxonomy.Lineage, src source, r record) taxonomy.Lineage {
	taxid := src.TaxID
	if taxid == 0 && lineage == nil && !s.options.TaxaUnused {
		taxid = krakenTaxID(withoutCopyNumber(r.id))
	}
	switch {
	case taxid <= rootTaxID || len(lineage) > 0 && lineage[0].ID == taxid:
		return lineage
	case len(lineage) > 0 && lineage[0].ID != 0: // The manifest overrules NCBI's report.
		lineage = nil
	}
	return append(slices.Clip(lineage), taxonomy.Unnamed(taxid))
}
