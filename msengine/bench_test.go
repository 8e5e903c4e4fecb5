package msengine

import (
	"slices"
	"testing"
	"time"

	"github.com/dawgma/dawgma/internal/store/mem"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

// randomRead returns the machine's nanoseconds for one prefetched read at a
// random place in array.
func randomRead(array []byte) float64 {
	const prefetchBatches = 20_000
	var prefetches mem.PrefetchBatch
	var places [2][laneCount]int
	rng, sum, started := oracle.Seeded(1), byte(0), time.Now()
	for round := range prefetchBatches {
		for i := range laneCount {
			places[round%2][i] = int(uint64(rng.Uint32()) * uint64(len(array)>>4) >> 28)
			mem.Add(&prefetches, &array[places[round%2][i]])
		}
		prefetches.Flush()
		for _, place := range &places[1-round%2] {
			sum += array[place]
		}
	}
	prefetches.N = int(sum) // keeps the reads
	return float64(time.Since(started).Nanoseconds()) / prefetchBatches / laneCount
}

// benchmarkEngine reports the time for each base, and its floor: the time of a
// random read of the index, times the arcs, headers and labels that were read.
func benchmarkEngine(b *testing.B, query func(*Engine, *Reads)) {
	index, batches := fixture.Workload(b)
	e, packed, bases := engineOf(index), make([]*Reads, len(batches)), 0
	for i, batch := range batches {
		packed[i] = pack(batch...)
		for _, read := range batch {
			bases += len(read)
		}
	}
	for b.Loop() {
		for _, batch := range packed {
			query(e, batch)
		}
	}
	s, all := &e.parts[0], float64(b.N*bases)
	hops := float64(s.steps) / all
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/all, "ns/base")
	b.ReportMetric(hops, "hops/base")
	b.ReportMetric(hops*randomRead(s.g.Words), "floor-ns/base")
}

func BenchmarkMS(b *testing.B) { benchmarkEngine(b, func(e *Engine, reads *Reads) { e.MS(reads) }) }

func BenchmarkMEMs(b *testing.B) {
	benchmarkEngine(b, func(e *Engine, reads *Reads) { e.MEMs(reads, e.parts[0].trustedLength+5) })
}

// BenchmarkArcs reports the shares of reads whose search for MEMs doubles a prefix, and
// takes the blind search.
func BenchmarkArcs(b *testing.B) {
	index, batches := fixture.Workload(b)
	e := engineOf(index)
	var reads, doubling, blind float64
	for b.Loop() {
		for _, read := range slices.Concat(batches...) {
			e.MEMs(pack(read), index.Catalog().DefaultMinLength())
			doublings, blindSearches := 0, 0
			for i := range e.parts {
				s := &e.parts[i]
				doublings += s.matcher.Doublings
				blindSearches += s.matcher.BlindSearches
				s.matcher.Doublings, s.matcher.BlindSearches = 0, 0
			}
			reads++
			doubling += float64(min(doublings, 1))
			blind += float64(min(blindSearches, 1))
		}
	}
	b.ReportMetric(doubling/reads, "doubling")
	b.ReportMetric(blind/reads, "blind")
}
