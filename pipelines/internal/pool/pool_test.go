package pool

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// counter reads the numbers below n, and then end.
func counter(n int, end error) func(*int) error {
	next := 0
	return func(b *int) error {
		if *b, next = next, next+1; *b == n {
			return end
		}
		return nil
	}
}

func TestOrderAndBoundedMemoryBehindASlowBatch(t *testing.T) {
	const workers, batches = 4, 500
	var read atomic.Int64
	next, written := counter(batches, io.EOF), 0
	err := run(Stages[int]{
		Read: func(b *int) error { read.Add(1); return next(b) },
		Workers: slices.Repeat([]func(*int) error{func(b *int) error {
			if *b%100 == 0 {
				time.Sleep(5 * time.Millisecond)
			}
			*b *= 2
			return nil
		}}, workers),
		Write: func(b *int) error {
			if ahead := int(read.Load()) - written; *b != 2*written || ahead > 4*workers {
				return fmt.Errorf("batch %d is %d, with %d in memory", written, *b, ahead)
			}
			written++
			return nil
		},
	})
	if err != nil || written != batches {
		t.Fatalf("wrote %d batches: %v", written, err)
	}
}

func TestTheFirstFailureEndsTheRunAfterTheBatchesBeforeIt(t *testing.T) {
	failure := errors.New("it broke")
	for _, stage := range []string{"read", "wrapped EOF", "work", "worker's EOF", "panic", "write"} {
		written, s := 0, Stages[int]{Read: counter(1000, io.EOF)}
		s.Workers = slices.Repeat([]func(*int) error{func(b *int) error {
			switch {
			case *b < 7:
			case stage == "panic":
				panic(failure)
			case stage == "work":
				return failure
			case stage == "worker's EOF":
				return io.EOF
			}
			return nil
		}}, 3)
		s.Write = func(b *int) error {
			if *b == 7 && stage == "write" {
				return failure
			}
			written++
			return nil
		}
		switch stage {
		case "read":
			s.Read = counter(7, failure)
		case "wrapped EOF":
			s.Read = counter(7, fmt.Errorf("it broke: %w", io.EOF))
		}
		want := "it broke"
		if stage == "worker's EOF" {
			want = "EOF"
		}
		if err := run(s); err == nil || !strings.Contains(err.Error(), want) || written != 7 {
			t.Errorf("%s: wrote %d batches, then %v", stage, written, err)
		}
	}
}

func TestAFailureEndsABlockedReader(t *testing.T) {
	read, ended, failure := counter(1, nil), make(chan struct{}), errors.New("disk full")
	batches := 0
	err := Run(t.Context(), Stages[int]{
		Read: func(b *int) error {
			if batches++; batches > 1 {
				<-ended
				return io.ErrClosedPipe
			}
			return read(b)
		},
		Workers: []func(*int) error{func(*int) error { return nil }},
		Write:   func(*int) error { return failure },
	}, func() { close(ended) })
	if err != failure {
		t.Errorf("got %v", err)
	}
}

func run[B any](stages Stages[B]) error { return Run(context.Background(), stages, func() {}) }
