package mem

import "unsafe"

// PrefetchBatchSize is how many addresses a PrefetchBatch holds.
const PrefetchBatchSize = 512

// A PrefetchBatch collects addresses and prefetches them back to back.
//
// A prefetch that misses the TLB holds up the instructions behind it until the
// page walk is done. Walks overlap only if their prefetches are a few
// instructions apart, which makes each several times cheaper, above all in a
// virtual machine. Its zero value is empty.
type PrefetchBatch struct {
	// N is how many of Addresses are in use.
	N         int
	Addresses [PrefetchBatchSize]uintptr
}

// Add puts p in a prefetch batch that has room for it.
func Add[T any](b *PrefetchBatch, p *T) {
	// The remainder spares a bounds check. An overfull prefetch batch only loses hints.
	b.Addresses[uint(b.N)%PrefetchBatchSize] = uintptr(unsafe.Pointer(p))
	b.N++
}

// Flush starts to load the cache lines of all addresses, and empties the prefetch batch.
func (b *PrefetchBatch) Flush() {
	prefetch(b.Addresses[:min(b.N, PrefetchBatchSize)])
	b.N = 0
}

// burst is how many addresses a loop gathers before it flushes. That is enough for their page walks
// to overlap, and the loop's own work then goes on while the lines arrive.
const burst = 16

// FlushIfFull flushes a prefetch batch that has gathered a burst.
func (b *PrefetchBatch) FlushIfFull() {
	if b.N >= burst {
		b.Flush()
	}
}

// Lookahead is how many items before its use a loop should give an address to Stream.
const Lookahead = 4 * burst

// Stream is Add and then FlushIfFull.
func Stream[T any](b *PrefetchBatch, p *T) {
	Add(b, p)
	b.FlushIfFull()
}
