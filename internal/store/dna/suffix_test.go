package dna_test

import (
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func TestCommonSuffix(t *testing.T) {
	rng := oracle.Seeded(1)
	random := func(most int) string { return oracle.Random(rng, "ACGT", rng.IntN(most)) }
	for range 2000 {
		shared := random(130)
		a, b := random(40)+shared, random(40)+shared
		n := rng.IntN(min(len(a), len(b)) + 1)
		want := 0
		for want < n && a[len(a)-1-want] == b[len(b)-1-want] {
			want++
		}
		if got := dna.CommonSuffix(fixture.Pack(a+"A").Bases, len(a), fixture.Pack(b+"C").Bases, len(b), n); got != want {
			t.Fatalf("%s and %s share %d of their last %d bases, not %d", a, b, want, n, got)
		}
	}
}
