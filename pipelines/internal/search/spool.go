package search

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/record"
	"github.com/dawgma/dawgma/internal/fileio/spool"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/pipelines/internal/pool"
)

const (
	// spoolMemory is what a Spool holds before it writes.
	spoolMemory = 16 << 20
	// spoolMemoryPerPart is what it reads ahead in the answers of each part.
	spoolMemoryPerPart = 3 * readAhead

	readAhead = 8 << 10
)

// A Spool keeps the work of a whole run in a temporary file. PutRouted stores each batch, Search
// then visits the parts in turn, and TakeBlock gives the blocks back with their answers.
type Spool struct {
	file *spool.File
	// blocks has a message for each block, and shared a request with its fragments of several
	// parts, for Join. everywhere has the requests that all parts answer.
	blocks, shared, everywhere stream
	parts                      []partStreams

	count     int // It is that of the blocks so far.
	message   []byte
	fragments []int32
}

type partStreams struct {
	requests, answers [rounds]stream
	toEverywhere      stream // It has the part's answers to Spool.everywhere.
}

// A stream is messages in order of block. Each is its block's number, its length and its bytes.
type stream struct {
	spool.Queue
	reader *bufio.Reader // It is nil until the stream is first read, and after its end.
	block  int           // It is the number of the next message, or math.MaxInt after the end.
}

// NewSpool starts a spool in a private folder under tempDir.
func NewSpool(tempDir string, parts int) (*Spool, error) {
	file, err := spool.Create(tempDir, spoolMemory)
	return &Spool{file: file, parts: make([]partStreams, parts)}, err
}

// Close gives back the file's space.
func (s *Spool) Close() { s.file.Close() }

// put appends a message to a stream, unless it is empty.
func (s *Spool) put(to *stream, block int, message []byte) error {
	if len(message) == 0 {
		return nil
	}
	var head [2 * binary.MaxVarintLen64]byte
	return cmp.Or(s.file.Append(&to.Queue, record.Append(head[:0], block, len(message))), s.file.Append(&to.Queue, message))
}

// peek returns the block of a stream's next message, or math.MaxInt if there is none.
func (s *Spool) peek(from *stream) (block int, err error) {
	if from.reader == nil && from.block == 0 {
		from.reader = bufio.NewReaderSize(s.file.NewReader(&from.Queue), readAhead)
		err = from.advance()
	}
	return from.block, err
}

func (from *stream) advance() error {
	block, err := binary.ReadUvarint(from.reader)
	if from.block = int(block); err == io.EOF {
		from.reader, from.block = nil, math.MaxInt
		return nil
	}
	return err
}

// take moves a stream's next message to dst, or returns io.EOF if there is none.
func (s *Spool) take(dst *messages, from *stream, part int, round Round) error {
	block, err := s.peek(from)
	if err != nil || block == math.MaxInt {
		return cmp.Or(err, io.EOF)
	}
	size, err := binary.ReadUvarint(from.reader)
	if err == nil {
		start := len(dst.Items)
		dst.Items = slices.Grow(dst.Items, int(size))[:start+int(size)]
		_, err = io.ReadFull(from.reader, dst.Items[start:])
	}
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	dst.end(label{block, part, round})
	return cmp.Or(err, from.advance())
}

// takeWithAnswers fills a parcel with the next message of a stream, and all answers of some
// rounds for its block. It returns io.EOF if there is none.
func (s *Spool) takeWithAnswers(p *Parcel, from *stream, rounds ...Round) error {
	p.taken.reset()
	if err := s.take(&p.taken, from, 0, 0); err != nil {
		return err
	}
	takeIfDue := func(answers *stream, part int, round Round) error {
		if block, err := s.peek(answers); err != nil || block != p.taken.labels[0].block {
			return err
		}
		return s.take(&p.taken, answers, part, round)
	}
	for _, round := range rounds {
		for part := range s.parts {
			err := takeIfDue(&s.parts[part].answers[round], part, round)
			if round == Match {
				err = cmp.Or(err, takeIfDue(&s.parts[part].toEverywhere, part, round))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// putRequests stores a parcel's requests for the fragments [from, to), which are one block.
func (s *Spool) putRequests(p *Parcel, block int, from, to int32) error {
	for round, requests := range p.requests {
		for _, r := range requests {
			into := &s.everywhere
			if r.part != allParts {
				into = &s.parts[r.part].requests[round]
			}
			s.message = p.appendRequest(s.message[:0], r.fragments, from, to)
			if err := s.put(into, block, s.message); err != nil {
				return err
			}
		}
	}
	return nil
}

// PutRouted stores a sealed parcel, and returns how many blocks it has.
func (s *Spool) PutRouted(p *Parcel) (blocks int, err error) {
	s.fragments = s.fragments[:0]
	for fragment, parts := range p.parts {
		if parts > 1 {
			s.fragments = append(s.fragments, int32(fragment))
		}
	}
	from := int32(0)
	for i, to := range p.blockEnds {
		s.message = p.appendRequest(s.message[:0], s.fragments, from, to)
		if err := cmp.Or(s.put(&s.shared, s.count, s.message), s.put(&s.blocks, s.count, p.blocks.At(i)), s.putRequests(p, s.count, from, to)); err != nil {
			return 0, err
		}
		s.count++
		from = to
	}
	return len(p.blockEnds), nil
}

// TakeBlock fills a parcel with the next block and its evidence, once Search is done.
func (s *Spool) TakeBlock(p *Parcel) error { return s.takeWithAnswers(p, &s.blocks, Score, Alone) }

// A Visit says how a spool's requests are answered.
type Visit struct {
	// Searchers has one for each thread. All have the spool's parts, which need not be loaded.
	Searchers  []*Searcher
	MinQuality int
	// Step is told how far each of the two visits has got.
	Step func(name string, done, total int)
}

// Search answers all that has been routed. It maps each part once for its matches, joins those,
// and maps it again if it has fragments of several parts to score.
func (s *Spool) Search(ctx context.Context, v Visit) error {
	join := pool.Stages[Parcel]{
		Read:  func(p *Parcel) error { return s.takeWithAnswers(p, &s.shared, Match) },
		Write: func(p *Parcel) error { return s.putRequests(p, p.taken.labels[0].block, 0, int32(len(p.parts))) },
	}
	for _, searcher := range v.Searchers {
		join.Workers = append(join.Workers, searcher.join)
	}
	for _, step := range []func() error{
		func() error { return s.visit(ctx, v, "searching parts", Alone, Match) },
		func() error { return pool.Run(ctx, join, func() {}) },
		func() error { return s.visit(ctx, v, "scoring reads of several parts", Score) },
	} {
		if err := s.file.Flush(); err != nil {
			return err
		}
		if err := step(); err != nil {
			return err
		}
	}
	return s.file.Flush()
}

// An errand is the requests of one round for a part, and the stream for its answers.
type errand struct {
	requests, answers *stream
	round             Round
}

// visit maps in turn each part that has requests of the given rounds, and answers them.
func (s *Spool) visit(ctx context.Context, v Visit, step string, rounds ...Round) error {
	for number, part := range v.Searchers[0].parts {
		v.Step(step, number, len(s.parts))
		var errands []errand
		for _, round := range rounds {
			errands = append(errands, errand{&s.parts[number].requests[round], &s.parts[number].answers[round], round})
			if round == Match {
				errands = append(errands, errand{&stream{Queue: s.everywhere.Queue}, &s.parts[number].toEverywhere, round})
			}
		}
		if errands = slices.DeleteFunc(errands, func(e errand) bool { return e.requests.IsEmpty() }); len(errands) == 0 {
			continue
		}
		err := part.Visit(func(loaded *index.Part) (err error) {
			for i := 0; i < len(errands) && err == nil; i++ {
				err = s.answer(ctx, v, loaded, errands[i])
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Spool) answer(ctx context.Context, v Visit, part *index.Part, e errand) error {
	type exchange struct{ requests, answers messages }
	stages := pool.Stages[exchange]{
		Read: func(x *exchange) (err error) {
			// This is some thousands of short reads.
			const exchangeBytes = 128 << 10
			for x.requests.reset(); err == nil && len(x.requests.Items) < exchangeBytes; {
				err = s.take(&x.requests, e.requests, part.Number, e.round)
			}
			if err == io.EOF && len(x.requests.labels) > 0 {
				return nil
			}
			return err
		},
		Write: func(x *exchange) (err error) {
			for i := 0; i < len(x.answers.labels) && err == nil; i++ {
				err = s.put(e.answers, x.answers.labels[i].block, x.answers.At(i))
			}
			return err
		},
	}
	for _, searcher := range v.Searchers {
		stages.Workers = append(stages.Workers, func(x *exchange) error {
			x.answers.reset()
			searcher.answerRequests(&x.answers, &x.requests, part, e.round, v.MinQuality)
			return nil
		})
	}
	return pool.Run(ctx, stages, func() {})
}
