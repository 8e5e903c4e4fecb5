package refindex

import (
	"strings"
	"testing"
)

func TestBuilderRefusesWhatItCannotNumber(t *testing.T) {
	b := Builder{runCount: maxRuns - 4}
	if err := b.AddGenome("g", nil); err != nil {
		t.Fatal(err)
	}
	// These pages are never touched.
	if err := b.AddSequence("long", make([]byte, maxSequence+1)); err == nil || !strings.Contains(err.Error(), `"long" has more than`) {
		t.Errorf("too long a sequence gave %v", err)
	}
	if err := b.AddSequence("last", []byte("ANA")); err != nil {
		t.Errorf("the last pieces gave %v", err)
	}
	if err := b.AddSequence("next", []byte("A")); err == nil || !strings.Contains(err.Error(), "shards") {
		t.Errorf("too many pieces gave %v", err)
	}
}
