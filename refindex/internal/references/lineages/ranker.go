package lineages

import (
	"slices"
	"strings"
)

// A Ranker gives ranks to the plain lineages of one table. It takes the lineages with the same first name, their top,
// together. Their levels count as ranks if at least one of them has a level for every rank, and none has more levels
// than there are ranks. The zero value is ready for use.
type Ranker struct {
	full, tooDeep map[string]bool // The keys are the names of tops.
	hasKingdoms   bool            // The lineage of some prokaryote has a kingdom.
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
	r.hasKingdoms = r.hasKingdoms || p.hasKingdom()
	layouts := p.layouts()
	if slices.ContainsFunc(layouts, p.isFull) {
		r.full[p.at(0)] = true
	}
	if len(layouts) == 0 && !p.hasKingdom() && !p.fits(mainRanks) {
		r.tooDeep[p.at(0)] = true
	}
}

// layout returns nil if the levels are not known to be ranks.
func (r *Ranker) layout(p plainLineage) layout {
	layouts := p.layouts()
	switch {
	case len(layouts) == 0:
		return nil
	case p.isPR2() || p.hasKingdom(): // These show their layout by themselves.
		return layouts[0]
	case !r.full[p.at(0)] || r.tooDeep[p.at(0)]:
		return nil
	case len(layouts) > 1 && r.hasKingdoms:
		return withKingdom
	}
	return layouts[0]
}

// Rank returns a lineage with the rank prefixes that Parse reads. If its levels are not known to be ranks, its first
// step gets the prefix "norank__". The lineage is then no longer plain, so it cannot get ranks from another table
// later, such as a shard's manifest.
func (r *Ranker) Rank(text string) string {
	p, isPlain := splitPlain(text)
	if !isPlain {
		return text
	}
	if l := r.layout(p); l != nil {
		return p.withPrefixes(l)
	}
	return noRankPrefix + "__" + strings.Join(p.steps, ";")
}

// RankWithEnds is Rank, but a lineage whose levels are not ranks still gets its
// domain and species, as SILVA's eukaryotes need.
func (r *Ranker) RankWithEnds(text string) string {
	if p, isPlain := splitPlain(text); isPlain {
		return p.withPrefixes(r.layout(p))
	}
	return text
}
