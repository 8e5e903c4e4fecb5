package refindex

import (
	"fmt"

	shards "github.com/dawgma/dawgma/internal/index"
)

// A Genome is a set of sequences with one name. Genomes are numbered in order
// of name.
type Genome struct {
	Name   string
	Length int // in bases, of one strand
	Taxon  int // its place in Index.Taxa
}

// A Taxon is a node of the taxonomy.
type Taxon struct {
	// ID is the taxid. In a lineage given to a Builder, 0 asks for a local one.
	ID         uint32
	Name, Rank string
	// Parent is a place in Index.Taxa; the root, at 0, is its own. A Builder ignores it.
	Parent int
}

// A Contig is one sequence of a genome.
type Contig struct {
	Name   string
	Length int
}

// Genome returns the genome with the given number, in constant time.
func (x *Index) Genome(number int) Genome {
	genome := shards.Of(x).Genomes[number]
	return Genome{genome.Name, genome.Length, int(genome.Taxon)}
}

// Taxon returns the taxon at a place in Taxa, in constant time. A negative place,
// as in a call without a taxon, gives the taxon "unclassified", whose ID is 0.
func (x *Index) Taxon(place int) Taxon {
	if place < 0 {
		return Taxon{Name: "unclassified", Rank: "no rank", Parent: place}
	}
	node := &shards.Of(x).Tree.Nodes[place]
	return Taxon{node.ID, node.Name, node.Rank, int(node.Parent)}
}

// Genomes returns a copy of all genomes, by number.
func (x *Index) Genomes() []Genome {
	genomes := make([]Genome, len(shards.Of(x).Genomes))
	for number := range genomes {
		genomes[number] = x.Genome(number)
	}
	return genomes
}

// Taxa returns a copy of the whole taxonomy in preorder, from the root.
func (x *Index) Taxa() []Taxon {
	taxa := make([]Taxon, len(shards.Of(x).Tree.Nodes))
	for place := range taxa {
		taxa[place] = x.Taxon(place)
	}
	return taxa
}

// holdingsOf returns where the open shards have the contigs of a genome.
func (x *Index) holdingsOf(genome string) ([]shards.Holding, error) {
	set := shards.Of(x)
	if err := set.Err(); err != nil {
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
