package msengine

import (
	"cmp"
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/refindex"
)

// Maximal finds the MEMs of a read in several parts together, given those of each. It sorts
// them, and drops each that another contains. Where parts have the same one, it keeps the first
// and calls join with the others, unless that is nil.
func Maximal[M interface{ Bounds() (start, end int) }](matches []M, join func(kept, same *M)) []M {
	if len(matches) < 2 {
		return matches
	}
	slices.SortStableFunc(matches, func(a, b M) int {
		aStart, aEnd := a.Bounds()
		bStart, bEnd := b.Bounds()
		return cmp.Or(aStart-bStart, bEnd-aEnd)
	})
	kept := matches[:1]
	for i := 1; i < len(matches); i++ {
		last := &kept[len(kept)-1]
		start, end := matches[i].Bounds()
		if lastStart, lastEnd := (*last).Bounds(); end > lastEnd {
			kept = append(kept, matches[i])
		} else if start == lastStart && end == lastEnd && join != nil {
			join(last, &matches[i])
		}
	}
	return kept
}

// An origin is a part that has a MEM of an engine, and the MEM's place in what that part found.
// The origins of one MEM are linked by next, which is 1 more than a place in Engine.origins, or 0.
// A MEM that crosses a border has the part acrossParts, and a place in Engine.crossed.
type origin struct{ part, found, next int32 }

const acrossParts = -1

// MEMs returns, for each read and in order, its matches of at least minLength
// bases that no other of its matches contains. A pruned index gives none that is
// shorter than its MinMatch.
func (e *Engine) MEMs(reads *Reads, minLength int) *Lists[Match] {
	e.open.MustBeOpen()
	for i := range e.parts {
		e.parts[i].MEMs(reads, minLength)
	}
	e.stitch(reads)
	e.mems.Reset()
	e.origins = e.origins[:0]
	link := func(kept, same *Match) { e.origins[same.found-1].next, kept.found = kept.found, same.found }
	crossed := 0
	for read := range reads.Len() {
		from := len(e.mems.Items)
		for i := range e.parts {
			for _, match := range e.parts[i].matches.At(read) {
				e.origins = append(e.origins, origin{part: int32(i), found: match.found - 1})
				match.found = int32(len(e.origins))
				e.mems.Items = append(e.mems.Items, match)
			}
		}
		for ; crossed < e.crossed.Ends[read]; crossed++ {
			if m := &e.crossed.Items[crossed]; m.End-m.Start >= minLength {
				e.origins = append(e.origins, origin{part: acrossParts, found: int32(crossed)})
				e.mems.Items = append(e.mems.Items, Match{Start: m.Start, End: m.End, found: int32(len(e.origins))})
			}
		}
		if len(e.parts) > 1 {
			e.mems.Items = e.mems.Items[:from+len(Maximal(e.mems.Items[from:], link))]
		}
		e.mems.EndList()
	}
	return &e.mems
}

// originsOf yields each part that has a match, and the match's place in what that part found.
func (e *Engine) originsOf(m Match) iter.Seq2[*Part, int] {
	e.open.MustBeOpen()
	return func(yield func(*Part, int) bool) {
		for at := m.found; at != 0; at = e.origins[at-1].next {
			if o := &e.origins[at-1]; o.part != acrossParts && !yield(&e.parts[o.part], int(o.found)) {
				return
			}
		}
	}
}

// crossingsOf yields the places in e.crossed of a match's genomes that hold it across a border.
func (e *Engine) crossingsOf(m Match) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := m.found; at != 0; at = e.origins[at-1].next {
			if o := &e.origins[at-1]; o.part == acrossParts && !yield(int(o.found)) {
				return
			}
		}
	}
}

// Count returns how often a match from the last call of MEMs occurs.
func (e *Engine) Count(m Match) (count int) {
	for part, i := range e.originsOf(m) {
		count += part.countOf(i)
	}
	for i := range e.crossingsOf(m) {
		count += len(e.crossed.Items[i].Genomes)
	}
	return count
}

// AppendGenomes appends, in ascending order, the numbers of the genomes that
// hold a match from the last call of MEMs.
func (e *Engine) AppendGenomes(dst []uint32, m Match) []uint32 {
	dst, _ = e.AppendNamed(dst, m, index.AllNames)
	return dst
}

// AppendNamed is AppendGenomes for those that a limit allows. It returns how many others there are.
func (e *Engine) AppendNamed(dst []uint32, m Match, limit index.NameLimit) (_ []uint32, unlisted int) {
	first, parts := len(dst), 0
	for part, i := range e.originsOf(m) {
		// A genome may span the parts of a database, and must not be counted in each.
		ofPart := limit
		if len(part.Place.Spanning) > 0 {
			ofPart = index.AllNames
		}
		var left int
		dst, left = part.members.AppendGenomes(dst, part.holdersOf(i), ofPart, part.bitmap)
		unlisted, parts = unlisted+left, parts+1
	}
	for i := range e.crossingsOf(m) {
		dst, parts = append(dst, e.crossed.Items[i].Genomes...), parts+1
	}
	if parts > 1 {
		slices.Sort(dst[first:])
		dst = dst[:first+len(slices.Compact(dst[first:]))]
	}
	size := len(dst) - first + unlisted
	return dst[:first+limit.Of(size)], size - limit.Of(size)
}

// Occurrences yields the places of a match from the last call of MEMs, in the
// order and at the cost of refindex.Lexicographic.
func (e *Engine) Occurrences(m Match) iter.Seq[refindex.Occurrence] {
	return func(yield func(refindex.Occurrence) bool) {
		e.hits = e.hits[:0]
		for part, i := range e.originsOf(m) {
			e.hits = append(e.hits, index.Hit{Part: part.part, Match: part.matchOf(i)})
		}
		matches := index.Matches{Hits: e.hits, Text: e.reads.Duplex()}
		for i := range e.crossingsOf(m) {
			read, _ := slices.BinarySearch(e.crossed.Ends, i+1)
			matches.Crossed, matches.Start = append(matches.Crossed, e.crossed.Items[i]), e.reads.Reads[read].Start+m.Start
		}
		for place := range e.locator.Occurrences(matches, m.End-m.Start, refindex.Lexicographic) {
			if !yield(place) {
				return
			}
			e.open.MustBeOpen()
		}
	}
}
