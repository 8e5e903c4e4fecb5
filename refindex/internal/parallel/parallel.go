// Package parallel spreads the passes of a build over the CPUs.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Together runs jobs that write nothing in common, and waits for them all.
func Together(jobs ...func()) {
	var group sync.WaitGroup
	for _, job := range jobs {
		group.Go(job)
	}
	group.Wait()
}

// InParts runs job on parts of [0, n), one for each CPU.
func InParts(n int, job func(from, to int)) {
	const smallestPart = 1 << 12
	parts := min(runtime.GOMAXPROCS(0), 1+n/smallestPart)
	Each(parts, func(part int) { job(n*part/parts, n*(part+1)/parts) })
}

// Each runs job(0) to job(n-1), in any order, on all CPUs.
func Each(n int, job func(i int)) {
	var taken atomic.Int64
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), n) {
		group.Go(func() {
			for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
				job(i)
			}
		})
	}
	group.Wait()
}
