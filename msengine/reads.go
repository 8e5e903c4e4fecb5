package msengine

import "github.com/dawgma/dawgma/internal/store/dna"

// Reads is a batch of reads, packed. The engine hides its cache misses behind one another, so
// a batch should hold 100,000 bases or more. The zero value is empty, and Add appends a read.
type Reads = dna.Batch

// Lists holds one list for each read of a batch, end to end.
type Lists[T any] struct {
	Items []T
	Ends  []int // list i ends at Items[Ends[i]]
}

// At returns list i.
func (l *Lists[T]) At(i int) []T {
	if i == 0 {
		return l.Items[:l.Ends[0]]
	}
	return l.Items[l.Ends[i-1]:l.Ends[i]]
}

// Reset empties l and keeps its memory.
func (l *Lists[T]) Reset() { l.Items, l.Ends = l.Items[:0], l.Ends[:0] }

// EndList makes a list of the items appended since the last one.
func (l *Lists[T]) EndList() { l.Ends = append(l.Ends, len(l.Items)) }
