package msengine

import (
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// prunedAt21 returns a random genome, and an engine for its pruned index.
func prunedAt21() (genome string, e *Engine) {
	genome = oracle.Random(oracle.Seeded(1), "ACGT", 300)
	return genome, New(fixture.PrunedIndex(oracle.Named(genome), refindex.PackedLabels, 21))
}

// Both batches were filled in the same steps, so only their identity tells them apart.
func TestEachBatchIsSearchedForItsOwnBases(t *testing.T) {
	genome, e := prunedAt21()
	e.MEMs(pack(genome[:50]), 21)
	if got := e.MEMs(pack("NN"+genome[100:130]), 21).At(0); len(got) != 1 || got[0].Start != 2 || got[0].End != 32 {
		t.Errorf("got %v, want the bases from 2 to 32", got)
	}
}

func TestTheSpanOfLookupsDoublesUpTo256(t *testing.T) {
	search := prunedTask{span: 1}
	var spans []int
	for range 7 {
		search.span = search.nextSpan()
		spans = append(spans, search.span)
	}
	if want := []int{20, 40, 80, 160, 256, 256, 256}; !slices.Equal(spans, want) {
		t.Errorf("the spans are %v, want %v", spans, want)
	}
}

func TestTheShortestMatchOfAPrunedIndexHasATrail(t *testing.T) {
	genome, e := prunedAt21()
	rightwards, leftwards := e.Trace(0, pack(genome[100:121]), &Lists[Match]{[]Match{{End: 21}}, []int{1}}).At(0)
	for _, trail := range [][]Step{rightwards, leftwards} {
		if len(trail) != 1 || trail[0].Reach != 21 {
			t.Errorf("the trail is %v, want one step of 21 bases", trail)
		}
	}
}

func TestEachNewBaseMayBeMatched16Times(t *testing.T) {
	_, e := prunedAt21()
	var search task
	for times := 1; times <= 17; times++ {
		e.searchers[0].charge(&search, 100)
		if mustWalk := search.credit < 0; mustWalk != (times == 17) {
			t.Errorf("after %d matches of the same bases, the credit is %d", times, search.credit)
		}
	}
}
