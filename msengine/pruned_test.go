package msengine

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/succinct"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// from returns what an index that is pruned at minMatch must answer.
func (want expectation) from(minMatch int) expectation {
	pruned := expectation{reads: want.reads, mems: map[int][][]string{}}
	for _, values := range want.ms {
		values = slices.Clone(values)
		for i, value := range values {
			if value < minMatch {
				values[i] = 0
			}
		}
		pruned.ms = append(pruned.ms, values)
	}
	for minLength, lists := range want.mems {
		for _, mems := range lists {
			pruned.mems[minLength] = append(pruned.mems[minLength], slices.DeleteFunc(slices.Clone(mems), func(mem string) bool {
				var start, end int
				fixture.Must(fmt.Sscan(mem, &start, &end))
				return end-start < minMatch
			}))
		}
	}
	return pruned
}

func checkPruned(t *testing.T, genomes []oracle.Genome, reads []string, minMatches ...int) {
	t.Helper()
	full := expect(oracle.NewText(genomes), reads)
	for _, minMatch := range minMatches {
		want := full.from(minMatch)
		for name, tuning := range fixture.PrunedTunings {
			g := fixture.TunedIndex(genomes, tuning, minMatch)
			for _, strategy := range []string{"default", "short segments", "walk"} {
				e := engineOf(g)
				strategies[strategy](&e.parts[0].searcher)
				want.check(t, fmt.Sprintf("K %d, %s, %s", minMatch, name, strategy), e)
			}
		}
	}
}

func TestRunsOfOneBaseThatAreLongerThanAnyIndexed(t *testing.T) {
	rng := oracle.Seeded(1)
	runs := func(count, longest int) (text string) {
		for range count {
			text += strings.Repeat(oracle.Random(rng, "ACGT", 1), 1+rng.IntN(longest)) + oracle.Random(rng, "ACGT", rng.IntN(3))
		}
		return text
	}
	for _, longest := range []int{3, 6, 12} {
		var reads []string
		for range 30 {
			reads = append(reads, runs(6, 5*longest))
		}
		checkPruned(t, oracle.Named(runs(40, longest), runs(40, longest)), reads, 3, 5, 9)
	}
}

func TestPrunedMSAndMEMsEqualTheOracle(t *testing.T) {
	for size, minMatches := range map[int][]int{30: {3, 5, 8}, 400: {7, 21, 31, 40}} {
		for name, genomes := range oracle.Cases(size, 12) {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				t.Parallel()
				checkPruned(t, genomes, oracle.Reads(oracle.Seeded(size), genomes, 20), minMatches...)
			})
		}
	}
}

func TestPrunedEveryTinyString(t *testing.T) {
	reads := append(slices.Collect(oracle.Every("ACGT", 3)), "AAAAAAAA", "ACACCANACAACG", "TTGTGGTGTTAACATATATAT")
	for s := range oracle.Every("ACT", 4) {
		checkPruned(t, oracle.Named(s), reads, 3)
	}
}

func TestPrunedLongReads(t *testing.T) {
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 4, 6000, 40)
	reads := []string{oracle.Mutate(rng, genomes[1].Contigs[0], 100), oracle.ReverseComplement(genomes[2].Contigs[0])}
	for range 2 * laneCount {
		at := rng.IntN(5800)
		reads = append(reads, genomes[rng.IntN(4)].Contigs[0][at:][:40]+genomes[rng.IntN(4)].Contigs[0][at+40:][:40])
	}
	checkPruned(t, genomes, reads, 15)
}

// Every copy of the core has other flanks, so its minimizers have thousands of
// places. A read still costs about as much as one of unique sequence.
func TestAMinimizerWithThousandsOfPlaces(t *testing.T) {
	rng := oracle.Seeded(1)
	core := oracle.Random(rng, "ACGT", 21)
	var text strings.Builder
	for range 4000 {
		text.WriteString(oracle.Random(rng, "ACGT", 12) + core)
	}
	genomes := oracle.Named(text.String())
	read := oracle.Mutate(rng, text.String()[5000:5400], 4)
	checkPruned(t, genomes, []string{read, oracle.ReverseComplement(read)}, 31)
	e := engineOf(fixture.TunedIndex(genomes, fixture.PrunedTunings["packed"], 31))
	e.MS(pack(read))
	d, crowded := &e.parts[0].g.Dictionary, 0
	for entry := range d.Entries {
		crowded += succinct.Bit(d.Place(entry) == d.Crowded())
	}
	if steps := e.parts[0].finder.Steps; crowded == 0 || steps > 2*len(read) {
		t.Errorf("%d minimizers were crowded, and the read took %d probes and candidates", crowded, steps)
	}
}

func TestPrunedShardsListTheFullIndexsPlaces(t *testing.T) {
	const minMatch = 9
	for name, genomes := range oracle.Cases(120, 12) {
		reads := oracle.Reads(oracle.Seeded(1), genomes, 20)
		want := expect(oracle.NewText(genomes), reads).from(minMatch)
		places := func(e *Engine) (all []refindex.Occurrence) {
			for _, m := range e.MEMs(pack(reads...), minMatch).Items {
				all = slices.AppendSeq(all, e.Occurrences(m))
			}
			return all
		}
		full := places(engineOf(fixture.Index(genomes, refindex.PackedLabels)))
		for _, n := range []int{1, 2, 5} {
			e := engineOf(fixture.PrunedShards(t, genomes, n, minMatch))
			want.check(t, name, e)
			if !slices.Equal(places(e), full) {
				t.Fatalf("%s: %d pruned shards give other places than the full index", name, n)
			}
		}
	}
}

func TestPrunedWorkIsLinearInTheRead(t *testing.T) {
	rng := oracle.Seeded(1)
	for name, unit := range map[string]string{"homopolymer": "A", "tandem": "GATTACA", "satellite": oracle.Random(rng, "ACGT", 171), "fibonacci": oracle.Fibonacci(22)} {
		for _, tuning := range []string{"packed", "grammar", "bare grammar"} {
			perBase := func(n int) float64 {
				read := strings.Repeat(unit, n/len(unit)+1)[:n]
				e := engineOf(fixture.TunedIndex(oracle.Named("CG"+read[:n/4]+"GC"), fixture.PrunedTunings[tuning], 21))
				e.MS(pack(read))
				return float64(e.work()) / float64(n)
			}
			if short, long := perBase(16_000), perBase(64_000); long > 1.25*short+1 {
				t.Errorf("%s, %s: %.1f steps a base, then %.1f for a read 4 times as long", name, tuning, short, long)
			}
		}
	}
}

// An arc from the root needs no search, so the reads must go on past long arcs of other nodes.
func TestPrunedGrammarTakesTheBlindSearch(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 6, 8000, 2)
	reads := pack(genomes[2].Contigs[0], genomes[5].Contigs[0][500:])
	packed := engineOf(fixture.PrunedIndex(genomes, refindex.PackedLabels, 21))
	grammar := engineOf(fixture.PrunedIndex(genomes, refindex.GrammarLabels, 21))
	if fmt.Sprint(grammar.MS(reads)) != fmt.Sprint(packed.MS(reads)) {
		t.Error("the stores differ")
	}
	if m := &grammar.parts[0].matcher; m.BlindSearches == 0 || m.BlindDepth() <= grammar.parts[0].g.LiteralArc {
		t.Errorf("with the grammar, %d blind searches were made, and the last went %d bases deep", m.BlindSearches, m.BlindDepth())
	}
	if m := &packed.parts[0].matcher; m.Doublings == 0 || m.BlindSearches > 0 {
		t.Errorf("with the text, there were %d blind searches and %d doublings", m.BlindSearches, m.Doublings)
	}
}

func TestARefilledBatchIsSpelledAgain(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 1, 200, 0)
	e, reads := engineOf(fixture.PrunedIndex(genomes, refindex.PackedLabels, 21)), pack(genomes[0].Contigs[0][:50])
	e.MS(reads)
	reads.Reset()
	reads.Add([]byte("NN"+genomes[0].Contigs[0][100:130]), nil)
	if got := e.MEMs(reads, 21).At(0); len(got) != 1 || got[0].Start != 2 || got[0].End != 32 {
		t.Errorf("got %v", got)
	}
}

// Unrelated genomes make many nodes, and no arc but those of the root.
func TestPrunedGraphWithoutInnerArcs(t *testing.T) {
	rng := oracle.Seeded(1)
	var sequences []string
	for range 200 {
		sequences = append(sequences, oracle.Random(rng, "ACGT", 60))
	}
	checkPruned(t, oracle.Named(sequences...), sequences[:3], 21)
}

// prunedAt21 returns a random genome, and an engine for its pruned index.
func prunedAt21() (genome string, e *Engine) {
	genome = oracle.Random(oracle.Seeded(1), "ACGT", 300)
	return genome, engineOf(fixture.PrunedIndex(oracle.Named(genome), refindex.PackedLabels, 21))
}

// Both batches were filled in the same steps, so only their identity tells them apart.
func TestEachBatchIsSearchedForItsOwnBases(t *testing.T) {
	genome, e := prunedAt21()
	e.MEMs(pack(genome[:50]), 21)
	if got := e.MEMs(pack("NN"+genome[100:130]), 21).At(0); len(got) != 1 || got[0].Start != 2 || got[0].End != 32 {
		t.Errorf("got %v, want the bases from 2 to 32", got)
	}
}

// Each round waits for memory, and each probe past the first K-mer that occurs is wasted.
func TestLookupsTakeFewRoundsAndWasteFewProbes(t *testing.T) {
	search, rounds := prunedTask{span: firstSpan}, 0
	for asked := 0; asked < segmentLength; rounds++ {
		asked += search.span
		search.span = search.nextSpan()
	}
	if rounds > 8 {
		t.Errorf("a foreign segment takes %d rounds", rounds)
	}
	genome, e := prunedAt21()
	probesFor := func(read string) int {
		before := e.parts[0].finder.Steps
		e.MEMs(pack(read), 21)
		return e.parts[0].finder.Steps - before
	}
	foreign := oracle.Random(oracle.Seeded(2), "ACGT", 300)
	known, late, never := probesFor(genome), probesFor(foreign[:40]+genome[40:]), probesFor(foreign)
	if 10*known > never || 2*late > never {
		t.Errorf("a read takes %d probes if it matches, %d if it does from base 40, and %d if it does not", known, late, never)
	}
}
