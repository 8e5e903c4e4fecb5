package mem

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkRandomLines gives the least time that reading a random cache line takes, when the misses
// overlap as well as they can. No search of an index of that size can read its lines more quickly.
func BenchmarkRandomLines(b *testing.B) {
	const lineWords, atOnce = 8, 256
	for _, megabytes := range []int{32, 128, 2048} {
		b.Run(fmt.Sprint(megabytes, "MB"), func(b *testing.B) {
			words := Make[uint64](megabytes << 20 / 8)
			for i := range words {
				words[i] = 1
			}
			rng := rand.NewPCG(1, 2)
			var places [atOnce]uint64
			var sum uint64
			for b.Loop() {
				for i := range places {
					places[i] = rng.Uint64() * lineWords & uint64(len(words)-1)
				}
				for _, place := range &places {
					sum += words[place]
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(sum), "ns/line")
		})
	}
}
