package search

import (
	"github.com/dawgma/dawgma/internal/store/router"
)

// trustedSpacings is how many times the distance between two seeds a fragment must be long, in
// K-mers, for the router to be believed when it finds no part. One error spoils all the seeds of
// a shorter one too often.
const trustedSpacings = 4

// Route asks for the first round of each fragment of a block. Without a voter, every
// fragment goes to every part.
func (s *Searcher) Route(b *Block, q Queue, voter *router.Voter) {
	if len(s.parts) == 1 {
		q.Put(0, Alone, s.upTo(b.Fragments))
		return
	}
	if voter == nil {
		s.AskAll(b, q, Match)
		return
	}
	s.routes[Alone].reset()
	s.routes[Match].reset()
	s.everywhere = s.everywhere[:0]
	fragment, scheme := int32(0), voter.Scheme()
	voter.Route(b.Reads, b.Mates, func(parts []uint32, seeded bool) {
		switch {
		case len(parts) == 1:
			s.routes[Alone].add(int(parts[0]), fragment)
		case len(parts) > 1:
			for _, part := range parts {
				s.routes[Match].add(int(part), fragment)
			}
		case s.isDoubtful(b, fragment, scheme, seeded):
			s.everywhere = append(s.everywhere, fragment)
		}
		fragment++
	})
	for _, round := range []Round{Alone, Match} {
		for _, part := range s.routes[round].used {
			q.Put(part, round, s.routes[round].fragments[part])
		}
	}
	if len(s.everywhere) > 0 {
		q.Put(allParts, Match, s.everywhere)
	}
}

// isDoubtful reports whether a fragment for which the router has found no part may yet have a hit.
func (s *Searcher) isDoubtful(b *Block, fragment int32, scheme router.Scheme, seeded bool) bool {
	kmers, longest := 0, 0
	for m := range b.Mates {
		for _, run := range b.Reads.Runs(int(fragment)*b.Mates + m) {
			kmers += max(run.End-run.Start-scheme.K+1, 0)
			longest = max(longest, run.End-run.Start)
		}
	}
	return longest >= s.classifier.Rule.MinLength && (!seeded || kmers < trustedSpacings*scheme.Spacing())
}

// byPart lists fragments for each part, but spends time only on the parts in use.
type byPart struct {
	used      []int
	fragments [][]int32
}

func (p *byPart) add(part int, fragment int32) {
	for len(p.fragments) <= part {
		p.fragments = append(p.fragments, nil)
	}
	if len(p.fragments[part]) == 0 {
		p.used = append(p.used, part)
	}
	p.fragments[part] = append(p.fragments[part], fragment)
}

// reset empties the lists. Each part may have had the longest in its turn, so their memory is
// let go once it is many times what a block needs.
func (p *byPart) reset() {
	const spare, spareTimes = 64 << 10, 8
	needed, held := 0, 0
	for _, part := range p.used {
		needed += len(p.fragments[part])
		p.fragments[part] = p.fragments[part][:0]
	}
	for _, list := range p.fragments {
		held += cap(list)
	}
	if p.used = p.used[:0]; held > spareTimes*needed+spare {
		clear(p.fragments)
	}
}
