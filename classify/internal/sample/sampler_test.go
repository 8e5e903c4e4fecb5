package sample

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/classify/internal/calls"
	"github.com/dawgma/dawgma/internal/store/dna"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/msengine"
)

func pack(sequence string) *msengine.Reads {
	var reads msengine.Reads
	reads.Add([]byte(sequence), nil)
	return &reads
}

func tracesOf(read string) *calls.Traces {
	return &calls.Traces{Bases: [2]dna.Packed{pack(read).Duplex().Bases}}
}

func TestMarkersAreTheLmersWithLowHashes(t *testing.T) {
	rng := oracle.Seeded(5)
	lmerOf := func(seq string) (lmer uint64) {
		for i := range seq {
			lmer |= uint64(strings.IndexByte("ACGT", seq[i])) << (2 * i)
		}
		return lmer
	}
	for minLength := 6; minLength <= 40; minLength++ {
		s := newSampler(minLength)
		read := oracle.Random(rng, "ACGT", 3000)
		hits := []calls.Hit{{Start: 0, End: 500}, {Start: 430, End: 1000}, {Start: 1100, End: 1100 + minLength}, {Start: 1200, End: 3000}}
		threshold := rng.Uint64() >> (minLength % 9)
		var want []calls.Marker
		for start := 0; start+s.minLength <= len(read); start++ {
			bases := read[start+s.margin:][:s.keyLength]
			hash := s.hash(lmerOf(bases))
			if hash != s.hash(lmerOf(oracle.ReverseComplement(bases))) {
				t.Fatalf("the strands of %s have different hashes", bases)
			}
			holds := func(hit calls.Hit) bool { return hit.Start <= start && start+s.minLength <= hit.End }
			if hash < threshold && slices.ContainsFunc(hits, holds) {
				want = append(want, calls.Marker{Start: start, Bases: lmerOf(bases)})
			}
		}
		if got := s.appendMarkers(nil, tracesOf(read), []calls.Mate{{Length: len(read), Hits: hits}}, threshold); !reflect.DeepEqual(got, want) {
			t.Errorf("minimum length %d: got %d markers, want %d", minLength, len(got), len(want))
		}
	}
}

func TestSamplingIgnoresGCContent(t *testing.T) {
	rng := oracle.Seeded(6)
	read := oracle.Random(rng, "AAAACGTTTT", 1_000_000)
	mates := []calls.Mate{{Length: len(read), Hits: []calls.Hit{{End: len(read)}}}}
	for _, k := range []int{12, 16, 17, 18, 19, 23, 31} {
		s := newSampler(k)
		if got := len(s.appendMarkers(nil, tracesOf(read), mates, math.MaxUint64/100)); got < 9000 || got > 11_000 {
			t.Errorf("one in 100 of a million %d-mers gave %d markers", k, got)
		}
	}
}

func TestSitesAreTheSureBasesBetweenMatchingLmers(t *testing.T) {
	rng := oracle.Seeded(7)
	s := newSampler(15)
	for range 200 {
		read, quality := oracle.Random(rng, "ACGT", 400), []byte(oracle.Random(rng, "#45I~", 400))
		var hits []calls.Hit
		for start := rng.IntN(30); start+100 < len(read); start = hits[len(hits)-1].End + rng.IntN(6) - 2 {
			hits = append(hits, calls.Hit{Start: start, End: start + 15 + rng.IntN(80)})
		}
		var want calls.Rating
		for at, q := range quality {
			holds := func(from, to int) bool {
				return slices.ContainsFunc(hits, func(h calls.Hit) bool { return h.Start <= from && to <= h.End })
			}
			isChanged := !holds(at, at+1) && holds(at-15, at) && holds(at+1, at+16)
			if q >= '5' && isChanged {
				want.Changes++
			}
			if q >= '5' && (isChanged || holds(at-15, at+16)) {
				want.Sites++
			}
		}
		if got := s.rate(pack(read), [][]byte{quality}, 0, []calls.Mate{{Length: len(read), Hits: hits}}); got.Sites != want.Sites || got.Changes != want.Changes {
			t.Fatalf("the hits %v give %+v, want %+v", hits, got, want)
		}
	}
}
