package msengine

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/graph"
	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

func tunedEngine(genomes []oracle.Genome, options graph.Tuning) *Engine {
	return engineOf(fixture.TunedIndex(genomes, options, 0))
}

func engineOf(index *refindex.Index) *Engine { return fixture.Must(New(index)) }

// strategies force each of the searcher's ways on short reads.
var strategies = map[string]func(*searcher){
	"default":        func(*searcher) {},
	"always jump":    func(s *searcher) { s.trustedLength, s.repeatBudget, s.matcher.First = 0, 1000, 1 },
	"never jump":     func(s *searcher) { s.trustedLength = 1000 },
	"walk":           func(s *searcher) { s.trustedLength, s.repeatBudget, s.matcher.First = 0, 0, 5 },
	"short segments": func(s *searcher) { s.segmentLength, s.repeatBudget = 12, 1 },
}

func pack(sequences ...string) *Reads {
	var reads Reads
	for _, seq := range sequences {
		reads.Add([]byte(seq), nil)
	}
	return &reads
}

// An expectation is the oracle's answer for a batch of reads.
type expectation struct {
	reads []string
	ms    [][]int
	mems  map[int][][]string // by minimum length and read
}

func describeMEM(start, end, count int, genomes any) string {
	return fmt.Sprint(start, end, count, genomes)
}

func expect(text oracle.Text, reads []string) expectation {
	want := expectation{reads: reads, mems: map[int][][]string{}}
	for _, read := range reads {
		want.ms = append(want.ms, text.MS(read))
		for _, minLength := range []int{1, 4, 11, 15, 40} {
			var mems []string
			for _, mem := range text.MEMs(read, minLength) {
				bases := oracle.Normal(read[mem[0]:mem[1]])
				mems = append(mems, describeMEM(mem[0], mem[1], len(text.Occurrences(bases)), text.Genomes(bases)))
			}
			want.mems[minLength] = append(want.mems[minLength], mems)
		}
	}
	return want
}

func (want expectation) check(t *testing.T, name string, e *Engine) {
	t.Helper()
	batch := pack(want.reads...)
	profiles := e.MS(batch)
	for i, read := range want.reads {
		if got := profiles.At(i); !slices.EqualFunc(got, want.ms[i], func(a int32, b int) bool { return int(a) == b }) {
			t.Fatalf("%s: MS of %s is %v, want %v", name, read, got, want.ms[i])
		}
	}
	for minLength, mems := range want.mems {
		matches := e.MEMs(batch, minLength)
		for i, read := range want.reads {
			var got []string
			for _, m := range matches.At(i) {
				got = append(got, describeMEM(m.Start, m.End, e.Count(m), e.AppendGenomes(nil, m)))
			}
			if !slices.Equal(got, mems[i]) {
				t.Fatalf("%s: MEMs of %s from length %d are %v, want %v", name, read, minLength, got, mems[i])
			}
		}
	}
}

func checkEveryWay(t *testing.T, genomes []oracle.Genome, reads []string) {
	t.Helper()
	want := expect(oracle.NewText(genomes), reads)
	for tuning, options := range fixture.Tunings {
		index := fixture.TunedIndex(genomes, options, 0)
		for strategy, apply := range strategies {
			e := engineOf(index)
			apply(&e.parts[0].searcher)
			want.check(t, fmt.Sprintf("%s, %s, %v", tuning, strategy, genomes[0].Contigs), e)
		}
	}
}

func TestEveryTinyString(t *testing.T) {
	reads := append(slices.Collect(oracle.Every("ACGT", 3)), "AAAAAAAA", "ACACCANACAACG", "TTGTGGTGTTAACA")
	for s := range oracle.Every("ACT", 4) {
		checkEveryWay(t, oracle.Named(s), reads)
	}
}

func TestMSAndMEMsEqualTheOracle(t *testing.T) {
	for _, size := range []int{30, 400} {
		for name, genomes := range oracle.Cases(size, 12) {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				checkEveryWay(t, genomes, oracle.Reads(oracle.Seeded(size), genomes, 20))
			})
		}
	}
}

func TestMoreReadsThanLanesAndLongReads(t *testing.T) {
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 3, 3000, 20)
	reads := []string{oracle.Mutate(rng, genomes[1].Contigs[0], 100), genomes[2].Contigs[0]}
	for range 2 * laneCount {
		reads = append(reads, oracle.Mutate(rng, genomes[0].Contigs[0][rng.IntN(2900):][:40], 2))
	}
	checkEveryWay(t, genomes, reads)
}

func TestShardsAnswerAsOneIndex(t *testing.T) {
	for name, genomes := range oracle.Cases(120, 12) {
		reads := oracle.Reads(oracle.Seeded(1), genomes, 20)
		want := expect(oracle.NewText(genomes), reads)
		places := func(e *Engine) (all []refindex.Occurrence) {
			for _, m := range e.MEMs(pack(reads...), 6).Items {
				all = slices.AppendSeq(all, e.Occurrences(m))
			}
			return all
		}
		whole := places(engineOf(fixture.Index(genomes, refindex.PackedLabels)))
		for _, n := range []int{2, 5} {
			e := engineOf(fixture.Shards(t, genomes, n))
			if want.check(t, name, e); !slices.Equal(places(e), whole) {
				t.Fatalf("%s: %d shards give other places than one index", name, n)
			}
		}
	}
}

func TestOccurrencesSpellTheMatch(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 4, 300, 6)
	reads := oracle.Reads(oracle.Seeded(2), genomes, 30)
	for strategy, apply := range strategies {
		e := engineOf(fixture.Index(genomes, refindex.PackedLabels))
		apply(&e.parts[0].searcher)
		matches := e.MEMs(pack(reads...), 1)
		for i, read := range reads {
			for _, m := range matches.At(i) {
				places := slices.Collect(e.Occurrences(m))
				for _, at := range places {
					g := slices.IndexFunc(genomes, func(g oracle.Genome) bool { return g.Name == at.Genome })
					bases := genomes[g].Contigs[0][at.Start:at.End]
					if at.Reverse {
						bases = oracle.ReverseComplement(bases)
					}
					if bases != oracle.Normal(read[m.Start:m.End]) || len(places) != e.Count(m) {
						t.Fatalf("%s: %v of %s is not at %v", strategy, m, read, at)
					}
				}
			}
		}
	}
}

func TestVectorHopEqualsPortable(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 5, 2000, 30)
	rng := oracle.Seeded(2)
	read := oracle.Mutate(rng, genomes[0].Contigs[0], 100) + oracle.Random(rng, "ACGT", 1000)
	for name, options := range fixture.Tunings {
		s := &tunedEngine(genomes, options).parts[0]
		s.load(pack(read))
		for range 20 {
			for id := range uint8(laneCount) {
				from := rng.IntN(len(read) - 60)
				s.start(id, from, from+1+rng.IntN(60))
			}
			for s.busy() {
				s.prefetches.Flush()
				s.matchLabels()
				s.readHeaders()
				portable := s.lanes
				portable.hopPortable()
				s.hop()
				if got, want := s.snapshot(), portable.snapshot(); got != want {
					t.Fatalf("%s:\n got %s\nwant %s", name, got, want)
				}
				s.done.take()
			}
		}
	}
}

// snapshot describes all that a hop must get right.
func (k *lanes) snapshot() string {
	text := fmt.Sprint(k.prefetches.Addresses[:k.prefetches.N])
	for _, q := range []*queue{&k.hops, &k.headers, &k.done} {
		for _, id := range q.lanes[:q.n] {
			l := k.lane[id]
			if q != &k.hops {
				l.at = 0
			}
			text += fmt.Sprint(id, l)
		}
		text += "\n"
	}
	return text
}

// work counts the arcs, words and grammar items that the engine has read.
func (e *Engine) work() int {
	s := &e.parts[0]
	work := s.steps + s.matcher.Steps + s.matcher.Labels.Steps()
	if s.finder != nil {
		work += s.finder.Steps
	}
	return work
}

func workFor(genomes []oracle.Genome, options graph.Tuning, read string) int {
	e := tunedEngine(genomes, options)
	e.MS(pack(read))
	e.MEMs(pack(read), 20)
	e.MEMs(pack(read), len(genomes[0].Contigs[0])) // every match falls just short
	return e.work()
}

func TestWorkIsLinearInTheRead(t *testing.T) {
	rng := oracle.Seeded(1)
	for name, unit := range map[string]string{"homopolymer": "A", "tandem": "GATTACA", "satellite": oracle.Random(rng, "ACGT", 171), "fibonacci": oracle.Fibonacci(22)} {
		for _, tuning := range []string{"packed", "grammar", "bare grammar"} {
			// The reference grows too: its copy of the repeat is a quarter of the read.
			perBase := func(n int) float64 {
				read := strings.Repeat(unit, n/len(unit)+1)[:n]
				return float64(workFor(oracle.Named("CG"+read[:n/4]+"GC"), fixture.Tunings[tuning], read)) / float64(n)
			}
			if short, long := perBase(16_000), perBase(64_000); long > 1.25*short+1 {
				t.Errorf("%s, %s: %.1f steps a base, then %.1f for a read 4 times as long", name, tuning, short, long)
			}
		}
	}
}

func TestWorkDoesNotGrowWithCopies(t *testing.T) {
	rng := oracle.Seeded(1)
	genome := oracle.Random(rng, "ACGT", 5000)
	read := oracle.Mutate(rng, genome, 40)
	for _, tuning := range []string{"packed", "grammar", "bare grammar"} {
		few := workFor(oracle.Named(genome, genome), fixture.Tunings[tuning], read)
		many := workFor(oracle.Named(slices.Repeat([]string{genome}, 200)...), fixture.Tunings[tuning], read)
		if float64(many) > 1.25*float64(few) {
			t.Errorf("%s: %d steps against 2 copies, and %d against 200", tuning, few, many)
		}
	}
}

func TestDoublingSearchCostsTheMatchAndNotTheLabel(t *testing.T) {
	rng := oracle.Seeded(1)
	genomes := oracle.Family(rng, 2, 50_000, 1)
	e := tunedEngine(genomes, fixture.Tunings["bare grammar"])
	s := &e.parts[0]
	for _, matched := range []int{50, 500, 5000} {
		read := genomes[0].Contigs[0][100:][:matched] + oracle.Random(rng, "ACGT", 40_000)
		s.load(pack(read))
		before := e.work()
		for s.start(0, 0, len(read)); s.busy(); {
			s.step()
		}
		if got, work := int(s.lane[0].end), e.work()-before; got < matched || got > matched+10 || work > 20*(matched+s.matcher.First) {
			t.Errorf("matched %d of %d bases in %d steps", got, matched, work)
		}
	}
}

// With the defaults, a grammar index holds no text, and long arcs are matched
// by the blind search and by extraction.
func TestGrammarIndexTakesTheBlindSearch(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 40, 8000, 1)
	reads := pack(genomes[7].Contigs[0][500:3000], genomes[30].Contigs[0][4000:4150])
	packed, grammar := engineOf(fixture.Index(genomes, refindex.PackedLabels)), engineOf(fixture.Index(genomes, refindex.GrammarLabels))
	for name, query := range map[string]func(*Engine) string{
		"ms":   func(e *Engine) string { return fmt.Sprint(e.MS(reads)) },
		"mems": func(e *Engine) string { return fmt.Sprint(e.MEMs(reads, 20).Items) },
	} {
		m := &grammar.parts[0].matcher
		searches, extracted := m.BlindSearches, m.Labels.Steps()
		if got, want := query(grammar), query(packed); got != want {
			t.Errorf("%s: the stores differ", name)
		}
		if m.BlindSearches == searches || m.Labels.Steps() == extracted || packed.parts[0].matcher.BlindSearches != 0 {
			t.Errorf("%s: the blind search was not taken with the grammar alone", name)
		}
	}
}

func TestABatchAllocatesNothingForEachRead(t *testing.T) {
	genomes := oracle.Family(oracle.Seeded(1), 4, 2000, 10)
	e, reads := engineOf(fixture.Index(genomes, refindex.PackedLabels)), pack(oracle.Reads(oracle.Seeded(1), genomes, 500)...)
	part, held := &e.parts[0], []Holders{}
	if allocations := testing.AllocsPerRun(3, func() { e.MS(reads); held = part.Holders(held[:0], reads, part.MEMs(reads, 15)) }); allocations > 10 {
		t.Errorf("%v allocations", allocations)
	}
}
