package taxonomy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The encoding is a sequence of unsigned varints and texts (a length, then the
// bytes):
//
//	number of nodes below the root
//	for each, in preorder:
//		depth of its parent
//		public id, or 0
//		name
//		rank number, in order of first use; a new number is followed by its text
//
// The ends of clades follow from these. Local ids are stored beside the encoding, and
// until they are set, a decoded tree has its CountedIDs.

// AppendBinary appends the encoding of a tree made by New or Decode.
func (t *Tree) AppendBinary(b []byte) ([]byte, error) {
	if len(t.Nodes) == 0 {
		return nil, errors.New("taxonomy has no root")
	}
	b = binary.AppendUvarint(b, uint64(len(t.Nodes)-1))
	depths := make([]uint64, len(t.Nodes))
	ranks := map[string]uint64{}
	for i := 1; i < len(t.Nodes); i++ {
		n := &t.Nodes[i]
		depths[i] = depths[n.Parent] + 1
		b = binary.AppendUvarint(b, depths[n.Parent])
		b = binary.AppendUvarint(b, uint64(n.portable().ID))
		b = appendText(b, n.Name)
		if number, seen := ranks[n.Rank]; seen {
			b = binary.AppendUvarint(b, number)
			continue
		}
		number := uint64(len(ranks))
		ranks[n.Rank] = number
		b = appendText(binary.AppendUvarint(b, number), n.Rank)
	}
	return b, nil
}

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

// Decode is the inverse of AppendBinary. Whatever b holds, a tree that it
// returns has the taxa of one that New could have made, and does not refer to b.
func Decode(b []byte) (*Tree, error) {
	t, err := decode(&decoder{rest: b})
	if err != nil {
		return nil, fmt.Errorf("damaged taxonomy: %w", err)
	}
	return t, nil
}

func decode(d *decoder) (*Tree, error) {
	b := newBuilder()
	var ranks []string
	for range d.number(math.MaxInt32 - 1) {
		depth := d.number(uint64(len(b.path) - 1))
		taxon := Taxon{ID: uint32(d.number(math.MaxUint32)), Name: d.text()}
		rank := d.number(uint64(len(ranks)))
		if rank == uint64(len(ranks)) {
			ranks = append(ranks, d.text())
		}
		if d.err != nil {
			break
		}
		taxon.Rank = ranks[rank]
		if err := b.add(int(depth), taxon); err != nil {
			return nil, err
		}
	}
	if d.err != nil {
		return nil, d.err
	}
	if len(d.rest) > 0 {
		return nil, fmt.Errorf("%d bytes follow its end", len(d.rest))
	}
	t := b.finish()
	return t, t.SetLocalIDs(t.CountedIDs())
}

// A decoder returns zero values after its first error.
type decoder struct {
	rest []byte
	err  error
}

var errTruncated = errors.New("it ends early")

func (d *decoder) number(largest uint64) uint64 {
	value, size := binary.Uvarint(d.rest)
	switch {
	case d.err != nil:
	case size == 0:
		d.err = errTruncated
	case size < 0 || value > largest:
		d.err = errors.New("a number is out of range")
	default:
		d.rest = d.rest[size:]
		return value
	}
	return 0
}

func (d *decoder) text() string {
	length := d.number(math.MaxInt32)
	if length > uint64(len(d.rest)) {
		d.err = errTruncated
		return ""
	}
	text := string(d.rest[:length])
	d.rest = d.rest[length:]
	return text
}
