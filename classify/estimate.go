package classify

import (
	"cmp"
	"slices"

	"github.com/dawgma/dawgma/refindex"
)

// An Abundance is a genome's part of the classified reads.
type Abundance struct {
	Reads     float64
	ReadShare float64
	// CopyShare is its share of genome copies: of reads for each base of genome.
	CopyShare float64
}

// Estimate returns the most likely abundance of each genome, given that a read comes from
// any place in one of its best genomes or, by an error, in a runner-up. All are zero for a
// profile without classified reads or abundances. If the estimate has not converged, the
// shares of close relatives are only rough.
func (p *Profile) Estimate() (abundances []Abundance, converged bool) {
	abundances = make([]Abundance, len(p.catalog.Genomes))
	if p.classes == nil || p.classes.Reads() == 0 {
		return abundances, true
	}
	shares, converged := p.classes.Shares(competingLengths(p.catalog, p.Amplicon), p.nearOdds())
	for g, share := range shares {
		abundances[g] = Abundance{Reads: share * float64(p.classes.Reads()), ReadShare: share}
	}
	setCopyShares(abundances, p.catalog, p.Amplicon)
	return abundances, converged
}

// competingLengths returns the lengths by which genomes compete for the reads that they share.
//
// The shorter of two genomes that fit the same reads is the likelier, which holds only as far
// as coverage is even, and it never is at the ends of a record. So those must not decide: a genome
// that lacks only ragged ends of a longer one beside it in the taxonomy counts as equally long.
func competingLengths(catalog *refindex.Catalog, amplicon bool) []float64 {
	// Ragged ends take at most so many bases, and at most this share of a short record.
	const raggedBases, raggedShare = 1000, 0.02
	lengths := slices.Repeat([]float64{1}, len(catalog.Genomes))
	if amplicon {
		return lengths
	}
	order := make([]int, len(lengths))
	for g, genome := range catalog.Genomes {
		order[g] = g
		lengths[g] = float64(max(genome.Known(), 1))
	}
	slices.SortFunc(order, func(g, h int) int { return cmp.Compare(lengths[h], lengths[g]) })
	last := map[int32]float64{} // It has, by parent taxon, the last length that was kept.
	for _, g := range order {
		parent := catalog.Tree.Nodes[catalog.Genomes[g].Taxon].Parent
		if longer, known := last[parent]; known && longer-lengths[g] <= min(raggedBases, raggedShare*longer) {
			lengths[g] = longer
		}
		last[parent] = lengths[g]
	}
	return lengths
}

// setCopyShares divides each genome's reads by the length of its assembly, so that the
// records of one add up to its share of copies. Amplicons do not depend on that length.
func setCopyShares(abundances []Abundance, catalog *refindex.Catalog, amplicon bool) {
	assemblyOf, assemblies := catalog.Assemblies()
	lengths := make([]int, assemblies)
	for g, genome := range catalog.Genomes {
		if !amplicon {
			lengths[assemblyOf[g]] += genome.Known()
		}
	}
	copies := 0.0
	for g := range abundances {
		a := &abundances[g]
		a.CopyShare = a.ReadShare / float64(max(lengths[assemblyOf[g]], 1))
		copies += a.CopyShare
	}
	for g := 0; g < len(abundances) && copies > 0; g++ {
		abundances[g].CopyShare /= copies
	}
}
