package twins

import (
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func digestOf(contigs ...string) (sum uint64) {
	for _, contig := range contigs {
		sum += Digest(dna.SequenceOf([]byte(contig)))
	}
	return sum
}

func TestADigestIgnoresOrderAndStrandButNoBase(t *testing.T) {
	rng := oracle.Seeded(1)
	for length := 1; length < 100; length++ {
		a, b := oracle.Random(rng, "ACGT", length), oracle.Random(rng, "ACGT", 70)
		want := digestOf(a, b)
		if digestOf(b, oracle.ReverseComplement(a)) != want || digestOf(b+"NNx"+a) != want {
			t.Errorf("%s and %s have another digest when rearranged", a, b)
		}
		if digestOf(a+"A", b) == want || digestOf(a, a, b) == want {
			t.Errorf("%s and %s keep their digest with more bases", a, b)
		}
		for i := range a {
			if changed := a[:i] + oracle.ReverseComplement(a[i:i+1]) + a[i+1:]; changed != oracle.ReverseComplement(a) && digestOf(changed, b) == want {
				t.Errorf("%s has the digest of %s", changed, a)
			}
		}
	}
}

func BenchmarkDigest(b *testing.B) {
	seq := dna.SequenceOf([]byte(oracle.Random(oracle.Seeded(1), "ACGT", 1<<20)))
	b.SetBytes(1 << 20)
	for b.Loop() {
		Digest(seq)
	}
}
