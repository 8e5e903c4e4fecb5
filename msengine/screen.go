package msengine

import (
	"cmp"
	"math/bits"
	"slices"
)

// A Holder is a genome, and how many of a read's K-mers it has.
type Holder struct {
	Genome uint32
	Kmers  int
}

// Screen returns, for each read, the genomes that have at least a share of its K-mers, with the most first.
// It also returns how many K-mers each read has. One that repeats counts each time, and one with an ambiguous base never.
func (e *Engine) Screen(reads *Reads, k int, share float64) (holders Lists[Holder], kmers []int) {
	e.open.MustBeOpen()
	mems := make([]*Lists[Match], len(e.parts))
	for i := range e.parts {
		mems[i] = e.parts[i].MEMs(reads, k)
	}
	var found stretches
	// A genome that is in several parts may have a K-mer in more than one. So it gets a bit for each.
	bitmaps := map[uint32][]uint64{}
	for read := range reads.Len() {
		all, first := 0, len(holders.Items)
		for _, run := range reads.Runs(read) {
			all += max(run.End-run.Start-k+1, 0)
		}
		isEnough := func(count int) bool { return count > 0 && float64(count)/float64(all) >= share }
		for i, open := range e.open {
			part := &e.parts[i]
			switch found.find(part, reads, read, mems[i].At(read), k); {
			case len(found.sets) == 0:
			case open.Split != 0 || len(open.Spanning) > 0:
				found.mark(part, bitmaps, reads.Length(read))
			default:
				part.Tally(found.sets, found.lengths)
				for count, leaders := part.Leaders(); isEnough(count); count, leaders = part.Leaders() {
					found.genomes = part.AppendGenomes(found.genomes[:0], leaders)
					for _, genome := range found.genomes {
						holders.Items = append(holders.Items, Holder{genome, count})
					}
				}
			}
		}
		for genome, bitmap := range bitmaps {
			count := 0
			for _, word := range bitmap {
				count += bits.OnesCount64(word)
			}
			if isEnough(count) {
				holders.Items = append(holders.Items, Holder{genome, count})
			}
		}
		clear(bitmaps)
		slices.SortFunc(holders.Items[first:], func(a, b Holder) int { return cmp.Or(b.Kmers-a.Kmers, cmp.Compare(a.Genome, b.Genome)) })
		holders.EndList()
		kmers = append(kmers, all)
	}
	return holders, kmers
}

// stretches are runs of consecutive K-mers of a read that the same genomes of a part hold.
type stretches struct {
	sets            []GenomeSet
	starts, lengths []int32
	genomes         []uint32
	// computed keeps the sets of K-mers that cross a joint, since each call of Holders drops the part's own.
	computed computedSets
}

// keep returns a set that stays valid until find ends, and then as one of the part's.
func (s *stretches) keep(p *Part, set GenomeSet) GenomeSet {
	if set.id > firstComputed {
		return set
	}
	kept, bitmap := s.computed.add()
	copy(bitmap, p.computed.bitmapOf(set))
	return kept
}

// find looks up each K-mer that lies in a MEM.
func (s *stretches) find(p *Part, reads *Reads, read int, mems []Match, k int) {
	const kmersAtOnce = 4096
	s.sets, s.starts, s.lengths = s.sets[:0], s.starts[:0], s.lengths[:0]
	s.computed = computedSets{s.computed.words[:0], p.computed.width}
	defer func() { p.computed, s.computed = s.computed, p.computed }()
	q, next := &p.kmerQuery, 0
	for _, mem := range mems {
		for next = max(next, mem.Start); next+k <= mem.End; {
			count := min(mem.End-k+1-next, kmersAtOnce)
			q.reads.Reset()
			q.spans.Reset()
			q.reads.AddCopy(reads.Duplex().Bases, reads.Reads[read].Start+next, count+k-1)
			for start := range count {
				q.spans.Items = append(q.spans.Items, Match{Start: start, End: start + k})
			}
			q.spans.EndList()
			q.held = p.Holders(q.held[:0], &q.reads, &q.spans)
			for _, held := range q.held {
				held.All = s.keep(p, held.All)
				if last := len(s.sets) - 1; last >= 0 && s.sets[last] == held.All && int(s.starts[last]+s.lengths[last]) == next {
					s.lengths[last]++
				} else {
					s.sets, s.starts, s.lengths = append(s.sets, held.All), append(s.starts, int32(next)), append(s.lengths, 1)
				}
				next++
			}
		}
	}
}

// mark sets their bits in the bitmap of each genome that holds them.
func (s *stretches) mark(p *Part, bitmaps map[uint32][]uint64, length int) {
	for i, set := range s.sets {
		s.genomes = p.AppendGenomes(s.genomes[:0], set)
		for _, genome := range s.genomes {
			bitmap := bitmaps[genome]
			if bitmap == nil {
				bitmap = make([]uint64, length/64+1)
				bitmaps[genome] = bitmap
			}
			for at, end := s.starts[i], s.starts[i]+s.lengths[i]; at < end; at = at&^63 + 64 {
				bitmap[at/64] |= ^uint64(0) >> (64 - min(end-at, 64)) << (at % 64)
			}
		}
	}
}
