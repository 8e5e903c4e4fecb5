package budget

import "testing"

func TestRelativesAdd150BytesToEachPrunedNode(t *testing.T) {
	const kmers, letters = 1_000_000, 200_000
	for symbols, want := range map[int]int{8_000_000: 100, 8_000_001: 250} {
		if got := Pruned(kmers, letters, 100_001, symbols) - Pruned(kmers, letters, 100_000, symbols); got != want {
			t.Errorf("with %d symbols for a million K-mers, a node takes %d bytes, want %d", symbols, got, want)
		}
	}
}
