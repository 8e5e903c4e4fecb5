package msengine

import (
	"iter"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
)

// A Run is an ACGT run of a genome.
type Run struct {
	// Before counts the unambiguous bases of the genome that precede it.
	Before, Length int

	number int
}

// Runs yields the ACGT runs that the part has of a genome.
func (p *Part) Runs(genome uint32) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		rank, isThere := slices.BinarySearch(p.Place.Genomes, genome)
		if !isThere {
			return
		}
		contigs := &p.part.Contigs
		first, end := contigs.FirstContigs.Span(rank)
		for run := 2 * contigs.FirstRuns.At(first); run < 2*contigs.FirstRuns.At(end); run += 2 {
			if !yield(Run{p.part.Offset(run, 0, 0), p.part.Tiling.RunLength(run), run}) {
				return
			}
		}
	}
}

// A textReader holds the buffers of Bases.
type textReader struct{ reader tiling.Reader }

// Bases returns where the n bases of a run from an offset on are.
func (p *Part) Bases(run Run, from, n int) (text dna.Packed, at int) {
	p.reader.TurnTo(p.part.Tiling)
	return p.reader.Run(run.number, from, n)
}

// Unitigs returns the number of unitigs, or 0 unless the part has a dictionary of K-mers of the given length.
// Each such K-mer lies in one unitig, on one strand or the other.
func (p *Part) Unitigs(k int) int {
	if !p.g.IsPruned() || p.g.Dictionary.K != k {
		return 0
	}
	return p.g.Dictionary.Unitigs
}

// Unitig returns where the bases of a unitig are, and the genomes that hold it.
func (p *Part) Unitig(number int) (text dna.Packed, bases dna.Run, holders GenomeSet) {
	d := &p.g.Dictionary
	u := d.Unitig(number)
	return p.g.Text, dna.Run{Start: u.Start, End: u.End + d.K - 1}, storedSet(d.Colour(number))
}
