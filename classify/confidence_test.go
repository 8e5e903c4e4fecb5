package classify

import (
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func TestConfidenceMovesCallsUp(t *testing.T) {
	rng := oracle.Seeded(1)
	random := func(n int) string { return oracle.Random(rng, "ACGT", n) }
	own, ofSpecies, ofDomain := random(1000), random(1000), random(1000)
	// The fixture puts g0 and g3 in one species, and g1 in another.
	index := fixture.Index([]oracle.Genome{
		{Name: "g0", Contigs: []string{own, ofSpecies, ofDomain}},
		{Name: "g1", Contigs: []string{ofDomain}},
		{Name: "g3", Contigs: []string{ofSpecies}},
	}, refindex.PackedLabels)
	quarters := own + "N" + ofSpecies + "N" + ofDomain + "N" + random(1000)
	for _, test := range []struct {
		mates      []string
		confidence float64
		want       string
	}{
		{[]string{quarters}, 0, "strain"},
		{[]string{quarters}, 0.15, "strain"},
		{[]string{quarters}, 0.3, "species"},
		{[]string{oracle.ReverseComplement(quarters)}, 0.3, "species"},
		{[]string{quarters}, 0.6, "domain"},
		{[]string{quarters}, 0.8, "no rank"},
		{[]string{own[:100]}, 1, "strain"},
		{[]string{own, ofSpecies}, 0.3, "strain"},
		{[]string{own, ofSpecies}, 1, "species"},
		// Half of a short read proves less than half of a long one.
		{[]string{own + "N" + random(1000)}, 0.3, "strain"},
		{[]string{own[:75] + "N" + random(75)}, 0.3, "no rank"},
		{[]string{""}, 0.3, "no rank"},
	} {
		c := newTester(index, Options{Confidence: test.confidence}, everything)
		call := c.Classify(pack(test.mates...), len(test.mates) == 2)[0]
		if got := call.Taxon.Rank; got != test.want {
			t.Errorf("%d bases at confidence %v: got a call of rank %q, want %q", call.Length(), test.confidence, got, test.want)
		}
		if (call.Node == Unclassified) != (len(call.Genomes) == 0) {
			t.Errorf("confidence %v: taxon %d has the genomes %v", test.confidence, call.Node, call.Genomes)
		}
	}
	if _, err := New(index, Options{Confidence: 1.5}, Needs{}); err == nil {
		t.Error("a confidence of 1.5 was accepted")
	}
}

func TestAmbiguousBasesDoNotLowerConfidence(t *testing.T) {
	rng := oracle.Seeded(2)
	genome, blank := oracle.Random(rng, "ACGT", 5000), strings.Repeat("N", 70)
	c := classifierOfSequences(Options{Confidence: 0.9}, genome)
	reads := pack(genome[:80]+blank, genome[:40]+blank+genome[110:150], genome[:80]+oracle.Random(rng, "ACGT", 70))
	for i, call := range c.Classify(reads, false) {
		if isCalled := call.Node != Unclassified; isCalled != (i < 2) {
			t.Errorf("read %d: called is %v", i, isCalled)
		}
	}
}
