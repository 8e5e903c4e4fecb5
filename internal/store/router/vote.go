package router

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

// sampleStride says which of a fragment's seeds are looked up first, as its sample: every 8th.
const sampleStride = 8

// A Voter chooses the parts for reads by their seeds. It is not for concurrent use.
type Voter struct {
	finder Finder
	seeder *Seeder

	// ballots has the fragments that are being routed, and keys has all their keys. asked has the keys that are being
	// looked up, and holders the answers.
	ballots     []ballot
	keys, asked []Key
	holders     []Holder

	votes                []int32 // It has the votes of each part, which are all 0 between fragments.
	chosen               []uint32
	splits, chosenSplits []int
}

// A ballot is the state of one fragment. Its keys are Voter.keys[from:to], and those of them that are being looked up
// end at askedEnd in Voter.asked.
type ballot struct {
	from, to, askedEnd int
	// isSettled says that the fragment's sample was enough to route it, and part is then the answer.
	part      uint32
	isSettled bool
}

// NewVoter returns a voter that looks seeds up in r. splits has a number for each part. If one species is split by
// locus over several parts, those parts share a number above 0. For any other part it is 0.
func (r *Router) NewVoter(splits []int) *Voter {
	return &Voter{finder: Finder{Router: r}, seeder: r.NewSeeder(), votes: make([]int32, r.Parts), splits: splits}
}

// Scheme says which K-mers are seeds.
func (v *Voter) Scheme() Scheme { return v.finder.Scheme }

// Route calls take with the parts for each fragment of a batch, in order. A fragment is one read or, if mates is 2, a
// pair. If a fragment has no seed, the router can say nothing about it, and seeded is false.
//
// It first looks up a sample of the fragment's seeds: every 8th, counted from the nearer end. If only one part has any
// of them, and it has at least two and at least an eighth of the sample, that part is the answer.
//
// Otherwise every seed votes for the parts that hold it. The answer is the parts with at least half as many votes as
// the best, rounded down. If one of those holds some loci of a split species, that species' other parts need only one
// vote.
func (v *Voter) Route(batch *dna.Batch, mates int, take func(parts []uint32, seeded bool)) {
	v.seeder.Load(batch)
	for read := 0; read < len(batch.Reads); {
		read = v.load(read, len(batch.Reads), mates)
		v.settleBySamples()
		v.asked = v.asked[:0]
		for i := range v.ballots {
			if b := &v.ballots[i]; !b.isSettled {
				v.asked = append(v.asked, v.keys[b.from:b.to]...)
				b.askedEnd = len(v.asked)
			}
		}
		v.holders = v.finder.AppendHolders(v.holders[:0], v.asked)
		holders := v.holders
		for _, b := range v.ballots {
			if b.isSettled {
				v.chosen = append(v.chosen[:0], b.part)
				take(v.chosen, true)
				continue
			}
			var best int32
			holders, best = v.count(holders, b.askedEnd)
			take(v.choose(best/2), b.to > b.from)
		}
	}
}

// load makes the ballots of the next few fragments, starting at the given read, and puts their samples in asked. It
// returns the first read that it did not take.
func (v *Voter) load(read, end, mates int) int {
	v.ballots, v.keys, v.asked = v.ballots[:0], v.keys[:0], v.asked[:0]
	for read < end && len(v.asked) < 2*probesAtOnce && len(v.ballots) < 2*probesAtOnce {
		from := len(v.keys)
		for range mates {
			v.keys = v.seeder.AppendKeys(v.keys, read)
			read++
		}
		for low, high := from, len(v.keys)-1; low < high; low, high = low+sampleStride, high-sampleStride {
			v.asked = append(v.asked, v.keys[low], v.keys[high])
		}
		v.ballots = append(v.ballots, ballot{from: from, to: len(v.keys), askedEnd: len(v.asked)})
	}
	return read
}

func (v *Voter) settleBySamples() {
	v.holders = v.finder.AppendHolders(v.holders[:0], v.asked)
	holders, askedFrom := v.holders, 0
	for i := range v.ballots {
		b := &v.ballots[i]
		found, others := 0, uint32(0)
		for ; found < len(holders) && int(holders[found].Key) < b.askedEnd; found++ {
			b.part = holders[0].Part
			others |= holders[found].Part ^ b.part
		}
		b.isSettled = others == 0 && found >= 2 && sampleStride*found >= b.askedEnd-askedFrom
		holders = holders[found:]
		askedFrom = b.askedEnd
	}
}

// count takes the votes of the holders whose keys come before end. It returns the
// other holders, and the most votes that a part has.
func (v *Voter) count(holders []Holder, end int) (rest []Holder, best int32) {
	v.chosen = v.chosen[:0]
	for len(holders) > 0 && int(holders[0].Key) < end {
		part := holders[0].Part
		if v.votes[part] == 0 {
			v.chosen = append(v.chosen, part)
		}
		v.votes[part]++
		best = max(best, v.votes[part])
		holders = holders[1:]
	}
	return holders, best
}

// choose returns, in order, the parts with at least least votes, and the other parts of their split species. A part
// without any vote is never chosen. It clears the votes.
func (v *Voter) choose(least int32) []uint32 {
	v.chosenSplits = v.chosenSplits[:0]
	for _, part := range v.chosen {
		if v.splits[part] != 0 && v.votes[part] >= least {
			v.chosenSplits = append(v.chosenSplits, v.splits[part])
		}
	}
	chosen := v.chosen[:0]
	for _, part := range v.chosen {
		if v.votes[part] >= least || slices.Contains(v.chosenSplits, v.splits[part]) {
			chosen = append(chosen, part)
		}
		v.votes[part] = 0
	}
	if len(chosen) > 1 {
		slices.Sort(chosen)
	}
	return chosen
}

// PartsWith returns, in order, the parts that hold at least least of the keys, and at least one. The parts of a split
// species pool their counts, and so are returned all together or not at all. The result is valid until the next call.
func (v *Voter) PartsWith(keys []Key, least int) []uint32 {
	v.holders = v.finder.AppendHolders(v.holders[:0], keys)
	v.count(v.holders, len(keys))
	bySplit := map[int]int32{}
	for _, part := range v.chosen {
		if split := v.splits[part]; split != 0 {
			bySplit[split] += v.votes[part]
		}
	}
	for part := 0; part < len(v.splits) && len(bySplit) > 0; part++ {
		if votes := bySplit[v.splits[part]]; votes > 0 {
			if v.votes[part] == 0 {
				v.chosen = append(v.chosen, uint32(part))
			}
			v.votes[part] = votes
		}
	}
	return v.choose(int32(least))
}

// Candidates returns, in order, the parts that may hold the whole of a read, which must be the only one in the batch.
// No part that does hold it is left out. seeded is false if the read has no seed.
func (v *Voter) Candidates(batch *dna.Batch) (parts []uint32, seeded bool) {
	v.seeder.Load(batch)
	v.keys = v.seeder.AppendKeys(v.keys[:0], 0)
	// The first few seeds rule out nearly every part that all of them would.
	keys := v.keys[:min(len(v.keys), probesAtOnce)]
	return v.PartsWith(keys, len(keys)), len(keys) > 0
}
