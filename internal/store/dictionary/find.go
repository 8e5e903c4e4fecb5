package dictionary

import (
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// An OrientedUnitig is a unitig's number << 1, plus 1 for its reverse complement.
type OrientedUnitig uint32

// Opposite returns the same unitig, read in the other direction.
func (l OrientedUnitig) Opposite() OrientedUnitig { return l ^ 1 }

// A Hit is where a K-mer of a query is in the spectrum.
type Hit struct {
	Position int
	Unitig   int32
	Reverse  bool // The text has its reverse complement.
}

// OrientedUnitig returns the oriented unitig that holds the K-mer.
func (h Hit) OrientedUnitig() OrientedUnitig {
	if h.Reverse {
		return OrientedUnitig(h.Unitig)<<1 | 1
	}
	return OrientedUnitig(h.Unitig) << 1
}

// IsFirst reports whether a K-mer is the first of its oriented unitig.
func (d *Dictionary) IsFirst(h Hit) bool {
	u := d.Unitig(int(h.Unitig))
	if h.Reverse {
		return h.Position == u.End-1
	}
	return h.Position == u.Start
}

// A Rest tells how a query goes on along an oriented unitig.
type Rest struct {
	OrientedUnitig OrientedUnitig
	End            int // The query matches up to this position.
	After          int // So many of the oriented unitig's bases are then left.
}

// Extend follows the K-mer at a position of query along its oriented unitig, up to limit.
func (d *Dictionary) Extend(text dna.Packed, query dna.Duplex, at, limit int, h Hit) Rest {
	u, end := d.Unitig(int(h.Unitig)), at+d.K
	var after, matched int
	if h.Reverse {
		after = h.Position - u.Start
		matched = dna.CommonSuffix(query.Bases, query.Mirror-end, text, h.Position, min(after, limit-end))
	} else {
		after = u.End - 1 - h.Position
		matched = dna.CommonPrefix(query.Bases, end, text, h.Position+d.K, min(after, limit-end))
	}
	return Rest{h.OrientedUnitig(), end + matched, after - matched}
}

// Find looks up the K-mer at a position of query, and extends it up to limit. It
// reports false if the K-mer does not occur.
//
// It waits for each cache miss in turn; the engine looks up whole batches instead.
func (d *Dictionary) Find(text dna.Packed, query dna.Duplex, at, limit int) (Rest, bool) {
	var buffer [8]Seed
	for _, anchor := range [...]Anchor{{at + d.Offset(query, at), d.M}, {at, d.K}} {
		before := anchor.At - at
		for entry := range d.Candidates(d.Slot(anchor.Key(query))) {
			place := d.Place(entry)
			if place == d.Crowded() {
				continue
			}
			seeds := append(buffer[:0], Seed{Place: place})
			if d.Coarse {
				seeds = AppendPositions(seeds[1:], seeds, text, query, []int32{int32(anchor.At)}, anchor.Length)
			}
			for _, seed := range seeds {
				for _, h := range [...]Hit{{Position: seed.Place - before}, {Position: seed.Place + before + anchor.Length - d.K, Reverse: true}} {
					if d.confirm(text, query, at, &h) {
						return d.Extend(text, query, at, limit, h), true
					}
				}
			}
		}
	}
	return Rest{}, false
}

// confirm reports whether the spectrum has the K-mer at a position of query where
// h says, and then sets h.Unitig.
func (d *Dictionary) confirm(text dna.Packed, query dna.Duplex, at int, h *Hit) bool {
	if h.Reverse {
		at = query.Opposite(at, d.K)
	}
	if h.Position < 0 || dna.CommonPrefix(query.Bases, at, text, h.Position, d.K) < d.K {
		return false
	}
	h.Unitig = int32(d.Seek(h.Position))
	return d.Unitig(int(h.Unitig)).Start <= h.Position
}

// A Diagonal pairs each K-mer of a query with a position of the text, so that neighbours in one
// are neighbours in the other. The zero value is none.
//
// Its low bit is 1, and the next says that the text has the other strand. The rest is the
// difference of the two positions or, on the other strand, their sum.
type Diagonal int64

// Diagonal returns that of a hit of the K-mer at a position of a query.
func (h Hit) Diagonal(at int) Diagonal {
	if h.Reverse {
		return Diagonal(h.Position+at)<<2 | 3
	}
	return Diagonal(h.Position-at)<<2 | 1
}

// A Guess is a position in the text that may have the K-mer at a position of a query.
//
// Unitigs lie where they first occur in the text. So the K-mers of a read mostly follow one
// another there, and one whose neighbour has been found needs no look-up in the table.
type Guess struct {
	Position int
	At       int32 // It is on the strand of the query that the text would have.
	// Item is for the caller to tell guesses apart.
	Item int32
	// Colour is that of the K-mer, once the guess has proved right.
	Colour int32
}

// Guess returns that of a diagonal for the K-mer of length k at a position of query.
func (on Diagonal) Guess(query dna.Duplex, at, k int, item int32) Guess {
	isReverse := int(on) << 62 >> 63 // It is all ones or 0, which selects without a branch.
	return Guess{Position: int(on>>2) + (at ^ isReverse) - isReverse, At: int32(at ^ (at^query.Opposite(at, k))&isReverse), Item: item}
}

// CheckGuesses divides guesses, in place, into the right ones and the wrong ones. It works in stages
// that each prefetch for the next. A K-mer must fit in a window.
func (d *Dictionary) CheckGuesses(guesses []Guess, text dna.Packed, query dna.Duplex, prefetches *mem.PrefetchBatch) (right, wrong []Guess) {
	last, mask := 4*(len(text)-dna.Padding)-1, dna.Mask(d.K)
	for i := range guesses {
		// A guess outside the text is moved into it, and is then checked like any other.
		position := max(min(guesses[i].Position, last), 0)
		guesses[i].Position = position
		mem.Add(prefetches, &text[position>>2])
		d.PrefetchBlock(prefetches, position)
		prefetches.FlushIfFull()
	}
	prefetches.Flush()
	// Whether the text has the K-mer is a coin toss, so the guesses are divided without a branch.
	matching := 0
	for i, g := range guesses {
		guesses[i], guesses[matching] = guesses[matching], g
		// Taking 1 from the differences sets the top bit only if there are none.
		matching += int(((text.Window(g.Position)^query.Bases.Window(int(g.At)))&mask - 1) >> 63)
	}
	for _, g := range guesses[:matching] {
		d.PrefetchRecord(prefetches, g.Position)
		prefetches.FlushIfFull()
	}
	prefetches.Flush()
	for i := 0; i < matching; {
		g := &guesses[i]
		number := d.Seek(g.Position)
		if g.Colour = d.Colour(number); d.Unitig(number).Start <= g.Position {
			i++
			continue
		}
		// The text has the K-mer here too, but its unitig lies elsewhere.
		matching--
		*g, guesses[matching] = guesses[matching], *g
	}
	return guesses[:matching], guesses[matching:]
}
