package msengine

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// checkHolders asks for the holders of MEMs, of spans within them, and of spans at random.
func checkHolders(t *testing.T, name string, index *refindex.Index, text oracle.Text, reads []string, k int) {
	t.Helper()
	part := Part{MayExpand: true}
	part.TurnTo(index.Parts()[0])
	batch, rng := pack(reads...), oracle.Seeded(k)
	check := func(spans *Lists[Match]) []Holders {
		held, i := part.Holders(nil, batch, spans), 0
		for r, read := range reads {
			for _, span := range spans.At(r) {
				for end, set := range map[int]GenomeSet{span.End: held[i].All, int(held[i].FirstEnd): held[i].First} {
					if end < span.Start+k {
						continue
					}
					bases := oracle.Normal(read[span.Start:end])
					if got, want := part.AppendGenomes(nil, set), text.Genomes(bases); fmt.Sprint(got) != fmt.Sprint(want) {
						t.Fatalf("%s: %s is in the genomes %v, want %v", name, bases, got, want)
					}
				}
				i++
			}
		}
		return held
	}
	mems := part.MEMs(batch, k)
	held, i := check(mems), 0
	var spans Lists[Match]
	for r := range reads {
		for _, mem := range mems.At(r) {
			start := mem.Start + rng.IntN(mem.End-mem.Start-k+1)
			spans.Items = append(spans.Items, held[i].Within(start, start+k), held[i].Within(start, mem.End), Match{Start: mem.Start, End: mem.End})
			// Those in later unitigs are guessed, and many of the guesses are wrong.
			for at := mem.Start; at+k <= mem.End; at += 1 + rng.IntN(k) {
				spans.Items = append(spans.Items, held[i].Within(at, at+k))
			}
			i++
		}
		for _, run := range batch.Runs(r) {
			if spare := run.End - run.Start - k; spare >= 0 {
				start := run.Start - batch.Reads[r].Start + rng.IntN(spare+1)
				spans.Items = append(spans.Items, Match{Start: start, End: start + k}, Match{Start: start, End: run.End - batch.Reads[r].Start})
			}
		}
		spans.EndList()
	}
	check(&spans)
	// The K-mers that were searched are now cached, and this many reads of sets make the part expand them.
	part.Prefetch(make([]GenomeSet, part.g.Colours.Len()))
	check(&spans)
	check(part.MEMs(batch, k))
}

func TestHoldersEqualTheOracle(t *testing.T) {
	cases := maps.Collect(oracle.Cases(400, 12))
	cases["many relatives"] = oracle.Family(oracle.Seeded(1), 150, 300, 3)
	for name, genomes := range cases {
		text, reads := oracle.NewText(genomes), oracle.Reads(oracle.Seeded(1), genomes, 30)
		for tuning, options := range fixture.Tunings {
			checkHolders(t, name+", "+tuning, fixture.TunedIndex(genomes, options, 0), text, reads, 14)
		}
		for tuning, options := range fixture.PrunedTunings {
			for _, k := range []int{15, 20, 33} {
				checkHolders(t, fmt.Sprint(name, ", ", tuning, " from ", k), fixture.TunedIndex(genomes, options, k), text, reads, k)
			}
		}
	}
}

func TestMaximalKeepsWhatNoOtherContains(t *testing.T) {
	rng := oracle.Seeded(1)
	for range 300 {
		matches := make([]Match, rng.IntN(12))
		for i := range matches {
			matches[i].Start = rng.IntN(8)
			matches[i].End, matches[i].found = matches[i].Start+1+rng.IntN(4), 1
		}
		var want []Match
		for _, m := range matches {
			contains := func(other Match) bool { return other != m && other.Start <= m.Start && m.End <= other.End }
			if !slices.ContainsFunc(matches, contains) {
				want = append(want, m)
			}
		}
		slices.SortFunc(want, func(a, b Match) int { return a.Start - b.Start })
		var got []Match
		for _, m := range Maximal(matches, func(kept, _ *Match) { kept.found++ }) {
			got = append(got, slices.Repeat([]Match{{Start: m.Start, End: m.End, found: 1}}, int(m.found))...)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
