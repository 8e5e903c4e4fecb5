package dictionary

import "github.com/dawgma/dawgma/internal/store/dna"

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

// Guess looks for the K-mer at a position of query on a diagonal, and returns its colour.
//
// Unitigs lie where they first occur in the text. So the K-mers of a read mostly follow one
// another there, and one whose neighbour has been found needs no look-up and no further cache miss.
func (d *Dictionary) Guess(text dna.Packed, query dna.Duplex, at int, on Diagonal) (colour int32, isThere bool) {
	position := int(on>>2) + at
	if on&2 != 0 {
		position, at = int(on>>2)-at, query.Opposite(at, d.K)
	}
	if d.K > dna.WindowBases || uint(position)/4+dna.Padding >= uint(len(text)) || (text.Window(position)^query.Bases.Window(at))&dna.Mask(d.K) != 0 {
		return 0, false
	}
	number := d.Seek(position)
	return d.Colour(number), d.Unitig(number).Start <= position
}
