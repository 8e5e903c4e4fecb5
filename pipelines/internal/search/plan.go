package search

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/internal/index"
	"github.com/dawgma/dawgma/internal/store/mem"
)

// ThreadMemory bounds what a thread holds with a batch of the usual size.
const ThreadMemory = 20 << 20

// These estimate what else a search of a database takes, besides the files that it maps.
const (
	programMemory  = 32 << 20
	memoryPerName  = 600 // Each genome and taxon is in the catalog, the formatter and a profile.
	threadPerName  = 100
	chunkMemory    = 9 << 20 // A chunk of gzip takes this while it is decoded. Two files have 4 more chunks than threads.
	memoryPerInput = 32      // A thread holds so many bytes, rows included, for each byte of input in a batch.
)

// A batch in memory has about so much input for each part, so that a part's share
// of it fills the engine's lanes.
const (
	batchBytesPerPart = 64 << 10
	mostBatchBytes    = 4 << 20
)

// A MemoryPlan says how a database is searched. No result depends on it.
type MemoryPlan struct {
	InTurn     bool // Only the router or one part is mapped at a time.
	Threads    int
	BatchBytes int
	Decoders   int  // It is how many threads the decoding of gzip has room for.
	MayExpand  bool // There is room for each part to take twice its size, as msengine.Part explains.
}

// withDecoders gives the bytes that the rest of a plan leaves to the decoding of gzip.
func (p MemoryPlan) withDecoders(bytes int) MemoryPlan {
	p.Decoders = max(min(bytes/chunkMemory-4, p.Threads), 1)
	return p
}

// PlanMemory fits a search into limit bytes or, if that is 0, into the free memory. So many other bytes must be mapped too.
func PlanMemory(database *index.Database, limit, other, threads int) (MemoryPlan, error) {
	if limit < 0 {
		return MemoryPlan{}, errors.New("the most memory cannot be negative")
	}
	names := len(database.Catalog.Genomes) + len(database.Catalog.Tree.Nodes)
	fixed := other + programMemory + memoryPerName*names + spoolMemory + spoolMemoryPerPart*len(database.Parts)
	perThread := ThreadMemory + threadPerName*names
	room := cmp.Or(limit, mem.Available()) - fixed

	spare := (room - database.Bytes()) / threads
	if spare >= 2*perThread {
		wanted := min(batchBytesPerPart*len(database.Parts), mostBatchBytes, (spare-perThread)/memoryPerInput)
		plan := MemoryPlan{Threads: threads, BatchBytes: max(wanted, seqio.BatchBytes)}
		left := threads * (spare - perThread - memoryPerInput*plan.BatchBytes)
		plan = plan.withDecoders(left)
		plan.MayExpand = left-(plan.Decoders+4)*chunkMemory >= database.Bytes()
		return plan, nil
	}
	largest := database.Router
	for _, part := range database.Parts {
		if part.Bytes > largest.Bytes {
			largest = part.StoredFile
		}
	}
	fitting := (room - largest.Bytes) / perThread
	if fitting < 1 && limit > 0 {
		what := "its largest part"
		if largest == database.Router {
			what = "its router"
		}
		return MemoryPlan{}, fmt.Errorf("%w: %s cannot be searched in so little memory, since %s takes %s and the search %s: --max-memory %s would do",
			mem.ErrLimit, database.Dir, what, megabytes(largest.Bytes), megabytes(fixed+perThread), megabytes(fixed+largest.Bytes+perThread))
	}
	plan := MemoryPlan{InTurn: len(database.Parts) > 1, Threads: max(min(threads, fitting), 1), BatchBytes: seqio.BatchBytes}
	return plan.withDecoders(room - largest.Bytes - plan.Threads*perThread), nil
}

// megabytes rounds up, so that the size will do as a limit.
func megabytes(bytes int) string { return fmt.Sprint((bytes+1e6-1)/1e6, "M") }
