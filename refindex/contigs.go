package refindex

import (
	"fmt"

	"github.com/dawgma/dawgma/internal/index"
)

// A Contig is one sequence of a genome. It has a Name and a Length.
type Contig = index.Sequence

// numberOf returns a genome's number in the catalog. It is an error if no open part holds the genome.
func (x *Index) numberOf(genome string) (int, error) {
	if err := x.set.Parts.Err(); err != nil {
		return 0, err
	}
	if number, found := x.set.Find(genome); found && x.set.Holdings(number) != nil {
		return number, nil
	}
	return 0, fmt.Errorf("the index has no genome %q", genome)
}

// Contigs returns the sequences of a genome, in the order in which they were added.
func (x *Index) Contigs(genome string) ([]Contig, error) {
	number, err := x.numberOf(genome)
	if err != nil {
		return nil, err
	}
	return x.set.Contigs(number)
}

// Extract appends to dst the bases [start, end) of the contig that has the given
// place in Contigs(genome). They are in upper case, with T for U, and ambiguous
// letters are in place.
func (x *Index) Extract(dst []byte, genome string, contig, start, end int) ([]byte, error) {
	number, err := x.numberOf(genome)
	if err != nil {
		return dst, err
	}
	return x.set.Extract(dst, number, contig, start, end)
}
