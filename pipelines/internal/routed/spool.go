package routed

import (
	"cmp"
	"io"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/spool"
)

const (
	// spoolMemory is what a Spool holds before it writes.
	spoolMemory = 16 << 20
	// spoolMemoryPerPart is what it reads ahead in the replies of each part.
	spoolMemoryPerPart = rounds * partBuffer

	partBuffer = 8 << 10
	// mainBuffer is for the queues that are read one at a time.
	mainBuffer = 256 << 10
	// blockWords is about how much a pass takes at once: some thousands of short reads.
	blockWords = 32 << 10
)

// A Spool keeps the queues of all blocks of a run in a temporary file. The methods
// of one pass put blocks in the order in which they were taken, and Flush must come
// between passes. One goroutine may put while another takes.
type Spool struct {
	*spool.File
	// order has two records for each block of input: the caller's, and its routes.
	order, shared, credited, merged stream
	requests, replies               [rounds][]stream // by part

	some Block // It holds the fragments of several parts that are being put.
}

// A stream is a queue of the file, and how far it has been read.
type stream struct {
	spool.Queue
	reader *spool.Reader
}

// NewSpool starts a spool in a private folder under tempDir.
func NewSpool(tempDir string, parts int) (*Spool, error) {
	file, err := spool.Create(tempDir, spoolMemory)
	s := &Spool{File: file}
	for round := range rounds {
		s.requests[round] = make([]stream, parts)
		s.replies[round] = make([]stream, parts)
	}
	return s, err
}

func (s *Spool) next(dst []uint32, from *stream, buffer int) ([]uint32, error) {
	if from.reader == nil {
		from.reader = s.NewReader(&from.Queue, buffer)
	}
	return from.reader.Next(dst)
}

// fill appends records up to about blockWords, or returns io.EOF if there are none.
func (s *Spool) fill(dst []uint32, from *stream) (_ []uint32, err error) {
	for err == nil && len(dst) < blockWords {
		dst, err = s.next(dst, from, mainBuffer)
	}
	if err == io.EOF && len(dst) > 0 {
		return dst, nil
	}
	if err == io.EOF {
		*from = stream{}
	}
	return dst, err
}

func (s *Spool) putRequests(b *Block, round Round) error {
	for _, q := range b.requests[round].used {
		if err := s.Append(&s.requests[round][q.part].Queue, q.words); err != nil {
			return err
		}
	}
	return nil
}

// takeReplies moves the next reply of each of the parts to a block, and counts their words.
func (s *Spool) takeReplies(b *Block, round Round, parts []uint32) (words int, err error) {
	for i := 0; i < len(parts) && err == nil; i++ {
		q := b.replies[round].of(parts[i])
		words -= len(q.words)
		q.words, err = s.next(q.words, &s.replies[round][parts[i]], partBuffer)
		words += len(q.words)
	}
	return words, err
}

// PutRouted stores a block after Route, with a record of the caller's.
func (s *Spool) PutRouted(b *Block, own []uint32) error {
	for _, words := range [][]uint32{own, {uint32(1 + len(b.routes)), uint32(b.mates)}, b.routes} {
		if err := s.Append(&s.order.Queue, words); err != nil {
			return err
		}
	}
	for rest := b.shared; len(rest) > 0; {
		rest = s.some.takeShared(rest)
		if err := cmp.Or(s.Append(&s.shared.Queue, s.some.shared), s.putRequests(&s.some, Match)); err != nil {
			return err
		}
	}
	return s.putRequests(b, Alone)
}

// HasRequests reports whether any of the rounds needs a visit to a part.
func (s *Spool) HasRequests(part int, rounds ...Round) bool {
	return slices.ContainsFunc(rounds, func(round Round) bool { return !s.requests[round][part].IsEmpty() })
}

// TakeRequests returns the next requests for Answer, in the memory of dst, or io.EOF.
func (s *Spool) TakeRequests(dst []uint32, part int, round Round) ([]uint32, error) {
	return s.fill(dst[:0], &s.requests[round][part])
}

// PutReplies stores what Answer gave.
func (s *Spool) PutReplies(replies []uint32, part int, round Round) error {
	return s.Append(&s.replies[round][part].Queue, replies)
}

// takeWithReplies moves to records some of a stream whose records start with their
// parts, and to b those parts' replies. It returns io.EOF if there are none.
func (s *Spool) takeWithReplies(b *Block, records *[]uint32, from *stream, round Round) (err error) {
	b.reset()
	for words := 0; err == nil && words < sharedWords; {
		start := len(*records)
		*records, err = s.next(*records, from, mainBuffer)
		if err == io.EOF && start > 0 {
			return nil
		} else if err != nil {
			return err
		}
		parts, _, request, _ := cutShared((*records)[start:])
		var taken int
		taken, err = s.takeReplies(b, round, parts)
		words += len(*records) - start + len(parts)*len(request) + taken
	}
	return err
}

// TakeMatches fills a block for Join, or returns io.EOF.
func (s *Spool) TakeMatches(b *Block) error { return s.takeWithReplies(b, &b.shared, &s.shared, Match) }

// PutJoined stores a block after Join.
func (s *Spool) PutJoined(b *Block) error {
	return cmp.Or(s.Append(&s.credited.Queue, b.credited), s.putRequests(b, Credit))
}

// TakeCredits fills a block for Merge, or returns io.EOF.
func (s *Spool) TakeCredits(b *Block) error {
	return s.takeWithReplies(b, &b.credited, &s.credited, Credit)
}

// PutMerged stores a block after Merge.
func (s *Spool) PutMerged(b *Block) error { return s.Append(&s.merged.Queue, b.merged) }

// TakeAnswered fills for Gather the next block that PutRouted stored, and returns the
// caller's record in the memory of own.
func (s *Spool) TakeAnswered(b *Block, own []uint32) (_ []uint32, err error) {
	b.reset()
	own, err = s.next(own[:0], &s.order, mainBuffer)
	if err == nil {
		b.routes, err = s.next(b.routes, &s.order, mainBuffer)
	}
	if err != nil {
		return own, err
	}
	b.mates = int(b.routes[1])
	b.routes = slices.Delete(b.routes, 0, 2)
	for route := 0; route < len(b.routes) && err == nil; route += 1 + b.mates {
		switch b.routes[route] {
		case nowhere:
		case several:
			b.merged, err = s.next(b.merged, &s.merged, mainBuffer)
		default:
			_, err = s.takeReplies(b, Alone, b.routes[route:route+1])
		}
	}
	return own, err
}
