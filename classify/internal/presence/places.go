package presence

import (
	"cmp"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/msengine"
)

// A fragment is placed by its anchors: L-mers of its hits that have low hashes. Reads of
// one place share those, so a deep genome's are mostly in a cache.
const (
	anchorThreshold = math.MaxUint64 >> mostParities
	// A fragment has an anchor, and up to mostAnchors by its length, in case a representative assembly lacks one.
	mostAnchors    = 4
	basesPerAnchor = 250
	// mostCopies is how often an anchor may occur in all representative assemblies. A commoner one tells no place.
	mostCopies = 64
	cacheBits  = 16
)

// binOf returns the bin of the first copy of the first anchor that a group's representative assembly has.
func (o *Organisms) binOf(group int32, places []calls.Place) uint8 {
	var copies [mostAnchors]int
	for _, p := range places {
		copies[p.Anchor] += p.Copies
	}
	anchor, position := mostAnchors, 0
	for _, p := range places {
		at := o.starts[p.Genome] + p.Offset
		if o.GroupOf[p.Genome] == group && copies[p.Anchor] <= mostCopies && cmp.Or(p.Anchor-anchor, at-position) < 0 {
			anchor, position = p.Anchor, at
		}
	}
	if anchor == mostAnchors {
		return unplaced
	}
	return uint8(min(position*Bins/o.groups[group].length, Bins-1))
}

// A placer is the part of a finder that places anchors.
type placer struct {
	anchors []anchor
	// cache has, by a hash, anchors with at most one place in the part that their entry names.
	cache [][2]cachedPlace

	missed     []int // These are the anchors that the cache lacks.
	matched    []int // These are those of them that the part has.
	found      []foundPlace
	places     []calls.Place
	candidates []uint64
	spare      []calls.Marker
}

type anchor struct {
	lmer           uint64
	fragment, rank int
}

type cachedPlace struct {
	lmer   uint64
	part   uint16 // It is 1 more than the number of a part, or 0 in an empty entry.
	copies uint16
	genome uint32
	offset int
}

type foundPlace struct {
	anchor int // It is a place in placer.anchors.
	calls.Place
}

// addAnchors chooses those of a fragment, which starts at read first, from its markers. These
// must include all L-mers with a hash below anchorThreshold.
func (f *finder) addAnchors(fragment int, reads *msengine.Reads, first int, mates []calls.Mate, markers []calls.Marker) {
	sampler := &f.survey.sampler
	f.candidates = f.candidates[:0]
	for _, marker := range markers {
		if sampler.hash(marker.Bases) < anchorThreshold {
			f.candidates = append(f.candidates, marker.Bases)
		}
	}
	// A fragment without one takes the lowest that it has, which others there will take too.
	for threshold := uint64(anchorThreshold); len(f.candidates) == 0 && threshold < math.MaxUint64; {
		threshold = threshold<<2 | 3
		f.spare = sampler.appendMarkers(f.spare[:0], reads, first, mates, threshold)
		if len(f.spare) > 0 {
			lowest := slices.MinFunc(f.spare, func(a, b calls.Marker) int { return cmp.Compare(sampler.hash(a.Bases), sampler.hash(b.Bases)) })
			f.candidates = append(f.candidates, lowest.Bases)
		}
	}
	bases := 0
	for _, mate := range mates {
		bases += mate.Length
	}
	count := min(1+bases/basesPerAnchor, mostAnchors, len(f.candidates))
	for rank := range count {
		// They are evenly spaced, from the middle on.
		lmer := f.candidates[(len(f.candidates)/2+rank*len(f.candidates)/count)%len(f.candidates)]
		f.anchors = append(f.anchors, anchor{min(lmer, sampler.opposite(lmer)), fragment, rank})
	}
}

// placeAnchors gives each fragment the places of the anchors that were added, and forgets those.
func (f *finder) placeAnchors(counts []calls.MarkerCounts) {
	if len(f.anchors) == 0 {
		return
	}
	f.found = f.found[:0]
	part := f.part.Place.Number + 1
	missed := f.takeCached(part)
	from := len(f.found)
	f.locate(missed)
	f.found = f.found[:from+len(firstCopies(f.found[from:]))]
	f.remember(part, missed, f.found[from:])

	slices.SortStableFunc(f.found, func(a, b foundPlace) int { return a.anchor - b.anchor })
	f.places = slices.Grow(f.places[:0], len(f.found))
	for _, found := range f.found {
		a := &f.anchors[found.anchor]
		found.Anchor = a.rank
		f.places = append(f.places, found.Place)
		places := &counts[a.fragment].Places
		*places = slices.Clip(f.places[len(f.places)-len(*places)-1:])
	}
	f.anchors = f.anchors[:0]
}

// cached returns the two entries that may hold an anchor. The first is the newer.
func (f *finder) cached(lmer uint64) *[2]cachedPlace {
	return &f.cache[lmer*tableFactor>>(64-cacheBits)]
}

// takeCached places the anchors that the cache knows. It returns the others, and makes them
// the L-mers of the next search.
func (f *finder) takeCached(part int) (missed []int) {
	if f.cache == nil {
		f.cache = make([][2]cachedPlace, 1<<cacheBits)
	}
	f.reset()
	f.missed = f.missed[:0]
	for i, a := range f.anchors {
		entries := f.cached(a.lmer)
		c := &entries[0]
		if c.lmer != a.lmer || int(c.part) != part {
			c = &entries[1]
		}
		switch {
		case c.lmer != a.lmer || int(c.part) != part:
			f.missed = append(f.missed, i)
			f.add(a.lmer)
		case c.copies > 0:
			f.found = append(f.found, foundPlace{i, calls.Place{Genome: c.genome, Offset: c.offset, Copies: int(c.copies)}})
		}
	}
	return f.missed
}

// remember caches those of the missed anchors that have one place or none. All are in order.
func (f *finder) remember(part int, missed []int, found []foundPlace) {
	for _, i := range missed {
		entry, places := cachedPlace{lmer: f.anchors[i].lmer, part: uint16(part)}, 0
		for ; len(found) > 0 && found[0].anchor == i; found = found[1:] {
			entry.genome, entry.offset, entry.copies = found[0].Genome, found[0].Offset, uint16(min(found[0].Copies, mostCopies+1))
			places++
		}
		if places <= 1 && part <= math.MaxUint16 {
			entries := f.cached(entry.lmer)
			entries[0], entries[1] = entry, entries[0]
		}
	}
}

// locate lists each occurrence of the missed anchors in the part's representative assemblies.
func (f *finder) locate(missed []int) {
	matches := f.part.MEMs(&f.batch, f.survey.sampler.keyLength)
	f.matched = f.matched[:0]
	for i, anchor := range missed {
		if len(matches.At(i)) > 0 {
			f.matched = append(f.matched, anchor)
		}
	}
	counts := f.part.Locate(f.representatives.genomes, mostCopies, func(i int, genome uint32, offset int) {
		f.found = append(f.found, foundPlace{f.matched[i], calls.Place{Genome: genome, Offset: offset, Copies: 1}})
	})
	for i, count := range counts {
		if count > mostCopies {
			f.found = append(f.found, foundPlace{f.matched[i], calls.Place{Genome: f.part.Place.Genomes[0], Copies: count}})
		}
	}
}

// firstCopies leaves one place for each anchor and genome, in that order.
func firstCopies(found []foundPlace) []foundPlace {
	slices.SortFunc(found, func(a, b foundPlace) int {
		if a.anchor != b.anchor {
			return a.anchor - b.anchor
		}
		return cmp.Or(cmp.Compare(a.Genome, b.Genome), a.Offset-b.Offset)
	})
	kept := found[:0]
	for _, place := range found {
		if last := len(kept) - 1; last >= 0 && kept[last].anchor == place.anchor && kept[last].Genome == place.Genome {
			kept[last].Copies += place.Copies
		} else {
			kept = append(kept, place)
		}
	}
	return kept
}
