// Package tiles cuts genomes into the tiles that package tiling describes.
//
// It reads the genomes twice, a few at a time and on all CPUs, and keeps only what is distinct:
//
//  1. survey.go finds where many genomes agree but for a few variants, and seeds.go puts seeds there.
//  2. cut.go cuts each genome at those, and keeps each new tile and the holders of all.
//
// order.go then numbers the genomes so that their sets are short, and result.go packs the arrays.
//
// Before all that, loci.go divides a species that is too large for one part. When genomes are added
// to a part, extend.go takes the seeds and the old genomes' tiles from that part.
package tiles

import (
	"runtime"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/store/tiling"
	"github.com/dawgma/dawgma/refindex/internal/parallel"
)

// Genomes are those to cut, numbered in order of name.
type Genomes struct {
	// Bases has the length of each genome.
	Bases []int
	// Read adds the contigs of a genome to a text. It is called on several goroutines at once.
	Read func(genome int, text *dna.Strands) error
}

// A job holds one genome, and what is found in it, during a pass.
type job[T any] struct {
	genome int
	text   dna.Strands
	hits   []tiling.Hit
	found  []T
	err    error
}

// batchBases is about how many bases make a batch. The CPUs wait for each other after each batch.
const batchBases = 16 << 20

// each takes every genome through two steps, a batch of genomes at a time. The first step runs on all CPUs,
// and may read shared state but not change it. The second may change it, and gets the genomes one by one in
// order, so no result depends on the number of CPUs.
func each[T any](genomes Genomes, first func(*job[T]), second func(*job[T]) error) error {
	const mostJobs = 64
	cpus := runtime.GOMAXPROCS(0)
	jobs := make([]job[T], max(mostJobs, cpus))
	for next := 0; next < len(genomes.Bases); {
		n := 0
		for bases := 0; n < len(jobs) && next < len(genomes.Bases) && (n%cpus != 0 || bases < batchBases); n, next = n+1, next+1 {
			jobs[n].genome = next
			bases += genomes.Bases[next]
		}
		parallel.Each(n, func(i int) {
			j := &jobs[i]
			j.text.Reset()
			if j.err = genomes.Read(j.genome, &j.text); j.err == nil {
				j.text.Seal()
				j.hits, j.found = j.hits[:0], j.found[:0]
				first(j)
			}
		})
		for i := range jobs[:n] {
			if err := jobs[i].err; err != nil {
				return err
			}
			if err := second(&jobs[i]); err != nil {
				return err
			}
			// The buffers of a large genome are dropped, since otherwise every job could end up keeping
			// buffers that large.
			if genomes.Bases[jobs[i].genome] > batchBases/4 {
				jobs[i] = job[T]{}
			}
		}
	}
	return nil
}

// digest hashes some bases of a text, and gives both strands the same result.
func digest(text dna.Duplex, run dna.Run) (sum uint64) {
	n := run.End - run.Start
	for _, start := range [...]int{run.Start, text.Opposite(run.Start, n)} {
		hash := uint64(n)
		for done := 0; done < n; done += dna.WindowBases {
			hash = tiling.Hash(hash ^ hash>>29 ^ text.Bases.Window(start+done)&dna.Mask(min(n-done, dna.WindowBases)))
		}
		sum += hash ^ hash>>29
	}
	return sum
}

// A growingText is packed bases to which stretches are appended without padding.
type growingText struct {
	bases  dna.Packed
	length int
}

// add appends a run of other bases, and returns where it is.
func (t *growingText) add(bases dna.Packed, run dna.Run) dna.Run {
	added := dna.Run{Start: t.length, End: t.length + run.End - run.Start}
	t.bases = append(t.bases, make([]byte, added.End/4+dna.Padding-len(t.bases))...)
	dna.Copy(t.bases, added.Start, bases, run.Start, run.End-run.Start)
	t.length = added.End
	return added
}
