package shardplan

import (
	"math"
	"slices"

	"github.com/dawgma/dawgma/internal/store/dna"
)

const (
	kmerLength = 31

	// The sketches hold at most baseHashes, and hashesPerGenome more for each
	// genome up to extraHashes, which bounds the memory of planning.
	baseHashes      = 1 << 20
	hashesPerGenome = 256
	extraHashes     = 1 << 25

	// firstScaleBits makes the scale 8 until the sketches first outgrow that bound.
	firstScaleBits = 3
)

// sketches are FracMinHash samples: each genome's canonical k-mers whose hashes
// lie in the lowest 1/scale of their range. All share one scale, so a k-mer is
// in the sketch of every genome that has it, or of none.
type sketches struct {
	hashes    [][]uint64 // There is one sketch for each genome.
	total     int        // This counts the hashes of all sketches.
	scaleBits int        // The scale has doubled this many times.
}

func (s *sketches) scale() int      { return 1 << (firstScaleBits + s.scaleBits) }
func (s *sketches) largest() uint64 { return math.MaxUint64 >> (firstScaleBits + s.scaleBits) }

// add puts the k-mers of seq in the last sketch.
func (s *sketches) add(seq *dna.Sequence) {
	for seq.Known()/s.scale() > 2*mostHashes(len(s.hashes)) { // The hashes of one chromosome alone may pass the bound.
		s.thin()
	}
	last := &s.hashes[len(s.hashes)-1]
	before := len(*last)
	*last = appendHashes(*last, seq, s.largest())
	s.total += len(*last) - before
	for s.total > mostHashes(len(s.hashes)) {
		s.thin()
	}
}

func mostHashes(genomes int) int { return baseHashes + min(hashesPerGenome*genomes, extraHashes) }

// thin doubles the scale, which drops about half of the hashes.
func (s *sketches) thin() {
	s.scaleBits++
	s.total = 0
	largest := s.largest()
	for i, hashes := range s.hashes {
		s.hashes[i] = slices.Clone(slices.DeleteFunc(hashes, func(hash uint64) bool { return hash > largest }))
		s.total += len(s.hashes[i])
	}
}

// numbered returns the sketches with the k-mers numbered from 0 to count-1, so
// that tables of k-mers can be arrays.
func (s *sketches) numbered() (kmers [][]uint32, count int) {
	all := distinct(slices.Concat(s.hashes...))
	kmers = make([][]uint32, len(s.hashes))
	for i, hashes := range s.hashes {
		for _, hash := range distinct(slices.Clone(hashes)) {
			number, _ := slices.BinarySearch(all, hash)
			kmers[i] = append(kmers[i], uint32(number))
		}
	}
	return kmers, len(all)
}

func distinct[T uint32 | uint64](values []T) []T {
	slices.Sort(values)
	return slices.Compact(values)
}

// appendHashes appends the hashes of seq's canonical k-mers that are at most largest.
func appendHashes(hashes []uint64, seq *dna.Sequence, largest uint64) []uint64 {
	for run := range seq.Runs() {
		var forward, reverse uint64
		for at := run.Start; at < run.End; at++ {
			// The base enters the k-mer at its low end, and its complement enters the
			// reverse complement at its high end.
			base := uint64(seq.Bases.Base(at))
			forward = (forward<<2 | base) & (1<<(2*kmerLength) - 1)
			reverse = reverse>>2 | (3-base)<<(2*kmerLength-2)
			if hash := scramble(min(forward, reverse)); hash <= largest && at-run.Start >= kmerLength-1 {
				hashes = append(hashes, hash)
			}
		}
	}
	return hashes
}

// scramble hashes a k-mer. Each step can be undone, so no two k-mers collide. The
// offset keeps poly-A, which is 0, from hashing to 0 and so into every sketch.
func scramble(kmer uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	kmer = (kmer + golden) * golden
	return (kmer ^ kmer>>32) * golden
}
