package reporting

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/dawgma/dawgma/internal/fileio/cell"
)

// These levels are in every table of abundances.
const (
	genomeRows  = "genome"
	speciesRows = "species"
)

// unexplainedRow is the level and the name of the classified reads that are of nothing that is present.
const unexplainedRow = "unexplained"

// An abundance is the estimated reads of a genome or a clade, and its share of the genome copies.
type abundance struct{ reads, copyShare float64 }

// abundances maps the number of a genome, or of a node in the tree, to its abundance.
type abundances map[int]abundance

func (a abundances) add(key int, more abundance) {
	a[key] = abundance{a[key].reads + more.reads, a[key].copyShare + more.copyShare}
}

func (a abundances) inOrder() []int { return slices.Sorted(maps.Keys(a)) }

// byGenome returns the abundances of the sample's strains, each divided among the records of its assembly.
func (s *Sample) byGenome() abundances {
	genomes := abundances{}
	for _, species := range s.Composition.Species {
		for _, strain := range species.Strains {
			for genome, part := range strain.Records {
				genomes.add(genome, abundance{part * strain.Reads, part * strain.CopyShare})
			}
		}
	}
	return genomes
}

// Unexplained returns the classified reads that are of no species of the composition.
func (s *Sample) Unexplained() float64 {
	reads := float64(s.Classified)
	for _, species := range s.Composition.Species {
		reads -= species.Reads
	}
	return max(reads, 0)
}

// byClade adds up the abundances of the genomes in each taxon's clade.
func (f *Formatter) byClade(genomes abundances) abundances {
	clades := abundances{}
	for _, g := range genomes.inOrder() {
		for _, taxon := range f.lineage(int(f.genomes[g].Taxon)) {
			clades.add(taxon, genomes[g])
		}
	}
	return clades
}

// writeAbundances writes a TSV with a row for each genome that has reads, then for each species, then for each taxon of
// Options.AbundanceRanks, and last for the unexplained reads. With Sample.KeepsAbsent, no reads are unexplained, and
// genomes and taxa without reads get rows too.
func (f *Formatter) writeAbundances(w io.Writer, s *Sample) error {
	out := bufio.NewWriter(w)
	row := func(level, name string, taxid uint32, a abundance) {
		fmt.Fprintf(out, "%s\t%s\t%d\t%.2f\t%.8f\t%.8f\n", level, cell.Text(name), taxid, a.reads, a.reads/float64(max(s.Classified, 1)), a.copyShare)
	}
	listed := func(a abundances, all int) (keys []int) {
		for key := 0; key < all && s.KeepsAbsent; key++ {
			a.add(key, abundance{})
		}
		return slices.DeleteFunc(a.inOrder(), func(key int) bool { return a[key].reads < 0.005 && !s.KeepsAbsent })
	}
	fmt.Fprint(out, "level\tname\ttaxid\treads\tread_share\tcopy_share\n")
	genomes := s.byGenome()
	clades := f.byClade(genomes)
	for _, g := range listed(genomes, len(f.genomes)) {
		row(genomeRows, f.genomes[g].Name, f.taxa[f.genomes[g].Taxon].ID, genomes[g])
	}
	taxa := listed(clades, len(f.taxa))
	for _, rank := range append([]string{speciesRows}, f.options.AbundanceRanks...) {
		for _, taxon := range taxa {
			if rank == speciesRows && f.codes[taxon] == "S" || rank != speciesRows && taxon > 0 && f.taxa[taxon].Rank == rank {
				row(cell.Text(rank), f.taxa[taxon].Name, f.taxa[taxon].ID, clades[taxon])
			}
		}
	}
	if !s.KeepsAbsent {
		row(unexplainedRow, unexplainedRow, 0, abundance{reads: s.Unexplained()})
	}
	return out.Flush()
}
