package msengine

import (
	"slices"

	"github.com/dawgma/dawgma/internal/store/dictionary"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/store/succinct"
)

// Holders are the genomes of a part that hold some bases of a read.
type Holders struct {
	All GenomeSet
	// The bases up to FirstEnd lie in one unitig. So all their K-mers, and all longer strings
	// of them, are in the same genomes, which are First. FirstEnd may be 0.
	First    GenomeSet
	FirstEnd int32

	diagonal dictionary.Diagonal
}

// Within returns the bases [start, end) of a read as a span for Part.Holders. They must lie inside
// the span that h belongs to, whose place in the text then saves much of the search.
func (h *Holders) Within(start, end int) Match {
	return Match{Start: start, End: end, found: knownToOccur * int32(succinct.Bit(h.All != GenomeSet{})), diagonal: h.diagonal}
}

// Holders appends the holders of each span, and the spans are listed by read. A span must be longer
// than matches by chance are, and no shorter than a pruned part's MinMatch.
//
// A span that is from the last call of MEMs is not searched again.
func (p *Part) Holders(dst []Holders, reads *Reads, spans *Lists[Match]) []Holders {
	p.load(reads)
	p.keepsHolders = true
	dst = slices.Grow(dst, len(spans.Items))
	held := dst[len(dst):][:len(spans.Items)]
	p.descents, p.asked, p.headed = p.descents[:0], p.asked[:0], p.headed[:0]
	i, k := 0, p.g.Dictionary.K
	for read, end := range spans.Ends {
		for origin := int32(reads.Reads[read].Start); i < end; i++ {
			span := &spans.Items[i]
			if span.found <= 0 {
				// FirstEnd keeps the read's origin until the search is done.
				held[i].FirstEnd = origin
				if span.diagonal == 0 || span.End-span.Start != k || k > dna.WindowBases {
					p.addDescent(held, spans.Items, int32(i))
					continue
				}
				if p.guesses = append(p.guesses, span.diagonal.Guess(p.text, int(origin)+span.Start, k, int32(i))); len(p.guesses) == dictionary.StageSize {
					p.takeGuesses(held, spans.Items)
				}
				continue
			}
			f := &p.found[span.found-1]
			held[i] = holdersIn(f.first, origin)
			if f.holders != (GenomeSet{}) {
				held[i].All = f.holders
			} else if f.first.end < f.end {
				p.headed = append(p.headed, int32(i))
			}
		}
	}
	p.takeGuesses(held, spans.Items)
	p.readColours(held, spans.Items)
	p.descendAll(p.descents)
	p.takeDescents(held)
	p.rememberMissed(held)
	return dst[:len(dst)+len(held)]
}

// addDescent has span i searched.
func (p *Part) addDescent(held []Holders, spans []Match, i int32) {
	origin, span := held[i].FirstEnd, &spans[i]
	p.descents = append(p.descents, descent{})
	d := &p.descents[len(p.descents)-1]
	d.from, d.limit, d.trusted, d.wantsHolders = origin+int32(span.Start), origin+int32(span.End), span.found == knownToOccur, true
	p.asked = append(p.asked, i)
}

// holdersIn returns the holders of a span that ends in its first unitig.
func holdersIn(first firstUnitig, origin int32) Holders {
	set := storedSet(first.colour)
	return Holders{All: set, First: set, FirstEnd: max(first.end-origin, 0), diagonal: first.diagonal}
}

// readColours finds All for the MEMs that go past their first unitig, in the headers of their nodes.
func (p *Part) readColours(held []Holders, spans []Match) {
	for some := range slices.Chunk(p.headed, mem.PrefetchBatchSize/2) {
		for _, i := range some {
			p.g.PrefetchColour(&p.prefetches, p.found[spans[i].found-1].locus.Node)
		}
		p.prefetches.Flush()
		for _, i := range some {
			held[i].All = storedSet(int32(p.g.Colour(p.found[spans[i].found-1].locus.Node)))
		}
	}
}

// takeDescents gives the spans that were searched their holders.
func (p *Part) takeDescents(held []Holders) {
	for first := 0; first < len(p.descents); first += mem.PrefetchBatchSize / 2 {
		some := p.descents[first:min(first+mem.PrefetchBatchSize/2, len(p.descents))]
		for i := range some {
			if d := &some[i]; d.end == d.limit && d.first.end < d.end {
				p.g.PrefetchTarget(&p.prefetches, d.word)
			}
		}
		p.prefetches.Flush()
		for i := range some {
			d, h := &some[i], &held[p.asked[first+i]]
			*h = holdersIn(d.first, h.FirstEnd)
			if d.end < d.limit || d.holders != (GenomeSet{}) {
				h.All = d.holders
			} else if d.first.end < d.end {
				h.All = storedSet(int32(p.g.TargetColour(d.word)))
			}
		}
	}
}
