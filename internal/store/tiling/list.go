package tiling

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/colour"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/graph"
)

// A Lister lists the occurrences of a string in order of the bases that follow them, as a CDAWG of
// the whole genomes would. Its zero value is ready for Start.
//
// Without joints, it uses the paper's search, which takes constant time for each occurrence. With joints, it
// works like a lazy radix sort: it splits a bundle of occurrences by their next base, and always goes on
// with the first of the results, until a bundle has only one. So the first few occurrences are cheap, and
// ordering two genomes costs a walk over the tiles up to their next difference.
type Lister struct {
	*Tiling
	search    graph.Search
	labels    graph.Labels
	order     Order
	bundles   []bundle // The next is the last.
	ready     []Place  // The next is the last.
	words     colour.Words
	reference [64 + dna.Padding]byte // commonPrefix copies the next bases of a bundle's first group here.
}

// An Order says in which order occurrences are listed.
type Order int

// Where two occurrences diverge, Lexicographic puts the one with the lesser base first, and ByFrequency the
// one with the more frequent base. AnyOrder promises no order, and is the quickest.
const (
	Lexicographic Order = iota
	ByFrequency
	AnyOrder
)

// A bundle is occurrences that agree in their first depth bases.
type bundle struct {
	depth, count int
	// direct is the locus of the occurrences that have not yet left their first tile. Its Node is 0 if there
	// are none.
	direct graph.Locus
	groups []group
	// hasEnded says that the runs of all these occurrences end after those bases.
	hasEnded bool
}

// A group is genomes that are at the same offset in a tile.
type group struct {
	tile, offset int
	genomes      colour.Words
}

// Start begins to list the occurrences of a match. length is that of the matched string.
func (l *Lister) Start(t *Tiling, m Match, length int, order Order) {
	l.Tiling, l.order = t, order
	if !t.Graph.HasJoints() {
		l.search.Start(t.Graph, m.Locus, length, order == ByFrequency)
		return
	}
	l.labels.TurnTo(t.Graph)
	all := bundle{depth: length, count: m.Count(t.Graph), direct: m.Locus}
	for _, crossers := range m.Across {
		l.enter(crossers.Joint, crossers.Genomes, func(g group) {
			g.offset = crossers.Bases
			all.groups = append(all.groups, g)
		})
	}
	l.bundles, l.ready = append(l.bundles[:0], all), l.ready[:0]
}

// Next returns the next occurrence, or false after the last.
func (l *Lister) Next() (at Place, ok bool) {
	if !l.Graph.HasJoints() {
		at.Run, at.Offset, ok = l.search.Next()
		return at, ok
	}
	for len(l.ready) == 0 {
		if len(l.bundles) == 0 {
			return Place{}, false
		}
		b := l.bundles[len(l.bundles)-1]
		l.bundles = l.bundles[:len(l.bundles)-1]
		if b.hasEnded || b.direct.Node == 0 && (b.count == 1 || l.order == AnyOrder) {
			l.place(b)
		} else {
			l.advance(&b)
			l.divide(b)
		}
	}
	at, l.ready = l.ready[len(l.ready)-1], l.ready[:len(l.ready)-1]
	return at, true
}

// place finds the places of a bundle that need not be split further, and makes them ready. Occurrences with
// equal suffixes are listed in order of run.
func (l *Lister) place(b bundle) {
	for _, g := range b.groups {
		for genome := range g.genomes.Each {
			l.ready = append(l.ready, l.PlaceOf(genome, g.tile, g.offset-b.depth))
		}
	}
	slices.SortFunc(l.ready, func(a, b Place) int { return b.Run - a.Run })
}

// advance moves a bundle on for as long as its occurrences agree, up to the end of an arc or a tile.
func (l *Lister) advance(b *bundle) {
	n, sources := math.MaxInt, len(b.groups)
	if b.direct.Node != 0 {
		n, sources = b.direct.Rest, sources+1
	}
	for _, g := range b.groups {
		n = min(n, l.tileLength(g.tile)-g.offset)
	}
	if sources > 1 && n > 0 {
		n = l.commonPrefix(b, min(n, 4*(len(l.reference)-dna.Padding)))
	}
	b.depth += n
	b.direct.Rest -= n
	for i := range b.groups {
		b.groups[i].offset += n
	}
}

// commonPrefix returns for how many of their next n bases all the occurrences of a bundle agree.
func (l *Lister) commonPrefix(b *bundle, n int) int {
	bases, at := l.labels.ACGTRun(b.groups[0].tile, b.groups[0].offset, n)
	dna.Copy(l.reference[:], 0, bases, at, n)
	if b.direct.Node != 0 {
		bases, at = l.labels.Ahead(b.direct, n)
		n = dna.CommonPrefix(l.reference[:], 0, bases, at, n)
	}
	for _, g := range b.groups[1:] {
		if n > 0 {
			bases, at = l.labels.ACGTRun(g.tile, g.offset, n)
			n = dna.CommonPrefix(l.reference[:], 0, bases, at, n)
		}
	}
	return n
}

// divide splits a bundle by the next base, with one more bundle for the runs that end here, and pushes the
// results.
func (l *Lister) divide(b bundle) {
	ended := bundle{depth: b.depth, hasEnded: true}
	byBase := [4]bundle{{depth: b.depth}, {depth: b.depth}, {depth: b.depth}, {depth: b.depth}}
	add := func(g group) {
		bases, at := l.labels.ACGTRun(g.tile, g.offset, 1)
		next := &byBase[bases.Base(at)]
		next.groups, next.count = append(next.groups, g), next.count+g.genomes.Size()
	}
	if b.direct.Node != 0 {
		b.groups = l.divideDirect(b, &byBase)
	}
	// The tiles that end here have the same last bases, and so the same joint if any.
	var atJoint []group
	var arrived colour.Words
	for _, g := range b.groups {
		switch {
		case g.offset < l.tileLength(g.tile):
			add(g)
		case l.Exits.At(g.tile) == 0:
			ended.groups = append(ended.groups, g)
		default:
			atJoint, arrived = append(atJoint, g), arrived.Union(nil, g.genomes)
		}
	}
	if atJoint != nil {
		left := l.enter(l.Exits.At(atJoint[0].tile)-1, arrived, add)
		for _, g := range atJoint {
			if g.genomes = g.genomes.Keep(left); len(g.genomes) > 0 {
				ended.groups = append(ended.groups, g)
			}
		}
	}
	l.push(ended, byBase)
}

// divideDirect distributes a bundle's direct occurrences over byBase. Those whose tile ends here become
// groups, which it returns together with the bundle's own groups.
func (l *Lister) divideDirect(b bundle, byBase *[4]bundle) []group {
	g, v := l.Graph, b.direct.Node
	if b.direct.Rest > 0 {
		bases, at := l.labels.Ahead(b.direct, 1)
		next := &byBase[bases.Base(at)]
		next.direct, next.count = b.direct, g.Count(v)
		return b.groups
	}
	for base := range byBase {
		if v.Has(base) {
			arc := g.Arc(v.Child(base))
			byBase[base].direct, byBase[base].count = graph.Locus{Node: arc.Target, Rest: arc.Length}, g.Count(arc.Target)
		}
	}
	for end, last := g.Ends(v); end < last; end++ {
		tile := g.EndRuns.At(end)
		l.words = g.AllHolders(l.words, tile)
		b.groups = append(b.groups, group{tile, l.tileLength(tile), slices.Clone(l.words)})
	}
	return b.groups
}

// enter follows some genomes out of a joint, and calls visit with a group for each tile that they take. It
// returns the genomes that take none, because their runs end at the joint.
func (l *Lister) enter(joint int, genomes colour.Words, visit func(group)) (left colour.Words) {
	for from, to := l.FirstLeaving.Span(joint); from < to && len(genomes) > 0; from++ {
		tile := l.Leaving.At(from)
		if l.words = l.Graph.HoldersAmong(l.words, tile, genomes); len(l.words) > 0 {
			genomes = genomes.Flip(nil, l.words)
			visit(group{tile, l.jointLength(), slices.Clone(l.words)})
		}
	}
	return genomes
}

// push puts the results of a split on the stack, so that they come off in the order that was asked for. In
// lexicographic order, the end of a run comes before A. By frequency, it comes before the bases that occur
// once.
func (l *Lister) push(ended bundle, byBase [4]bundle) {
	ended.count = min(len(ended.groups), 1)
	parts := [...]bundle{ended, byBase[0], byBase[1], byBase[2], byBase[3]}
	if l.order == ByFrequency {
		slices.SortStableFunc(parts[:], func(a, b bundle) int { return cmp.Compare(b.count, a.count) })
	}
	for i := len(parts) - 1; i >= 0; i-- {
		if parts[i].count > 0 {
			l.bundles = append(l.bundles, parts[i])
		}
	}
}
