package routed

import (
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/fileio/spool"
	shards "github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/router"
	"github.com/dawgma/dawgma/msengine"
	"github.com/dawgma/dawgma/refindex"
)

// Options say what a search is for. All passes must have the same.
type Options struct {
	Rule       classify.Options
	MinQuality int
	// Exhaustive sends every fragment to every part.
	Exhaustive bool
	// Genomes keeps each fragment's best genomes, and Sketches adds what presence needs.
	Genomes, Sketches bool
}

// NewView returns an index with the genomes and thresholds of a database, and no
// part open. That is all that deciding on evidence needs.
func NewView(database *refindex.Index) *refindex.Index {
	view := new(refindex.Index)
	shards.Put(view, shards.Of(database).NewView())
	return view
}

// A Searcher holds the buffers of one goroutine. Its results are valid until it is
// given another block.
type Searcher struct {
	options  Options
	set      *shards.Set
	view     *refindex.Index
	visitor  *visitor
	allParts []uint32

	// These serve Search: all of a batch, and some of its fragments with several parts.
	block, some Block

	scratch []uint32
	parts   []uint32
	mems    [2][]msengine.Match // by mate

	arena    arena
	evidence []classify.Evidence
	sketches msengine.Lists[classify.Sketch]
}

// NewSearcher returns a searcher of an index that is one database.
func NewSearcher(database *refindex.Index, options Options) (*Searcher, error) {
	s := &Searcher{options: options, set: shards.Of(database), view: NewView(database)}
	for part := range s.set.Open {
		s.allParts = append(s.allParts, uint32(part))
	}
	var err error
	s.visitor, err = newVisitor(s.view, options)
	return s, err
}

// Search makes all passes over a batch, and loads each part when it is first needed.
// It returns what Gather does.
func (s *Searcher) Search(voter *router.Voter, reads *msengine.Reads, qualities [][]byte, paired bool) ([]classify.Evidence, *msengine.Lists[classify.Sketch], error) {
	b := &s.block
	s.Route(b, voter, reads, qualities, paired)
	if err := s.answerAll(b, Alone); err != nil {
		return nil, nil, err
	}
	for rest := b.shared; len(rest) > 0; {
		rest = s.some.takeShared(rest)
		if err := s.searchShared(&s.some); err != nil {
			return nil, nil, err
		}
		b.merged = append(b.merged, s.some.merged...)
	}
	evidence, sketches := s.Gather(b)
	return evidence, sketches, nil
}

// takeShared fills b with the first requests of some records of shared, and returns the others.
func (b *Block) takeShared(shared []uint32) (rest []uint32) {
	b.reset()
	rest = shared
	for words := 0; len(rest) > 0 && words < sharedWords; {
		var parts, request []uint32
		parts, _, request, rest = cutShared(rest)
		b.requests[Match].sendAll(parts, request)
		words += len(parts) * len(request)
	}
	b.shared = append(b.shared, shared[:len(shared)-len(rest)]...)
	return rest
}

func (s *Searcher) searchShared(b *Block) error {
	if err := s.answerAll(b, Match); err != nil {
		return err
	}
	s.Join(b)
	if err := s.answerAll(b, Credit); err != nil {
		return err
	}
	return s.Merge(b)
}

func (s *Searcher) answerAll(b *Block, round Round) error {
	for _, requests := range b.requests[round].used {
		part := s.set.Open[requests.part]
		if err := part.Load(); err != nil {
			return err
		}
		replies := b.replies[round].of(requests.part)
		replies.words = s.Answer(replies.words, part, round, requests.words)
	}
	return nil
}

// Route empties b, and fills it with the first requests of a batch. An exhaustive
// search needs no voter, and only sketches need qualities.
func (s *Searcher) Route(b *Block, voter *router.Voter, reads *msengine.Reads, qualities [][]byte, paired bool) {
	b.reset()
	b.mates = 1
	if paired {
		b.mates = 2
	}
	batch := dna.BatchOf(reads)
	first := 0
	take := func(parts []uint32, seeded bool) {
		// The router knows nothing of a fragment that is too short to have a seed.
		if !seeded && s.mayMatch(batch, first, b.mates) {
			parts = s.allParts
		}
		s.send(b, parts, batch, qualities, first)
		first += b.mates
	}
	if !s.options.Exhaustive {
		voter.Route(batch, b.mates, take)
		return
	}
	for first < len(batch.Reads) {
		take(nil, false)
	}
}

// mayMatch reports whether a fragment has a run as long as a match that counts.
func (s *Searcher) mayMatch(batch *dna.Batch, first, mates int) bool {
	for read := first; read < first+mates; read++ {
		for _, run := range batch.Runs(read) {
			if run.End-run.Start >= s.visitor.minLength {
				return true
			}
		}
	}
	return false
}

// send routes the fragment that starts at read first.
func (s *Searcher) send(b *Block, parts []uint32, batch *dna.Batch, qualities [][]byte, first int) {
	route := len(b.routes)
	b.routes = append(b.routes, nowhere)
	for _, read := range batch.Reads[first : first+b.mates] {
		b.routes = append(b.routes, uint32(read.Length))
	}
	switch {
	case len(parts) == 1:
		b.routes[route] = parts[0]
		q := b.requests[Alone].of(parts[0])
		q.words = s.appendRequest(q.words, batch, qualities, first, b.mates)
	case len(parts) > 1:
		b.routes[route] = several
		words, start := spool.Begin(b.shared)
		words = appendList(appendList(words, parts), b.routes[route+1:])
		b.shared = spool.End(s.appendRequest(words, batch, qualities, first, b.mates), start)
	}
}

func (q *queues) sendAll(parts, request []uint32) {
	for _, part := range parts {
		to := q.of(part)
		to.words = append(to.words, request...)
	}
}

// appendRequest appends a record of the number of mates, and each one's bases and,
// if they are needed, its qualities. In the round Credit, each one's MEMs follow.
func (s *Searcher) appendRequest(dst []uint32, batch *dna.Batch, qualities [][]byte, first, mates int) []uint32 {
	dst, start := spool.Begin(dst)
	dst = append(dst, uint32(mates))
	for read := first; read < first+mates; read++ {
		dst = batch.AppendWords(dst, read)
		if s.options.Sketches {
			dst = spool.AppendBytes(dst, qualities[read])
		}
	}
	return spool.End(dst, start)
}

// Gather returns the evidence of each fragment of a block and, if the options ask
// for them, the sketch from each of its parts. They point into the block.
func (s *Searcher) Gather(b *Block) ([]classify.Evidence, *msengine.Lists[classify.Sketch]) {
	s.arena.reset()
	s.evidence = s.evidence[:0]
	s.sketches.Reset()
	merged := queue{words: b.merged}
	for route := range slices.Chunk(b.routes, 1+b.mates) {
		s.evidence = append(s.evidence, s.arena.blank(route[1:]))
		e := &s.evidence[len(s.evidence)-1]
		var reply record
		switch destination := route[0]; destination {
		case nowhere:
		case several:
			reply = merged.next()
		default:
			reply = b.replies[Alone].of(destination).next()
		}
		if reply != nil {
			s.arena.readEvidence(e, &reply)
		}
		for len(reply) > 0 {
			s.sketches.Items = append(s.sketches.Items, s.arena.readSketch(&reply))
		}
		s.sketches.EndList()
	}
	return s.evidence, &s.sketches
}
