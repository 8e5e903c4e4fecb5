// Package dictionary finds the K-mers of a pruned index. It stands in for all
// the nodes of the CDAWG that are shorter than K.
//
// The spectrum is the first occurrence of each K-mer on the forward strand of
// the text, counting a K-mer and its reverse complement as one. It is cut into
// unitigs: stretches whose K-mers only ever occur together. A unitig, read in
// either direction, is a letter, and the root has an arc for each letter.
//
// A look-up takes four steps, each of them one cache miss:
//
//	the minimizer's key -> a line of the table -> a place in the text -> a block -> a unitig
//
// The text itself confirms the K-mer, so the table holds no bases.
package dictionary

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/minimizer"
)

var le = binary.LittleEndian

// Shape is the numbers that give the arrays their meaning. Its JSON form is
// part of the index file.
type Shape struct {
	minimizer.Scheme
	Kmers      int `json:"kmers"`
	Entries    int `json:"entries"`
	PlaceBits  int `json:"place_bits"`
	Unitigs    int `json:"unitigs"`
	BlockShift int `json:"block_shift"`
}

// A Dictionary is read-only arrays, used in place.
type Dictionary struct {
	Shape
	Lines   []byte // see table.go
	Places  []byte
	Records []byte // see unitigs.go
	Blocks  []byte
}

// Arrays calls visit with each stored array. Their names are part of the index file.
func (d *Dictionary) Arrays(visit func(name string, array *[]byte)) {
	visit("minimizers.lines", &d.Lines)
	visit("minimizers.places", &d.Places)
	visit("unitigs.records", &d.Records)
	visit("unitigs.blocks", &d.Blocks)
}

// Check reports an error if the shape does not fit the arrays.
func (d *Dictionary) Check() error {
	numbersFit := d.IsValid() && d.PlaceBits >= 1 && d.PlaceBits <= PositionBits &&
		d.BlockShift >= 0 && d.BlockShift <= PositionBits &&
		d.Entries >= 0 && d.Entries <= math.MaxUint32 && d.Unitigs >= 0 && d.Unitigs <= MaxUnitigs
	if !numbersFit || len(d.Lines) == 0 || len(d.Lines)%lineBytes != 0 || len(d.Places) != placeBytes(d.Entries, d.PlaceBits) ||
		len(d.Records) != (d.Unitigs+1)*recordBytes || len(d.Blocks) < 2*blockBytes {
		return errors.New("its dictionary does not fit its sections")
	}
	return nil
}

// A Letter is a unitig's number << 1, plus 1 for its reverse complement.
type Letter uint32

// Opposite returns the same unitig, read in the other direction.
func (l Letter) Opposite() Letter { return l ^ 1 }

// Find returns the letter that holds the K-mer at a position of query, how many
// K-mers of that letter follow it, and how many of those the next limit bases of
// query go on to match. It reports false if the K-mer does not occur.
//
// It waits for each cache miss in turn; the engine looks up whole batches instead.
func (d *Dictionary) Find(text dna.Packed, query dna.Duplex, at, limit int) (letter Letter, after, matched int, ok bool) {
	for _, anchor := range [...]Anchor{{at + d.Offset(query, at), d.M}, {at, d.K}} {
		for entry := range d.Candidates(d.Slot(anchor.Key(query))) {
			place := d.Place(entry)
			if place == d.Crowded() {
				continue
			}
			before := anchor.At - at
			forward, reverse := place-before, place-(d.K-anchor.Length-before)
			if number, u, found := d.holder(text, forward, query.Bases, at); found {
				after = u.End - 1 - forward
				return Letter(2 * number), after, dna.CommonPrefix(query.Bases, at+d.K, text, forward+d.K, min(after, limit)), true
			}
			opposite := query.Opposite(at, d.K)
			if number, u, found := d.holder(text, reverse, query.Bases, opposite); found {
				after = reverse - u.Start
				return Letter(2*number + 1), after, dna.CommonSuffix(query.Bases, opposite, text, reverse, min(after, limit)), true
			}
		}
	}
	return 0, 0, 0, false
}

// holder returns the unitig with the K-mer at a position of text, if there is
// one and that K-mer is the one at a position of query.
func (d *Dictionary) holder(text dna.Packed, position int, query dna.Packed, at int) (number int, u Unitig, ok bool) {
	if position < 0 || dna.CommonPrefix(query, at, text, position, d.K) < d.K {
		return 0, u, false
	}
	number = d.Seek(position)
	u = d.Unitig(number)
	return number, u, u.Start <= position
}
