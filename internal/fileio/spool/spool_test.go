package spool

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestQueuesGiveBackTheirBytesInOrder(t *testing.T) {
	for seed, memory := range []int{0, 4 << 10, 1 << 20} {
		rng, parent := oracle.Seeded(seed), t.TempDir()
		file, err := Create(parent, memory)
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if left, _ := os.ReadDir(parent); len(left) > 0 {
			t.Errorf("%s would outlast a killed process", left[0].Name())
		}
		queues, want := make([]Queue, 20), make([][]string, 20)
		for range 400 {
			q := rng.IntN(len(queues) - 1)
			text := oracle.Random(rng, "ACGT", rng.IntN(1<<rng.IntN(18)))
			want[q] = append(want[q], text)
			if err := file.Append(&queues[q], []byte(text)); err != nil || file.held > file.limit {
				t.Fatalf("it holds %d bytes of %d, with the error %v", file.held, file.limit, err)
			}
		}
		if err := file.Flush(); err != nil {
			t.Fatal(err)
		}
		for q := range queues {
			got, err := io.ReadAll(file.NewReader(&queues[q]))
			if err != nil || string(got) != strings.Join(want[q], "") || queues[q].IsEmpty() != (len(got) == 0) {
				t.Fatalf("queue %d gave %d bytes, which are not those that it got, and then %v", q, len(got), err)
			}
		}
	}
}

func TestAFaultNamesTheUsersFolder(t *testing.T) {
	parent := filepath.Join(t.TempDir(), "missing")
	if _, err := Create(parent, 0); err == nil || !strings.Contains(err.Error(), parent+": no such file") {
		t.Errorf("got %v", err)
	}
}
