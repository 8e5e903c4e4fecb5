// Package dictionary finds the K-mers of a pruned index. It stands in for all
// the nodes of the CDAWG that are shorter than K.
//
// The spectrum is the first occurrence of each K-mer on the forward strand of
// the text, counting a K-mer and its reverse complement as one. It is cut into
// unitigs: stretches whose K-mers only ever occur together. A unitig, read in
// either direction, is oriented, and the root has an arc for each oriented unitig.
//
// A look-up takes four steps, each of them one cache miss:
//
//	the minimizer's key -> a line of the table -> a place in the text -> a block -> a unitig
//
// The text itself confirms the K-mer, so the table holds no bases. Only the forward
// strand is stored, and the other is compared with the read's reverse complement.
//
// The keys are mod-minimizers, which pick about 1 position in 5 where plain ones pick
// 1 in 4, and so make a smaller table and fewer probes.
package dictionary

import (
	"encoding/binary"
	"errors"
	"math"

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
	// Coarse says that places are text blocks.
	Coarse bool `json:"coarse,omitzero"`
}

// A Dictionary is read-only arrays, used in place.
type Dictionary struct {
	Shape
	Lines   []byte // see table.go
	Places  []byte // see places.go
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
		(!d.Coarse || d.M >= shortestCoarseAnchor) && d.Entries >= 0 && d.Entries <= math.MaxUint32 && d.Unitigs >= 0 && d.Unitigs <= MaxUnitigs
	if !numbersFit || len(d.Lines) == 0 || len(d.Lines)%lineBytes != 0 || len(d.Places) != placeBytes(d.Entries, d.PlaceBits) ||
		len(d.Records) != (d.Unitigs+1)*recordBytes || len(d.Blocks) == 0 || len(d.Blocks)%blockBytes != 0 {
		return errors.New("its dictionary does not fit its sections")
	}
	return nil
}
