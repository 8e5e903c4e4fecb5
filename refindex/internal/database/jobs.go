package database

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// inParallel runs job(0) to job(n-1) on all CPUs, and starts them in that order. The
// first error ends the context of the others.
func inParallel(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	group, jobs := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error {
			if err := jobs.Err(); err != nil {
				return err
			}
			return job(jobs, i)
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// A meter adds up the progress of the jobs of one step.
type meter struct {
	mutex       sync.Mutex
	site        Site
	step        string
	done, total int
}

func newMeter(site Site, step string, total int) *meter {
	m := &meter{site: site, step: step, total: total}
	m.add(0)
	return m
}

func (m *meter) add(work int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += work
	m.site.Step(m.step, m.done, m.total)
}
