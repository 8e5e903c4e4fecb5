// Package routed finds the evidence of reads in the parts of a database that its
// router names. The result is what one index of those parts would give.
//
// A fragment, which is a read or a pair, goes through these passes:
//
//  1. Route makes a request of each part that it is to be searched in.
//  2. Answer searches a part. A fragment that has only one, as most do, gets
//     its evidence at once, and one that has several gets its matches.
//  3. Join finds the MEMs of all those parts, and asks again those that had any.
//  4. Answer credits a part's genomes along those MEMs.
//  5. Merge makes one evidence of those replies. A genome that spans parts may match
//     the two ends of a stretch in different ones, so its parts give each end's reach,
//     and its score is made here.
//  6. Gather gives each fragment's evidence, in input order.
//
// Between passes everything is records in queues, in input order, so a reply needs
// no name. Searcher.Search makes all passes over one batch, in memory. With a Spool,
// each pass covers the whole input before the next starts, so that only the router
// or one part is mapped at a time.
//
// A fragment may have thousands of parts. So those of several go through passes 2 to 5
// in blocks of their own, which are bounded by the requests and not by the fragments.
package routed

import (
	"math"

	"github.com/dawgma/dawgma/internal/fileio/spool"
)

// A Round is a kind of request, and of its reply.
type Round int

// The first visit to a part answers Alone and Match, and the second Credit.
const (
	Alone  Round = iota // The fragment has no other part, and gets evidence.
	Match               // It gets its matches.
	Credit              // It comes with the MEMs of all its parts, and gets evidence.

	rounds = iota
)

// A fragment's destination is its only part, or one of these.
const (
	nowhere = math.MaxUint32 - iota
	several
)

// A Block holds the queues of some consecutive fragments. The zero value is empty.
type Block struct {
	mates int
	// routes has, for each fragment, its destination and the length of each mate.
	routes []uint32
	// These have a record for each fragment of several parts. In shared it is those parts,
	// the lengths and the request. In credited it is the parts of the second round, and the
	// lengths. In merged it is the evidence, and a sketch from each of those parts.
	shared, credited, merged []uint32

	requests, replies [rounds]queues
}

// sharedWords bounds the copies of requests in a block of fragments with several parts.
const sharedWords = 128 << 10

// cutShared returns the parts and the request of the first record of shared, and the rest.
func cutShared(shared []uint32) (parts, lengths, request, rest []uint32) {
	var fragment record
	fragment, rest = spool.Cut(shared)
	parts = fragment.list()
	lengths = fragment.list()
	return parts, lengths, fragment, rest
}

func (b *Block) reset() {
	b.routes = b.routes[:0]
	b.shared = b.shared[:0]
	b.credited = b.credited[:0]
	b.merged = b.merged[:0]
	for round := range rounds {
		b.requests[round].reset()
		b.replies[round].reset()
	}
}

// queues has one for each part, but spends time and memory only on those in use.
type queues struct {
	used   []queue
	places []int32 // It has, by part, one more than its place in used, or 0.
}

type queue struct {
	part  uint32
	words []uint32
	taken int // So many words have been read.
}

// of returns the queue of a part. It is valid until that of another is asked for.
func (q *queues) of(part uint32) *queue {
	if int(part) >= len(q.places) || q.places[part] == 0 {
		q.open(part)
	}
	return &q.used[q.places[part]-1]
}

func (q *queues) open(part uint32) {
	if missing := int(part) + 1 - len(q.places); missing > 0 {
		q.places = append(q.places, make([]int32, missing)...)
	}
	place := len(q.used)
	if place == cap(q.used) {
		q.used = append(q.used, queue{})
	}
	q.used = q.used[:place+1]
	q.used[place] = queue{part: part, words: q.used[place].words[:0]}
	q.places[part] = int32(place + 1)
}

// reset empties the queues. Each may have been the longest in its turn, so their
// memory is let go once it is many times what a block needs.
func (q *queues) reset() {
	const spareWords, spareTimes = 64 << 10, 8
	needed, held := 0, 0
	for _, used := range q.used {
		q.places[used.part] = 0
		needed += len(used.words)
	}
	for _, kept := range q.used[:cap(q.used)] {
		held += cap(kept.words)
	}
	q.used = q.used[:0]
	if held > spareTimes*needed+spareWords {
		q.used = nil
	}
}

// next returns the content of the queue's next record.
func (q *queue) next() record {
	start := q.taken + 1
	q.taken = start + int(q.words[start-1])
	return q.words[start:q.taken]
}
