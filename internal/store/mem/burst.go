package mem

import "unsafe"

// BurstSize is how many addresses a Burst holds.
const BurstSize = 512

// A Burst collects addresses and prefetches them back to back.
//
// A prefetch that misses the TLB holds up the instructions behind it until the
// page walk is done. Walks overlap only if their prefetches are a few
// instructions apart, which makes each several times cheaper, above all in a
// virtual machine. Its zero value is empty.
type Burst struct {
	// N is how many of Addresses are in use.
	N         int
	Addresses [BurstSize]uintptr
}

// Add puts p in a burst that has room for it.
func Add[T any](b *Burst, p *T) {
	// The remainder spares a bounds check. An overfull burst only loses hints.
	b.Addresses[uint(b.N)%BurstSize] = uintptr(unsafe.Pointer(p))
	b.N++
}

// Flush starts to load the cache lines of all addresses, and empties the burst.
func (b *Burst) Flush() {
	prefetch(b.Addresses[:min(b.N, BurstSize)])
	b.N = 0
}

// FlushIfFull flushes a burst that has no room for a few more addresses.
func (b *Burst) FlushIfFull() {
	if b.N > BurstSize-8 {
		b.Flush()
	}
}

// Lookahead is how many items before its use a loop should give an address to Stream.
const Lookahead = 2 * streamBurst

// streamBurst is how many addresses Stream gathers before it flushes.
const streamBurst = 32

// Stream is Add for a loop that runs on: it flushes whenever enough has gathered.
func Stream[T any](b *Burst, p *T) {
	Add(b, p)
	if b.N >= streamBurst {
		b.Flush()
	}
}
