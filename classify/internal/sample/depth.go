package sample

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// depthOf returns the depth that a species would have if it got all the reads that fit it best. Where the reads' places
// allow, that is the depth of a typical place and not the mean.
func (a *assessment) depthOf(sp *species) (float64, error) {
	bases, length := float64(sp.bases), float64(sp.nearest.Length)
	if a.amplicon || !a.Traces {
		return bases / length, nil
	}
	if sp.nearest.finding.Verdict == Present && len(sp.populations) <= 1 {
		bases = sp.typicalBases()
	}
	length, err := a.effectiveLength(sp, sp.nearest)
	return bases / length, err
}

// typicalBases returns the bases that a species' reads would have if it were everywhere as deep as around its median
// place. So a plasmid in many copies adds nothing, and one that the sample lacks takes nothing away.
func (sp *species) typicalBases() float64 {
	// A read is counted where its anchor lies, so bins that are shorter than a read are uneven. Those of a small genome
	// are therefore joined into cells.
	const shortestCell = 500
	width := 1
	for width < Bins && (Bins%width != 0 || width*sp.Length < shortestCell*Bins) {
		width++
	}
	cells, placed := make([]float64, Bins/width), 0.0
	for i, bin := range sp.track[:Bins] {
		if bin != nil {
			cells[i/width], placed = cells[i/width]+float64(bin.bases), placed+float64(bin.bases)
		}
	}
	slices.Sort(cells)
	// This is an iterated trimmed mean, which starts from the median. It keeps the cells that are within 50% of the
	// current estimate, plus three standard deviations of sampling noise.
	typical, read := cells[len(cells)/2], float64(sp.bases)/float64(sp.reads)
	if typical == 0 {
		typical = placed / float64(len(cells))
	}
	var low int
	for range 5 {
		reach := typical/2 + 3*math.Sqrt(typical*read)
		low, _ = slices.BinarySearch(cells, typical-reach)
		high, _ := slices.BinarySearch(cells, typical+reach+3*read)
		kept := cells[low:high]
		if floats.Sum(kept) == 0 {
			return float64(sp.bases)
		}
		typical = floats.Sum(kept) / float64(len(kept))
	}
	bases := typical * float64(len(cells))
	if sp.nearest.Place != 0 {
		// The sample is nearer to another assembly than to the representative. So the shallow cells are sequence that
		// it lacks, and they count only with the bases that they have.
		bases += floats.Sum(cells[:low]) - typical*float64(low)
	}
	// Reads without a place come from sequence that the representative lacks. They count up to 1.5 times what the
	// markers that it lacks would explain.
	return bases + min(float64(sp.bases)-placed, 1.5*bases*(1-sp.placedShare)/sp.placedShare)
}

// effectiveLength returns the number of read bases that give an assembly a depth of 1.
//
// That is less than its length if its molecules are short, because fewer fragments fit near their ends. It is more if
// the assembly is only a part of a molecule, as a gene is, because reads then reach past its ends.
func (a *assessment) effectiveLength(sp *species, m *assembly) (float64, error) {
	// The contigs of an assembly of up to mostSegmented bases are taken for molecules.
	const mostSegmented = 100_000
	lengths := []float64{float64(m.Length)}
	if m.Length <= mostSegmented && a.HasIndex {
		lengths = nil
		for _, genome := range m.Genomes {
			about := a.Catalog.Genomes[genome]
			contigs, err := a.Index.Contigs(about.Name)
			if err != nil {
				return 0, err
			}
			for _, contig := range contigs {
				lengths = append(lengths, float64(contig.Length*max(about.Known(), 1))/float64(max(about.Length, 1)))
			}
		}
	}
	fragment, effective := float64(sp.bases)/float64(sp.reads), 0.0
	if sp.pairs > 0 {
		fragment = float64(sp.inserts) / float64(sp.pairs)
	}
	ends := fragment * float64(len(lengths))
	if unmatched := 1 - float64(sp.spanned)/float64(sp.bases); unmatched > ends/2/(float64(m.Length)+ends) {
		return float64(m.Length) + min(ends, float64(m.Length)*unmatched/(1-unmatched)), nil
	}
	if sp.pairs == 0 && fragment > longestShortRead {
		return float64(m.Length), nil // Long reads have all lengths, so a molecule's ends are read too.
	}
	for _, length := range lengths {
		// Single reads may be whole molecules, and then all of them cover its middle.
		least := min(fragment, length)
		if sp.pairs > 0 {
			least = length / 10
		}
		effective += max(length-fragment+1, least)
	}
	return max(effective, 1), nil
}
