package search

import "io"

// batchBases is enough to fill the engine's lanes, and little enough for its
// buffers to stay cached.
const batchBases = 128 << 10

// A request asks a part, or allParts, for a round on some fragments.
type request struct {
	part      int
	fragments []int32
}

// Memory is the queue of parts that can all be loaded. It searches a part only when the answers
// are taken, so nothing is encoded, and no more than one part's answers are held at a time.
type Memory struct {
	searcher *Searcher
	requests [rounds][]request
	taken    [rounds]int // So many requests are done.
}

// Reset empties the queue for another block, which s is to search.
func (m *Memory) Reset(s *Searcher) {
	m.searcher = s
	for round := range rounds {
		m.requests[round], m.taken[round] = m.requests[round][:0], 0
	}
}

// Put only notes the request.
func (m *Memory) Put(part int, round Round, fragments []int32) {
	if part != allParts {
		m.requests[round] = append(m.requests[round], request{part, fragments})
		return
	}
	for part := range m.searcher.parts {
		m.Put(part, round, fragments)
	}
}

// Take searches for the next request of a round, or for its next batch if it is large.
func (m *Memory) Take(round Round, b *Block, a *Answers) error {
	if m.taken[round] == len(m.requests[round]) {
		return io.EOF
	}
	s, next := m.searcher, &m.requests[round][m.taken[round]]
	part := s.parts[next.part]
	if err := part.Load(); err != nil {
		return err
	}
	if len(next.fragments) < b.Fragments || len(s.parts) > 1 && b.Reads.Strands.Len() > batchBases*3/2 {
		b = s.copySome(b, round, next.fragments)
	}
	s.answer(part, round, b, a)
	a.Fragments, next.fragments = next.fragments[:b.Fragments], next.fragments[b.Fragments:]
	if len(next.fragments) == 0 {
		m.taken[round]++
	}
	return nil
}

// copySome returns a block of the first of some fragments, up to about batchBases.
func (s *Searcher) copySome(b *Block, round Round, fragments []int32) *Block {
	some := s.beginSome(b.Mates, b.Reads.MinQuality)
	for ; some.Fragments < len(fragments) && some.Reads.Strands.Len() < batchBases; some.Fragments++ {
		for m := range b.Mates {
			read := int(fragments[some.Fragments])*b.Mates + m
			some.Reads.AddRead(b.Reads, read)
			if len(b.Qualities) > 0 {
				some.Qualities = append(some.Qualities, b.Qualities[read])
			}
			if round == Score {
				some.MEMs.Items = append(some.MEMs.Items, b.MEMs.At(read)...)
				some.MEMs.EndList()
				some.Crossed.Items = append(some.Crossed.Items, b.CrossedAt(read)...)
				some.Crossed.EndList()
			}
		}
	}
	return some
}
