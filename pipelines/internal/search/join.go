package search

import (
	"io"
	"slices"

	"github.com/dawgma/dawgma/msengine"
)

// A readMatch is a MEM that one part has found in a read of a block.
type readMatch struct{ read, start, end int32 }

// Join gives a block its MEMs, from the answers of the round Match. It then asks the parts that
// had any match to score the fragments that have a MEM. The other parts hold no probe of them.
func (s *Searcher) Join(b *Block, q Queue) error {
	matched := &s.routes[Score]
	matched.reset()
	s.pending = s.pending[:0]
	s.stitching.reset()
	// Many parts may find the same MEMs, so those are joined whenever they have doubled.
	const fewMatches = 1 << 15
	most := fewMatches
	for a := &s.answers; ; {
		if err := q.Take(Match, b, a); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		for i, fragment := range a.Fragments {
			before := len(s.pending)
			for m := range b.Mates {
				s.addPending(int(fragment)*b.Mates+m, a.MEMs.At(i*b.Mates+m))
				if a.Extents != nil {
					s.stitching.add(int(fragment)*b.Mates+m, a.Extents.At(i*b.Mates+m))
				}
			}
			if len(s.pending) > before {
				matched.add(a.Part, fragment)
			}
		}
		if len(s.pending) > most {
			s.joinPending(b)
			s.pending = s.pending[:0]
			for read := range b.MEMs.Ends {
				s.addPending(read, b.MEMs.At(read))
			}
			most = 2*len(s.pending) + fewMatches
		}
	}
	s.stitching.stitch(b, s.classifier.Rule.Catalog)
	for read := range b.Crossed.Ends {
		for _, m := range b.Crossed.At(read) {
			s.pending = append(s.pending, readMatch{int32(read), int32(m.Start), int32(m.End)})
		}
	}
	s.joinPending(b)
	for _, part := range matched.used {
		fragments := slices.DeleteFunc(matched.fragments[part], func(fragment int32) bool { return !hasMEM(&b.MEMs, int(fragment), b.Mates) })
		// A part answers apart for the fragments that went to all.
		slices.Sort(fragments)
		if len(fragments) > 0 {
			q.Put(part, Score, fragments)
		}
	}
	return nil
}

// hasMEM reports whether either read of a fragment has one.
func hasMEM(mems *msengine.Lists[msengine.Match], fragment, mates int) bool {
	return len(mems.At(fragment*mates))+len(mems.At((fragment+1)*mates-1)) > 0
}

func (s *Searcher) addPending(read int, matches []msengine.Match) {
	for _, match := range matches {
		s.pending = append(s.pending, readMatch{int32(read), int32(match.Start), int32(match.End)})
	}
}

// joinPending gives each read of a block those of its pending matches that are long enough to
// count, and that no other contains. It first brings them together by a counting sort.
func (s *Searcher) joinPending(b *Block) {
	b.MEMs.Reset()
	b.MEMs.Ends = append(b.MEMs.Ends, make([]int, b.Fragments*b.Mates)...)
	ends := b.MEMs.Ends
	if len(s.pending) == 0 {
		return
	}
	minLength := int32(s.classifier.Rule.MinLength)
	s.pending = slices.DeleteFunc(s.pending, func(m readMatch) bool { return m.end-m.start < minLength })
	for _, m := range s.pending {
		ends[m.read]++
	}
	start := 0
	for read, count := range ends {
		ends[read], start = start, start+count
	}
	items := slices.Grow(b.MEMs.Items, len(s.pending))[:len(s.pending)]
	for _, m := range s.pending {
		items[ends[m.read]] = msengine.Match{Start: int(m.start), End: int(m.end)}
		ends[m.read]++
	}
	from, kept := 0, 0
	for read, end := range ends {
		kept += copy(items[kept:], msengine.Maximal(items[from:end], nil))
		from, ends[read] = end, kept
	}
	b.MEMs.Items = items[:kept]
}
