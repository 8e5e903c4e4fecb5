package search

import (
	"io"
	"math"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/msengine"
)

// A Parcel is the queue of one batch in a spool. It carries the answers that the reader has taken
// from the spool to a worker, and that worker's requests to the writer. Its zero value is empty.
//
// What the spool stores are messages, each about the fragments of one block. These have fields:
//
//	a request  mates; whether it has qualities; for each fragment, its place and its reads. Each
//	           has its bases, perhaps its qualities, and in the round Score its MEMs and extents.
//	an answer  for each fragment with a match, its place, and its evidence or its reads' MEMs and extents
//	a block    mates; fragments; the length of each read; the caller's bytes
//
// A place is the distance from the fragment before it in the message.
type Parcel struct {
	searcher *Searcher
	// These came from the spool. The first message is the block, or its request for Join.
	taken messages
	next  int // It is the first message that Take has not seen.
	reads msengine.Reads

	// These go to the spool. fragments has each that a part is asked for, encoded once.
	requests  [rounds][]request
	numbers   []int32 // The requests point into it.
	head      []byte  // Every request starts with it.
	fragments msengine.Lists[byte]
	parts     []int32 // It counts, by fragment, the parts of its first round.
	blocks    messages
	blockEnds []int32 // It has the fragment at which each block ends.
}

// messages are some of a spool's, one after another.
type messages struct {
	msengine.Lists[byte]
	labels []label
}

// A label says which block a message is about, and whose answer it is.
type label struct {
	block, part int
	round       Round
}

func (m *messages) reset() {
	m.Reset()
	m.labels = m.labels[:0]
}

// end makes a message of the bytes that were appended since the last.
func (m *messages) end(l label) {
	m.EndList()
	m.labels = append(m.labels, l)
}

// Reset empties the parcel's requests, for a block that s is to search.
func (p *Parcel) Reset(s *Searcher) {
	p.searcher, p.next, p.numbers = s, 1, p.numbers[:0]
	for round := range rounds {
		p.requests[round] = p.requests[round][:0]
	}
}

// Put notes a request for the spool. It copies the fragments, since the writer gets them after the
// searcher has gone on to another block.
func (p *Parcel) Put(part int, round Round, fragments []int32) {
	p.numbers = append(p.numbers, fragments...)
	p.requests[round] = append(p.requests[round], request{part, p.numbers[len(p.numbers)-len(fragments):]})
}

// Take decodes the next answer. The spool gives a parcel the answers of one round before those of the next.
func (p *Parcel) Take(round Round, b *Block, a *Answers) error {
	if p.next >= len(p.taken.labels) || p.taken.labels[p.next].round != round {
		return io.EOF
	}
	s, r := p.searcher, record.Reader{Rest: p.taken.At(p.next)}
	s.beginDecoding()
	for fragment := 0; len(r.Rest) > 0; {
		fragment += r.Int(b.Fragments - 1 - fragment)
		s.decoded.Fragments = append(s.decoded.Fragments, int32(fragment))
		if round != Match {
			s.decoded.Evidence = append(s.decoded.Evidence, s.classifier.DecodeUnsettled(&r))
			continue
		}
		for range b.Mates {
			s.mems.Items, _ = decodeMatches(s.mems.Items, &r)
			s.mems.EndList()
			decodeExtents(&s.extents, &r)
		}
	}
	*a = Answers{p.taken.labels[p.next].part, s.decoded.Fragments, &s.mems, &s.extents, s.decoded.Evidence}
	p.next++
	return r.Err()
}

// encodeFragments encodes the fragments of a block that are in a request, and counts their parts.
func (p *Parcel) encodeFragments(b *Block) {
	p.parts = append(p.parts[:0], make([]int32, b.Fragments)...)
	for _, requests := range p.requests {
		for _, r := range requests {
			parts := int32(1)
			if r.part == allParts {
				parts = int32(len(p.searcher.parts))
			}
			for _, fragment := range r.fragments {
				p.parts[fragment] += parts
			}
		}
	}
	p.head = record.Append(p.head[:0], b.Mates, min(len(b.Qualities), 1))
	p.fragments.Reset()
	data := p.fragments.Items
	for fragment, parts := range p.parts {
		for read := fragment * b.Mates; parts > 0 && read < (fragment+1)*b.Mates; read++ {
			data = b.Reads.AppendEncoded(data, read)
			if len(b.Qualities) > 0 {
				data = record.AppendBytes(data, b.Qualities[read])
			}
			if len(p.requests[Score]) > 0 {
				data = appendExtents(AppendMatches(data, b.Reads.Length(read), b.MEMs.At(read)), b.CrossedAt(read))
			}
		}
		p.fragments.Items = data
		p.fragments.EndList()
	}
}

// Seal readies the requests of Route for the spool. It cuts the batch into blocks, and calls
// store for the caller's bytes about the reads [from, to) of each.
//
// A fragment may have thousands of parts, and a parcel holds all their answers. So a block ends
// once the fragments of several parts, each counted for every part, have enough bases.
func (p *Parcel) Seal(b *Block, store func(dst []byte, from, to int) []byte) {
	const mostBases, basesPerAnswer = 2 << 20, 64
	p.encodeFragments(b)
	p.blocks.reset()
	p.blockEnds = p.blockEnds[:0]
	from, bases := 0, 0
	for fragment, parts := range p.parts {
		if parts > 1 {
			bases += int(parts) * (basesPerAnswer + b.Mates*b.Reads.Length(fragment*b.Mates))
		}
		if to := fragment + 1; bases > mostBases || to == b.Fragments {
			data := record.Append(p.blocks.Items, b.Mates, to-from)
			for _, read := range b.Reads.Reads[from*b.Mates : to*b.Mates] {
				data = record.Append(data, read.Length)
			}
			p.blocks.Items = store(data, from*b.Mates, to*b.Mates)
			p.blocks.end(label{})
			p.blockEnds = append(p.blockEnds, int32(to))
			from, bases = to, 0
		}
	}
}

// Open fills b for Gather, from a parcel that the spool's TakeBlock has filled. It returns the
// caller's bytes. The reads have their lengths, and no bases.
func (p *Parcel) Open(s *Searcher, b *Block) (stored []byte) {
	p.Reset(s)
	r := record.Reader{Rest: p.taken.At(0)}
	b.Mates, b.Fragments, b.Reads = r.Int(2), r.Count(), &p.reads
	p.reads.Reset()
	for range b.Mates * b.Fragments {
		p.reads.Reads = append(p.reads.Reads, dna.Read{Length: r.Int(math.MaxInt32)})
	}
	return r.Rest
}

// appendRequest appends a request for those of some fragments that lie in the block [from, to).
// It appends nothing if none does.
func (p *Parcel) appendRequest(dst []byte, fragments []int32, from, to int32) []byte {
	first, _ := slices.BinarySearch(fragments, from)
	if first == len(fragments) || fragments[first] >= to {
		return dst
	}
	dst = append(dst, p.head...)
	for _, fragment := range fragments[first:] {
		if fragment >= to {
			break
		}
		dst = append(record.Append(dst, int(fragment-from)), p.fragments.At(int(fragment))...)
		from = fragment
	}
	return dst
}

// decodeRequest appends the fragments of a request to b, and their places in its block to places.
// With keepsPlaces, an empty fragment stands for each that the request leaves out.
func decodeRequest(b *Block, places []int32, request []byte, round Round, keepsPlaces bool) []int32 {
	r := record.Reader{Rest: request[1:]}
	hasQualities := r.Int(1) == 1
	for place := 0; len(r.Rest) > 0; b.Fragments++ {
		place += r.Int(math.MaxInt32)
		places = append(places, int32(place))
		for ; keepsPlaces && b.Fragments < place; b.Fragments++ {
			for range b.Mates {
				b.Reads.Add(nil, nil)
				b.Qualities = append(b.Qualities, nil)
			}
		}
		for range b.Mates {
			r.Rest = b.Reads.AddEncoded(r.Rest)
			if hasQualities {
				b.Qualities = append(b.Qualities, r.Bytes())
			}
			if round == Score {
				b.MEMs.Items, _ = decodeMatches(b.MEMs.Items, &r)
				b.MEMs.EndList()
				decodeExtents(&b.Crossed, &r)
			}
		}
	}
	if !hasQualities {
		b.Qualities = b.Qualities[:0]
	}
	return places
}

// matesOf returns the number of mates in a request.
func matesOf(request []byte) int { return int(request[0]) }

// join takes a parcel of matches through Join.
func (s *Searcher) join(p *Parcel) error {
	p.Reset(s)
	b := s.beginSome(matesOf(p.taken.At(0)), 0)
	s.places = decodeRequest(b, s.places[:0], p.taken.At(0), Match, true)
	if err := s.Join(b, p); err != nil {
		return err
	}
	p.encodeFragments(b)
	return nil
}

// answerRequests appends a loaded part's answers to some requests of a round. Those of several
// blocks are searched together, to fill the engine's lanes.
func (s *Searcher) answerRequests(answers, requests *messages, part *index.Part, round Round, minQuality int) {
	var ends []int // It says where the fragments of each request end.
	for first := 0; first < len(requests.labels); first += len(ends) {
		b, places := s.beginSome(matesOf(requests.At(first)), minQuality), s.places[:0]
		ends = ends[:0]
		for i := first; i < len(requests.labels) && matesOf(requests.At(i)) == b.Mates && b.Reads.Strands.Len() < batchBases; i++ {
			places = decodeRequest(b, places, requests.At(i), round, false)
			ends = append(ends, b.Fragments)
		}
		s.places = places
		s.classifier.Begin()
		s.answer(part, round, b, &s.answers)
		fragment := 0
		for i, end := range ends {
			for last := int32(0); fragment < end; fragment++ {
				if s.hasMatch(b, round, fragment) {
					answers.Items = s.appendAnswer(record.Append(answers.Items, int(places[fragment]-last)), b, round, fragment)
					last = places[fragment]
				}
			}
			answers.end(requests.labels[first+i])
		}
	}
}

func (s *Searcher) hasMatch(b *Block, round Round, fragment int) bool {
	if round == Match {
		return hasMEM(s.answers.MEMs, fragment, b.Mates)
	}
	return slices.ContainsFunc(s.answers.Evidence[fragment].Mates, func(mate classify.Mate) bool { return len(mate.Hits) > 0 })
}

func (s *Searcher) appendAnswer(dst []byte, b *Block, round Round, fragment int) []byte {
	if round != Match {
		return s.answers.Evidence[fragment].AppendUnsettled(dst)
	}
	for read := fragment * b.Mates; read < (fragment+1)*b.Mates; read++ {
		var extents []msengine.Extent
		if s.answers.Extents != nil {
			extents = s.answers.Extents.At(read)
		}
		dst = appendExtents(AppendMatches(dst, b.Reads.Length(read), s.answers.MEMs.At(read)), extents)
	}
	return dst
}
