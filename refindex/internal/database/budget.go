package database

import "sync"

// A memoryBudget is memory that jobs share. A job that is alone may have any amount.
type memoryBudget struct {
	mutex    sync.Mutex
	released sync.Cond
	free     int
	holders  int
}

func newMemoryBudget(bytes int) *memoryBudget {
	a := &memoryBudget{free: bytes}
	a.released.L = &a.mutex
	return a
}

// A reservation is one job's share of a memory budget.
type reservation struct {
	from  *memoryBudget
	bytes int
}

// reserve waits until so many bytes are free.
func (a *memoryBudget) reserve(bytes int) *reservation {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for a.holders > 0 && a.free < bytes {
		a.released.Wait()
	}
	a.free -= bytes
	a.holders++
	return &reservation{a, bytes}
}

// growTo reports whether the reservation now has so many bytes. It does not wait,
// since two jobs would then wait for each other.
func (r *reservation) growTo(bytes int) bool {
	a := r.from
	a.mutex.Lock()
	defer a.mutex.Unlock()
	extra := max(bytes-r.bytes, 0)
	if a.holders > 1 && extra > max(a.free, 0) {
		return false
	}
	a.free -= extra
	r.bytes += extra
	return true
}

func (r *reservation) release() {
	a := r.from
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.free += r.bytes
	a.holders--
	a.released.Broadcast()
}
