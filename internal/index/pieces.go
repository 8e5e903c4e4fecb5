package index

import (
	"fmt"
	"slices"
	"sort"

	"github.com/dawgma/dawgma/internal/store/succinct"
)

// A species that is too large for one part is split by locus: each part has the same stretch of all
// its genomes, so that a short read needs only one. What such a part holds as a contig is a piece of one.
//
// A contig is cut in a run of N, or at a border: a (K−1)-mer that its genome has just once, and that
// both pieces keep. A border is a joint in both their parts, and borders.go follows matches across it.

// A Piece says where a contig of a part lies in its genome.
type Piece struct {
	Contig int // It is a place among the genome's contigs.
	Offset int
	// Before counts the unambiguous bases of the genome before it.
	Before int
	// Follows says that the piece starts with a border, and Continues that it ends with one.
	Follows, Continues bool
}

// Piece returns where a contig of a split species' part lies in its genome.
func (c *Contigs) Piece(contig int) Piece {
	p := Piece{Contig: c.PieceContigs.At(contig), Offset: c.PieceOffsets.At(contig), Before: c.PieceBefores.At(contig)}
	p.SetBorders(c.PieceBorders.At(contig))
	return p
}

// SetPieces gives each of n contigs its piece.
func (c *Contigs) SetPieces(n int, piece func(contig int) Piece) {
	column := func(value func(Piece) int) succinct.Ints {
		return succinct.NewInts(n, func(i int) int { return value(piece(i)) })
	}
	c.PieceContigs = column(func(p Piece) int { return p.Contig })
	c.PieceOffsets = column(func(p Piece) int { return p.Offset })
	c.PieceBefores = column(func(p Piece) int { return p.Before })
	c.PieceBorders = column(Piece.Borders)
}

// Borders returns Follows as the lowest bit, and Continues as the next.
func (p Piece) Borders() (bits int) {
	if p.Follows {
		bits |= 1
	}
	if p.Continues {
		bits |= 2
	}
	return bits
}

// SetBorders undoes Borders.
func (p *Piece) SetBorders(bits int) { p.Follows, p.Continues = bits&1 != 0, bits&2 != 0 }

// ArePieces reports whether the part is one of a split species.
func (c *Contigs) ArePieces() bool { return c.PieceContigs != nil }

// A heldContig is a contig as a part holds it. That is a whole contig of a genome, or a piece that starts at offset in
// one.
type heldContig struct {
	*Part
	number, offset int
}

func (h heldContig) end() int { return h.offset + h.Contigs.Lengths.At(h.number) }

// placeOf takes the part's number for a contig of the holding. It returns the place of the whole contig among its
// genome's, and the offset of this piece in it.
func (h Holding) placeOf(contig int) (place, offset int) {
	if h.Contigs.ArePieces() {
		piece := h.Contigs.Piece(contig)
		return piece.Contig, piece.Offset
	}
	return h.FirstContig + contig - h.From, 0
}

// A Sequence is a contig of a genome.
type Sequence struct {
	Name   string
	Length int
}

// Contigs returns the contigs of a genome that the open parts have, in the order in which they were added.
func (s *Set) Contigs(genome int) (contigs []Sequence, err error) {
	for _, h := range s.Holdings(genome) {
		if err := h.LoadContigs(); err != nil {
			return nil, err
		}
		contigs = slices.Grow(contigs, h.To-h.From)
		for c := h.From; c < h.To; c++ {
			place, offset := h.placeOf(c)
			contigs = append(contigs, make([]Sequence, max(place+1-len(contigs), 0))...)
			contigs[place] = Sequence{h.Contigs.Name(c), max(contigs[place].Length, offset+h.Contigs.Lengths.At(c))}
		}
	}
	return contigs, nil
}

// A storedContig is the pieces of one contig, in order. There is only one unless its species is split.
type storedContig []heldContig

// findContig loads the parts that have the contig with the given place in a genome.
func (s *Set) findContig(genome, place int) (pieces storedContig, err error) {
	for _, h := range s.Holdings(genome) {
		from, to := h.From+place-h.FirstContig, h.From+place-h.FirstContig+1
		if h.Split != 0 {
			if err := h.LoadContigs(); err != nil {
				return nil, err
			}
			firstFrom := func(place int) int {
				return h.From + sort.Search(h.To-h.From, func(i int) bool { return h.Contigs.PieceContigs.At(h.From+i) >= place })
			}
			from, to = firstFrom(place), firstFrom(place+1)
		}
		for c := max(from, h.From); c < min(to, h.To); c++ {
			if err := h.Load(); err != nil {
				return nil, err
			}
			_, offset := h.placeOf(c)
			pieces = append(pieces, heldContig{h.Part, c, offset})
		}
	}
	if pieces == nil {
		return nil, fmt.Errorf("genome %q has no contig %d", s.Genomes[genome].Name, place)
	}
	slices.SortFunc(pieces, func(a, b heldContig) int { return a.offset - b.offset })
	return pieces, nil
}

func (c storedContig) length() int { return c[len(c)-1].end() }

func (c storedContig) appendRegion(dst []byte, from, to int) []byte {
	for _, piece := range c {
		if end := min(to, piece.end()); from < end {
			dst, from = piece.AppendRegion(dst, piece.number, from-piece.offset, end-piece.offset), end
		}
	}
	return dst
}

// Extract appends the letters of the bases [start, end) of the contig with the given place in a genome.
func (s *Set) Extract(dst []byte, genome, place, start, end int) ([]byte, error) {
	contig, err := s.findContig(genome, place)
	if err != nil {
		return dst, err
	}
	if start < 0 || start > end || end > contig.length() {
		return dst, fmt.Errorf("the region is outside contig %q, which has %d bases", contig[0].Contigs.Name(contig[0].number), contig.length())
	}
	return contig.appendRegion(dst, start, end), nil
}
