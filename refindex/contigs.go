package refindex

import (
	"fmt"

	"github.com/dawgma/dawgma/internal/index"
)

// A Contig is one sequence of a genome.
type Contig struct {
	Name   string
	Length int
}

// holdingsOf returns where the open parts have the contigs of a genome.
func (x *Index) holdingsOf(genome string) ([]index.Holding, error) {
	set := x.set
	if err := set.Parts.Err(); err != nil {
		return nil, err
	}
	if number, found := set.Find(genome); found && set.Holdings(number) != nil {
		return set.Holdings(number), nil
	}
	return nil, fmt.Errorf("the index has no genome %q", genome)
}

// Contigs returns the sequences of a genome, in the order in which they were added.
func (x *Index) Contigs(genome string) ([]Contig, error) {
	holdings, err := x.holdingsOf(genome)
	var contigs []Contig
	for _, h := range holdings {
		if err := h.LoadContigs(); err != nil {
			return nil, err
		}
		for c := h.From; c < h.To; c++ {
			contigs = append(contigs, Contig{h.Contigs.Name(c), h.Contigs.Lengths.At(c)})
		}
	}
	return contigs, err
}

// Extract appends to dst the bases [start, end) of the contig that has the given
// place in Contigs(genome). They are in upper case, with T for U, and ambiguous
// letters are in place.
func (x *Index) Extract(dst []byte, genome string, contig, start, end int) ([]byte, error) {
	holdings, err := x.holdingsOf(genome)
	if err != nil {
		return dst, err
	}
	for _, h := range holdings {
		c := h.From + contig - h.FirstContig
		if c < h.From || c >= h.To {
			continue
		}
		if err := h.Load(); err != nil {
			return dst, err
		}
		if length := h.Contigs.Lengths.At(c); start < 0 || start > end || end > length {
			return dst, fmt.Errorf("the region is outside contig %q, which has %d bases", h.Contigs.Name(c), length)
		}
		return h.AppendRegion(dst, c, start, end), nil
	}
	return dst, fmt.Errorf("genome %q has no contig %d", genome, contig)
}
