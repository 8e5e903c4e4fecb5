// Package abundance finds the most likely share of a sample's reads for each genome.
//
// A read comes from any place of a genome alike. It is as likely from one of its runners-up
// as from one of its best genomes, times the chance that an error made that one difference.
package abundance

import "github.com/dawgma/dawgma/internal/store/succinct"

// A Sample counts reads by the genomes that they fit. It does not depend on their order.
type Sample struct {
	counts *classCounts
	keys   keyWriter
}

// NewSample returns an empty sample, whose memory does not grow past about 100 MB.
func NewSample(genomes int) *Sample {
	return &Sample{counts: newClassCounts(classBudget), keys: keyWriter{bitmap: make([]uint64, succinct.BitmapWords(genomes))}}
}

// Add counts a read, given its best genomes in order, and its runners-up.
func (s *Sample) Add(best []uint32, near []uint32) {
	if len(best) > 0 {
		s.counts.addRead(s.keys.keyOf(best, near), len(best)+min(len(near), 1))
	}
}

// Merge adds the reads of another sample.
func (s *Sample) Merge(other *Sample) { s.counts.merge(other.counts) }

// Reads returns the number of reads.
func (s *Sample) Reads() int { return s.counts.reads }

// Shares returns the most likely share of the reads for each genome, given their
// lengths and that chance, and whether that estimate converged. The sample must have a read.
func (s *Sample) Shares(lengths []float64, nearOdds float64) (shares []float64, converged bool) {
	return fitByNewton(s.counts.classes(), lengths, nearOdds, newtonRounds)
}
