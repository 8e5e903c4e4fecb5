// Package pool passes batches from a reader, through a pool of workers, to a writer that
// gets them in the order in which they were read.
package pool

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync"

	"github.com/panjf2000/ants/v2"
)

// Stages are the steps that each batch, a B, goes through. Batches start as
// zero values and are reused, so a stage should keep its buffers in them.
type Stages[B any] struct {
	// Read fills a batch, or returns io.EOF at the end. It runs on one goroutine.
	Read func(*B) error
	// Workers each process one batch at a time, all at once.
	Workers []func(*B) error
	// Write gets the batches in the order read, on the goroutine that called Run.
	Write func(*B) error
}

type slot[B any] struct {
	batch B
	done  chan error
}

// Run passes every batch through the stages, with a few batches for each worker in memory. It returns the first error
// in input order, after writing the batches before it. A worker's panic is such an error, and so is its io.EOF.
//
// Run writes no batch after ctx has ended. The caller must see to it that the end of ctx also unblocks Read. Before Run
// returns, it calls endRead, which must unblock Read too, and waits for Read and for the workers.
func Run[B any](ctx context.Context, stages Stages[B], endRead func()) error {
	if len(stages.Workers) == 0 {
		return errors.New("a pipeline needs a worker")
	}
	idle := make(chan func(*B) error, len(stages.Workers))
	for _, worker := range stages.Workers {
		idle <- worker
	}
	stopped := make(chan struct{})
	pool, err := ants.NewPoolWithFuncGeneric(len(stages.Workers), func(s *slot[B]) {
		select {
		case worker := <-idle:
			err := guard(worker, &s.batch)
			idle <- worker
			if err == io.EOF { // Only Read may end the run cleanly.
				err = fmt.Errorf("a worker failed: %w", err)
			}
			s.done <- err
		case <-stopped:
		}
	}, ants.WithDisablePurge(true))
	if err != nil {
		return err
	}
	var feeder sync.WaitGroup
	defer func() {
		close(stopped)
		pool.Release()
		for range stages.Workers {
			<-idle
		}
		endRead()
		feeder.Wait()
	}()

	// The pool alone would let finished batches pile up behind a slow one. The fixed number of slots bounds them.
	slots := 2*len(stages.Workers) + 1
	free, ordered := make(chan *slot[B], slots), make(chan *slot[B], slots)
	for range slots {
		free <- &slot[B]{done: make(chan error, 1)}
	}
	feeder.Go(func() { feed(stages.Read, pool.Invoke, free, ordered, stopped) })
	return drain(ctx, stages.Write, ordered, free)
}

// drain writes the slots in order and frees them, until one carries an error.
func drain[B any](ctx context.Context, write func(*B) error, ordered <-chan *slot[B], free chan<- *slot[B]) error {
	for {
		s := <-ordered
		err := <-s.done
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == io.EOF: // As for io.Reader, a wrapped EOF is a failure.
			return nil
		case err != nil:
			return err
		}
		if err := write(&s.batch); err != nil {
			return err
		}
		free <- s
	}
}

// feed reads into free slots and submits them, until one carries an error.
func feed[B any](read func(*B) error, submit func(*slot[B]) error, free <-chan *slot[B], ordered chan<- *slot[B], stopped <-chan struct{}) {
	for {
		select {
		case <-stopped:
			return
		case s := <-free:
			err := guard(read, &s.batch)
			ordered <- s
			if err == nil {
				err = submit(s)
			}
			if err != nil {
				s.done <- err
				return
			}
		}
	}
}

// guard turns a panic, or a fault in a mapped file, into an error. The pool
// would log it and go on, which would leave the writer waiting for ever.
func guard[B any](stage func(*B) error, batch *B) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = errors.New("a mapped file can no longer be read: was the index overwritten during the run?")
		default:
			err = fmt.Errorf("internal error: %v\n%s", cause, debug.Stack())
		}
	}()
	return stage(batch)
}
