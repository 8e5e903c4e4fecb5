package sample

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A fragment is placed in a genome by locating its anchors, which are L-mers of its hits that have low hashes. Reads of
// one place choose the same anchors, so in a deep genome most anchors are found in a cache.
const (
	anchorThreshold = math.MaxUint64 >> mostParities
	// A fragment has one anchor, and a further one for each basesPerAnchor up to mostAnchors, in case the
	// representative assembly lacks the first.
	mostAnchors    = 4
	basesPerAnchor = 250
	// mostCopies is how often an anchor may occur in all representative assemblies. A commoner one tells no place.
	mostCopies = 64
	cacheBits  = 17
)

// binOf returns a fragment's bin in a group's representative assembly, given the places of its anchors, or else
// unplaced. It takes the first anchor that the assembly has and that is not too common, and the leftmost copy of that.
func (r *reference) binOf(group int32, places []calls.Place) uint8 {
	var copies [mostAnchors]int
	for _, p := range places {
		copies[p.Anchor] += p.Copies
	}
	anchor, position := mostAnchors, 0
	for _, p := range places {
		at := r.Starts[p.Genome] + p.Offset
		if r.GroupOf[p.Genome] == group && r.MemberOf(p.Genome) == 0 && copies[p.Anchor] <= mostCopies && cmp.Or(p.Anchor-anchor, at-position) < 0 {
			anchor, position = p.Anchor, at
		}
	}
	if anchor == mostAnchors {
		return unplaced
	}
	return uint8(min(position*Bins/r.Groups[group].Length, Bins-1))
}

// insertOf returns the insert length of a pair, if each mate's anchor has exactly one place and the two are close
// together. Otherwise it returns 0.
func insertOf(t *calls.Traces) int {
	if p := t.Places; t.Reach > 0 && len(p) == 2 && p[0].Anchor+p[1].Anchor == 1 && p[0].Genome == p[1].Genome && p[0].Copies+p[1].Copies == 2 {
		if insert := t.Reach + max(p[0].Offset-p[1].Offset, p[1].Offset-p[0].Offset); insert < longRead {
			return insert
		}
	}
	return 0
}

// A placer finds the anchors of a batch in the representative assemblies of a part.
type placer struct {
	*reference
	anchors []anchor
	// cache is a two-way set-associative cache of the anchors that have been located. The first entry of a set is the
	// newer.
	cache [1 << cacheBits][2]cachedAnchor
	known []cachedPlace // These are the places that the cache points to.
	tiles msengine.KnownTiles

	candidates      []calls.Marker
	missed, matched []int // These are the anchors that the cache lacks, and those of them that the part has.
	batch           msengine.Reads
	found           []foundPlace
	places          []calls.Place
}

type anchor struct {
	lmer           uint64
	fragment, rank int
}

// A cachedAnchor says that an L-mer has the places placer.known[first:first+places] in one part.
type cachedAnchor struct {
	lmer   uint64
	part   uint16 // It is 1 more than the number of a part, or 0 in an empty entry.
	places uint16
	first  uint32
}

type cachedPlace struct {
	genome, copies uint32
	offset         int
}

type foundPlace struct {
	anchor int // It is a place in placer.anchors.
	calls.Place
}

func (r *reference) newPlacer() *placer {
	select {
	case p := <-r.placers:
		return p
	default:
		return &placer{reference: r}
	}
}

// releasePlacer hands the surveyor's placer back, so that the next sample starts with its cache.
func (v *Surveyor) releasePlacer() {
	if v.placer != nil {
		select {
		case v.survey.placers <- v.placer:
		default:
		}
	}
	v.placer = nil
}

// addAnchors chooses the anchors of a fragment, and returns its calls.Traces.Reach.
func (p *placer) addAnchors(fragment int, traces *calls.Traces, mates []calls.Mate) (reach int) {
	s := &p.sampler
	add := func(rank int, m calls.Marker) {
		p.anchors = append(p.anchors, anchor{min(m.Bases, s.opposite(m.Bases)), fragment, rank})
	}
	p.candidates = s.appendMarkers(p.candidates[:0], traces, mates, anchorThreshold)
	// If no L-mer is below the threshold, the one with the lowest hash serves. Other reads of that place mostly choose
	// it too.
	for threshold := uint64(anchorThreshold); len(p.candidates) == 0 && threshold < math.MaxUint64; {
		threshold = threshold<<2 | 3
		if p.candidates = s.appendMarkers(p.candidates, traces, mates, threshold); len(p.candidates) > 0 {
			add(0, slices.MinFunc(p.candidates, func(a, b calls.Marker) int { return cmp.Compare(s.hash(a.Bases), s.hash(b.Bases)) }))
			return 0
		}
	}
	// Mates face each other, so the first anchors of both tell how long their fragment is.
	if second := slices.IndexFunc(p.candidates, func(m calls.Marker) bool { return m.Mate == 1 }); second > 0 {
		add(0, p.candidates[0])
		add(1, p.candidates[second])
		return p.candidates[0].Start + p.candidates[second].Start + s.minLength
	}
	count := min(1+mates[0].Length/basesPerAnchor, mostAnchors, len(p.candidates))
	for rank := range count {
		// They are evenly spaced, from the middle on.
		add(rank, p.candidates[(len(p.candidates)/2+rank*len(p.candidates)/count)%len(p.candidates)])
	}
	return 0
}

// placeAnchors locates all the anchors that have been added, stores the places in the traces of their fragments, and
// empties the list of anchors.
func (p *placer) placeAnchors(part *msengine.Part, traces []calls.Traces) {
	p.takeCached(part.Place.Number + 1)
	if from := len(p.found); len(p.missed) > 0 {
		p.locate(part)
		p.found = p.found[:from+len(firstCopies(p.found[from:]))]
		p.remember(part.Place.Number+1, p.found[from:])
	}
	slices.SortStableFunc(p.found, func(a, b foundPlace) int { return a.anchor - b.anchor })
	p.places = slices.Grow(p.places[:0], len(p.found))
	for _, found := range p.found {
		a := &p.anchors[found.anchor]
		found.Anchor = a.rank
		p.places = append(p.places, found.Place)
		places := &traces[a.fragment].Places
		*places = slices.Clip(p.places[len(p.places)-len(*places)-1:])
	}
	p.anchors = p.anchors[:0]
}

func (p *placer) cached(lmer uint64) *[2]cachedAnchor {
	return &p.cache[lmer*tableFactor>>(64-cacheBits)]
}

// takeCached adds the places of the cached anchors to p.found. It puts the other anchors in p.batch, to be searched
// like reads. part is as in a cachedAnchor.
func (p *placer) takeCached(part int) {
	p.batch.Reset()
	p.missed, p.found = p.missed[:0], p.found[:0]
	for i, a := range p.anchors {
		entries := p.cached(a.lmer)
		c := &entries[0]
		if c.lmer != a.lmer || int(c.part) != part {
			c = &entries[1]
		}
		switch {
		case c.lmer != a.lmer || int(c.part) != part:
			var packed [8 + dna.Padding]byte
			binary.LittleEndian.PutUint64(packed[:], a.lmer)
			p.batch.AddCopy(packed[:], 0, p.sampler.keyLength)
			p.missed = append(p.missed, i)
		default:
			for _, at := range p.known[c.first:][:c.places] {
				p.found = append(p.found, foundPlace{i, calls.Place{Genome: at.genome, Offset: at.offset, Copies: int(at.copies)}})
			}
		}
	}
}

// remember caches the missed anchors, given their places in order. A cache that is full starts afresh.
func (p *placer) remember(part int, found []foundPlace) {
	if len(p.known) > 4*len(p.cache) {
		p.known = p.known[:0]
		clear(p.cache[:])
	}
	for _, i := range p.missed {
		entry := cachedAnchor{lmer: p.anchors[i].lmer, part: uint16(part), first: uint32(len(p.known))}
		for ; len(found) > 0 && found[0].anchor == i; found = found[1:] {
			p.known = append(p.known, cachedPlace{found[0].Genome, uint32(min(found[0].Copies, mostCopies+1)), found[0].Offset})
			entry.places++
		}
		if entries := p.cached(entry.lmer); part <= math.MaxUint16 {
			entries[0], entries[1] = entry, entries[0]
		}
	}
}

// locate lists each occurrence of the missed anchors in the part's representative assemblies.
func (p *placer) locate(part *msengine.Part) {
	matches := part.MEMs(&p.batch, p.sampler.keyLength)
	p.matched = p.matched[:0]
	for i, anchor := range p.missed {
		if len(matches.At(i)) > 0 {
			p.matched = append(p.matched, anchor)
		}
	}
	from := len(p.found)
	counts := part.Locate(p.Representatives(part), &p.tiles, mostCopies, func(i int, genome uint32, offset int) {
		p.found = append(p.found, foundPlace{i, calls.Place{Genome: genome, Offset: offset, Copies: 1}})
	})
	// The places of an anchor that is too common tell nothing. They are replaced by one dummy place that carries the
	// count.
	kept := slices.DeleteFunc(p.found[from:], func(f foundPlace) bool { return counts[f.anchor] > mostCopies })
	for i := range kept {
		kept[i].anchor = p.matched[kept[i].anchor]
	}
	p.found = p.found[:from+len(kept)]
	for i, count := range counts {
		if count > mostCopies {
			p.found = append(p.found, foundPlace{p.matched[i], calls.Place{Genome: part.Place.Genomes[0], Copies: count}})
		}
	}
}

// firstCopies keeps only the first place of each anchor in each genome, with the number of all its copies there. The
// result is in order of anchor and then of genome.
func firstCopies(found []foundPlace) []foundPlace {
	slices.SortFunc(found, func(a, b foundPlace) int {
		return cmp.Or(a.anchor-b.anchor, int(a.Genome)-int(b.Genome), a.Offset-b.Offset)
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
