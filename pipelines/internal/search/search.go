// Package search finds the evidence of reads in the parts of an index. An index file is one
// part, a database has some, and each shard of a set is one or more.
//
// A fragment, which is a read or a pair, goes through these steps:
//
//  1. Route asks the parts that it is to be searched in. A database's router chooses them, and
//     without one they are all.
//  2. Each of those parts finds its MEMs.
//  3. Join keeps the MEMs that no other part's contain, and asks again the parts that had any.
//     Where a species is split by locus, it first stitches the matches across the borders.
//  4. Each of those scores its genomes along the joined MEMs.
//  5. Gather merges their evidence, on which the caller decides.
//
// A fragment with only one part, as most have, is matched and scored in one visit, and skips
// the join. The result is what one index of the parts that were asked would give.
//
// Between the steps, work waits in a Queue. Memory answers when it is asked for an answer, so a
// worker takes its batch through all steps at once. With a Spool, each step covers the whole
// input before the next starts, so that only the router or one part is mapped at a time. Files
// holds the answers that the jobs of a shard set have written.
package search

import (
	"io"
	"slices"

	"github.com/dawgma/dawgma/classify"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/msengine"
)

// A Round is what a part is asked for.
type Round int

// These are the rounds.
const (
	Alone Round = iota // The fragments have no other part, and get their evidence.
	Match              // They get their MEMs.
	Score              // They come with the MEMs of all their parts, and get their evidence.

	rounds = iota
)

// allParts stands for the number of every part, in Queue.Put.
const allParts = -1

// A Block is some fragments. Gather needs only their number and the lengths of their reads.
type Block struct {
	Fragments int
	Mates     int // It is the number of reads in each fragment.
	Reads     *msengine.Reads
	Qualities [][]byte // It is empty unless the sample's model needs them.
	// Joined has the matches of each read in all its parts, once Join has found them.
	classify.Joined
}

// Answers are what one part has found in a round, for some fragments of a block. A fragment
// without a match may be left out.
type Answers struct {
	Part      int
	Fragments []int32
	MEMs      *msengine.Lists[msengine.Match]  // These are by read of those fragments, in the round Match.
	Extents   *msengine.Lists[msengine.Extent] // So are these, unless the part has no borders.
	Evidence  []classify.Evidence              // These are by fragment, in the other rounds.
}

// A Queue holds the work of one block between the steps.
type Queue interface {
	// Put asks a part for a round on some fragments, which are in order. The caller leaves
	// that slice alone until the block is done.
	Put(part int, round Round, fragments []int32)
	// Take gives further answers of a round, which are valid until the next call, or io.EOF.
	Take(round Round, b *Block, a *Answers) error
}

// A Searcher takes blocks through the steps. It holds the buffers of one goroutine.
type Searcher struct {
	classifier *classify.Classifier
	parts      index.Parts
	part       msengine.Part

	routes     [rounds]byPart
	everywhere []int32 // These fragments go to all parts.
	places     []int32 // These are of the fragments in some requests, within their blocks.
	all        []int32 // It counts from 0.
	pending    []readMatch
	decoded    Answers // It has the memory of those that come from a file.
	mems       msengine.Lists[msengine.Match]

	extents   msengine.Lists[msengine.Extent]
	stitching stitching

	answers  Answers
	evidence []classify.Evidence
	mates    []classify.Mate

	// some holds the fragments that a part is being asked for, unless they are a whole block.
	some      Block
	someReads msengine.Reads
}

// NewSearcher returns a searcher of some parts, which it loads as they are needed.
func NewSearcher(parts index.Parts, classifier *classify.Classifier, plan MemoryPlan) *Searcher {
	return &Searcher{classifier: classifier, parts: parts, part: msengine.Part{MayExpand: plan.MayExpand}}
}

// AskAll asks every part for a round on every fragment, as the job of a shard does.
func (s *Searcher) AskAll(b *Block, q Queue, round Round) {
	q.Put(allParts, round, s.upTo(b.Fragments))
}

// upTo returns the numbers from 0 to below n.
func (s *Searcher) upTo(n int) []int32 {
	for len(s.all) < n {
		s.all = append(s.all, int32(len(s.all)))
	}
	return s.all[:n]
}

// answer searches all the fragments of a block in a loaded part.
func (s *Searcher) answer(part *index.Part, round Round, b *Block, a *Answers) {
	s.part.TurnTo(part)
	a.Part = part.Number
	switch round {
	case Alone:
		a.Evidence = s.classifier.Score(&s.part, b.Reads, b.Qualities, b.Mates, nil)
	case Match:
		// A match that is too short to be a hit may still hold a probe of another part's hit.
		a.MEMs = s.part.MEMs(b.Reads, s.classifier.Rule.ProbeLength)
		a.Extents = s.part.Extents(b.Reads)
	case Score:
		a.Evidence = s.classifier.Score(&s.part, b.Reads, b.Qualities, b.Mates, &b.Joined)
	}
}

// beginSome empties s.some.
func (s *Searcher) beginSome(mates, minQuality int) *Block {
	s.someReads.Reset()
	s.someReads.MinQuality = minQuality
	s.some.Fragments, s.some.Mates, s.some.Reads, s.some.Qualities = 0, mates, &s.someReads, s.some.Qualities[:0]
	s.some.Reset()
	return &s.some
}

// Gather returns the evidence of each fragment of a block, from all the parts that were asked.
func (s *Searcher) Gather(b *Block, q Queue) ([]classify.Evidence, error) {
	s.classifier.Begin()
	s.evidence = s.evidence[:0]
	for _, round := range []Round{Score, Alone} {
		for a := &s.answers; ; {
			if err := q.Take(round, b, a); err == io.EOF {
				break
			} else if err != nil {
				return nil, err
			}
			if round == Alone && len(a.Fragments) == b.Fragments {
				return a.Evidence, nil
			}
			if err := s.merge(b, a); err != nil {
				return nil, err
			}
		}
	}
	s.fillBlanks(b)
	return s.evidence, nil
}

func (s *Searcher) makeRoom(b *Block) {
	if len(s.evidence) == 0 {
		s.evidence = slices.Grow(s.evidence, b.Fragments)[:b.Fragments]
		clear(s.evidence)
	}
}

func (s *Searcher) merge(b *Block, a *Answers) error {
	s.makeRoom(b)
	for i, fragment := range a.Fragments {
		if e := &s.evidence[fragment]; e.Mates == nil {
			*e = a.Evidence[i]
		} else if err := s.classifier.Merge(e, &a.Evidence[i]); err != nil {
			return err
		}
	}
	return nil
}

// fillBlanks gives their mates to the fragments for which no part has answered.
func (s *Searcher) fillBlanks(b *Block) {
	s.makeRoom(b)
	s.mates = s.mates[:0]
	for i := range s.evidence {
		if s.evidence[i].Mates != nil {
			continue
		}
		for m := range b.Mates {
			s.mates = append(s.mates, classify.Mate{Length: b.Reads.Length(i*b.Mates + m)})
		}
		s.evidence[i].Mates = slices.Clip(s.mates[len(s.mates)-b.Mates:])
	}
}
