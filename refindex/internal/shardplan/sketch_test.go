package shardplan

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
)

func TestThinnedSketchesStillCountKmers(t *testing.T) {
	const length, copies = 2_000_000, 10
	random, seq := rand.New(rand.NewPCG(5, 6)), make([]byte, length)
	for i := range seq {
		seq[i] = "ACGT"[random.IntN(4)]
	}
	var s sketches
	for range copies {
		s.hashes = append(s.hashes, nil)
		s.add(dna.SequenceOf(seq))
	}
	kmers, count := s.numbered()
	if s.scaleBits == 0 || len(kmers[0]) != count || len(kmers[copies-1]) != count {
		t.Errorf("at scale %d, equal genomes have %d and %d of %d k-mers", s.scale(), len(kmers[0]), len(kmers[copies-1]), count)
	}
	if estimated := float64(count * s.scale()); math.Abs(estimated/length-1) > 0.02 {
		t.Errorf("estimated %.0f k-mers of %d", estimated, length)
	}
}

// BenchmarkManyGenomes plans 100,000 sketches in 2,000 families.
func BenchmarkManyGenomes(b *testing.B) {
	const genomes, families, size = 100_000, 2000, 250
	s := &survey{kmers: families*size + genomes, scale: 1 << 14}
	for i := range genomes {
		genome := unit{file: i, genomes: 1, bases: size * s.scale, kmers: []uint32{uint32(families*size + i)}}
		for kmer := range size {
			genome.kmers = append(genome.kmers, uint32(i%families*size+kmer))
		}
		s.files = append(s.files, []unit{genome})
	}
	for b.Loop() {
		if shards, err := splitByCount(s, newPacker(s, 0), 100); err != nil || len(shards) != 100 {
			b.Fatal(len(shards), err)
		}
	}
}
