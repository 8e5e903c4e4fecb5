package minimizer

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
)

func duplexOf(seq string) dna.Duplex {
	var strands dna.Strands
	strands.Add([]byte(seq))
	strands.Seal()
	return strands.Duplex()
}

func TestSamplersEqualTheDefinition(t *testing.T) {
	rng := oracle.Seeded(1)
	text := duplexOf(oracle.Random(rng, "ACGT", 5000) + strings.Repeat("A", 70) + oracle.Random(rng, "AT", 300))
	for k := 3; k <= MaxK; k += 2 {
		for m := k / 2; m <= k; m += 1 + rng.IntN(3) {
			s := Sampler{Scheme: NewScheme(k, m)}
			from := rng.IntN(40)
			n := text.Mirror - k + 1 - from
			offsets := s.Offsets(nil, text, from, n)
			portable := make([]uint8, 1000)
			s.samplePortable(portable, text, from)
			if !s.IsValid() || !slices.Equal(portable, offsets[:len(portable)]) {
				t.Fatalf("%+v is invalid, or its samplers differ", s.Scheme)
			}
			lasts := make([]uint64, (n-1)/64)
			MarkLasts(lasts, offsets)
			for i := range 64 * len(lasts) {
				if want := s.Offset(text, from+i); int(offsets[i]) != want {
					t.Fatalf("%+v: K-mer %d has offset %d, want %d", s.Scheme, from+i, offsets[i], want)
				}
				if isLast := offsets[i] != offsets[i+1]+1; isLast != (lasts[i/64]>>(i%64)&1 == 1) {
					t.Fatalf("%+v: K-mer %d is marked wrongly", s.Scheme, from+i)
				}
			}
		}
	}
}

func TestDensityAndStrands(t *testing.T) {
	const n = 100_000
	text := duplexOf(oracle.Random(oracle.Seeded(1), "ACGT", n+MaxK))
	s := NewScheme(23, 16)
	picked, disagreements, last := 0, 0, -1
	for at := range n {
		offset := s.Offset(text, at)
		if at+offset != last {
			picked++
		}
		last = at + offset
		if s.Offset(text, text.Opposite(at, s.K)) != s.Window()-1-offset {
			disagreements++
		}
	}
	if density := float64(picked) / n; math.Abs(density-3.0/17) > 0.005 || disagreements > n/50 {
		t.Errorf("density %.3f, and the strands disagree on %d K-mers", density, disagreements)
	}
}

func TestSyncmersEqualTheDefinitionOnBothStrands(t *testing.T) {
	rng := oracle.Seeded(2)
	seq := oracle.Random(rng, "ACGT", 9000) + strings.Repeat("A", 70) + strings.Repeat("TTAGGG", 20) + oracle.Random(rng, "AT", 300)
	text := duplexOf(seq)
	for k := 3; k <= MaxK; k += 2 {
		for tmer := max(k-14, 1); tmer <= k; tmer += 6 {
			s := NewSyncmers(k, tmer)
			portable := make([]uint64, chunkKmers/64)
			s.markPortable(portable, text, 0, chunkKmers)
			marks := s.Find(text)
			if !slices.Equal(portable, marks[:len(portable)]) {
				t.Fatalf("K %d, T %d: the two ways of marking differ", k, tmer)
			}
			for at := range len(seq) - k + 1 {
				for _, from := range []int{at, text.Opposite(at, k)} {
					want := true
					for offset := range k - tmer + 1 {
						want = want && s.sampler.rank(text, from+offset) >= s.sampler.rank(text, from+(k-tmer)/2)
					}
					if marks.Has(at) != want {
						t.Fatalf("K %d, T %d: the K-mer at %d is marked %v", k, tmer, from, !want)
					}
				}
			}
		}
	}
}

// An index file holds its scheme, and opens only while that is valid.
func TestTheSchemesOfStoredIndexesStayValid(t *testing.T) {
	for _, want := range []Scheme{{K: 21, M: 14, T: 6}, {K: 23, M: 16, T: 8}, {K: 19, M: 12, T: 12}, {K: 31, M: 23, T: 14}, {K: 31, M: 28, T: 8}} {
		if got := NewScheme(want.K, want.M); got != want || !want.IsValid() {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
