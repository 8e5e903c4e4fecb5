package classify

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/testkit/fixture"
	"github.com/dawgma/dawgma/internal/testkit/oracle"
	"github.com/dawgma/dawgma/refindex"
)

// substitute changes each base with the given chance.
func substitute(rng *rand.Rand, seq string, chance float64) string {
	bases := []byte(seq)
	for i, base := range bases {
		if rng.Float64() < chance {
			bases[i] = "ACGT"[(strings.IndexByte("ACGT", base)+1+rng.IntN(3))%4]
		}
	}
	return string(bases)
}

// A sequencer draws reads from both strands. A quality of 0 gives them none.
type sequencer struct {
	length  int
	errors  float64
	quality byte
}

func (s sequencer) reads(rng *rand.Rand, genome string, depth float64) (reads []string) {
	for range int(depth * float64(len(genome)) / float64(s.length)) {
		read := substitute(rng, genome[rng.IntN(len(genome)-s.length+1):][:s.length], s.errors)
		if rng.IntN(2) == 0 {
			read = oracle.ReverseComplement(read)
		}
		reads = append(reads, read)
	}
	return reads
}

func (s sequencer) survey(index *refindex.Index, reads []string, paired bool) *Survey {
	c := fixture.Must(New(index, Options{}))
	survey := fixture.Must(NewSurvey(c))
	var qualities [][]byte
	if s.quality > 0 {
		qualities = slices.Repeat([][]byte{slices.Repeat([]byte{'!' + s.quality}, s.length)}, len(reads))
	}
	packed := pack(reads...)
	survey.NewSurveyor().Add(packed, qualities, c.Credit(packed, c.Matches(packed), paired))
	return survey
}

// community has the strains g0, g3 and g6 of one species, and two unrelated genomes.
func community(rng *rand.Rand) (index *refindex.Index, genomes map[string]string) {
	random := func() string { return oracle.Random(rng, "ACGT", 100_000) }
	ancestor := random()
	genomes = map[string]string{"g1": random(), "g2": random()}
	for _, name := range []string{"g0", "g3", "g6"} {
		genomes[name] = substitute(rng, ancestor, 0.005)
	}
	var all []oracle.Genome
	for _, name := range []string{"g0", "g1", "g2", "g3", "g6"} {
		all = append(all, oracle.Genome{Name: name, Contigs: []string{genomes[name]}})
	}
	return fixture.PrunedIndex(all, refindex.PackedLabels, 21), genomes
}

func presentGenomes(index *refindex.Index, p *Presence) string {
	var names []string
	for _, f := range p.Genomes {
		if f.Present {
			names = append(names, index.Genome(f.Genome).Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestIdentityIsCorrectedForErrors(t *testing.T) {
	rng := oracle.Seeded(1)
	index, genomes := community(rng)
	for name, s := range map[string]sequencer{
		"short":                  {150, 0.002, 27},
		"long":                   {4000, 0.05, 13},
		"long without qualities": {4000, 0.05, 0},
		"long, overrated":        {4000, 0.05, 40},
		"long, underrated":       {4000, 0.05, 5},
	} {
		for _, identity := range []float64{100, 97, 90} {
			organism := substitute(rng, genomes["g1"], 1-identity/100)
			p := s.survey(index, s.reads(rng, organism, 4), false).Presence()
			// The short reads of a distant organism that go unclassified flatter it.
			tolerance := 1 + (100-identity)/10
			if f := p.Species[0]; math.Abs(f.Identity-identity) > tolerance || f.Present != (identity > 95) {
				t.Errorf("%s reads at %v%% identity: got %+v", name, identity, f)
			}
			if identity > 95 && math.Abs(p.ErrorRate-s.errors) > 0.01 {
				t.Errorf("%s reads at %v%% identity: got an error rate of %v", name, identity, p.ErrorRate)
			}
		}
	}
}

func TestWhatIsPresent(t *testing.T) {
	rng := oracle.Seeded(2)
	index, genomes := community(rng)
	s := sequencer{150, 0.002, 27}
	rare := s.reads(rng, genomes["g2"], 0.03)
	var mosaic string
	for i := range 50 {
		mosaic += genomes[[]string{"g0", "g3"}[min(i%3, 1)]][2000*i:][:2000]
	}
	for _, test := range []struct {
		name  string
		reads []string
		want  string
	}{
		{"no reads", nil, ""},
		{"foreign reads", s.reads(rng, oracle.Random(rng, "ACGT", 50_000), 2), ""},
		{"a shared element", s.reads(rng, genomes["g1"][:4000], 5), ""},
		{"a rare organism", rare, "g2"},
		{"duplicated reads", slices.Repeat(rare, 5), "g2"},
		{"one strain", s.reads(rng, genomes["g3"], 3), "g3"},
		{"one strain, deep", s.reads(rng, genomes["g3"], 40), "g3"},
		{"two strains", append(s.reads(rng, genomes["g0"], 5), s.reads(rng, genomes["g6"], 2)...), "g0 g6"},
		{"a mosaic of strains", s.reads(rng, substitute(rng, mosaic, 0.005), 5), "g3"},
	} {
		if got := presentGenomes(index, s.survey(index, test.reads, false).Presence()); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}

	var overlapping []string
	for _, read := range rare {
		overlapping = append(overlapping, read, oracle.ReverseComplement(read))
	}
	if got := presentGenomes(index, s.survey(index, overlapping, true).Presence()); got != "g2" {
		t.Errorf("overlapping mates: got %q, want g2", got)
	}
}

func TestBreadthIsTheShareThatMatchesCover(t *testing.T) {
	rng := oracle.Seeded(3)
	index, genomes := community(rng)
	c := fixture.Must(New(index, Options{}))
	for _, test := range []struct {
		sequencer
		depth, divergence float64
	}{{sequencer{150, 0.002, 27}, 0.2, 0}, {sequencer{150, 0.002, 27}, 5, 0.03}, {sequencer{1000, 0.05, 13}, 2, 0}} {
		organism := substitute(rng, genomes["g1"], test.divergence)
		covered := make([]byte, len(organism))
		var reads []string
		for range int(test.depth * float64(len(organism)/test.length)) {
			start := rng.IntN(len(organism) - test.length)
			read := substitute(rng, organism[start:][:test.length], test.errors)
			reads = append(reads, read)
			for _, hit := range c.Classify(pack(read), false)[0].Mates[0].Hits {
				copy(covered[start+hit.Start:], strings.Repeat("x", hit.End-hit.Start))
			}
		}
		want := float64(strings.Count(string(covered), "x")) / float64(len(covered))
		f := test.survey(index, reads, false).Presence().Species[0]
		if math.Abs(f.Breadth/want-1) > 0.06 || math.Abs(f.Depth/test.depth-1) > 0.02 {
			t.Errorf("%+v: got %+v, want a breadth of %.3f", test, f, want)
		}
	}
}

func TestSurveyDoesNotGrowWithReads(t *testing.T) {
	rng := oracle.Seeded(4)
	index, genomes := community(rng)
	s := sequencer{150, 0.02, 17}
	if used := s.survey(index, s.reads(rng, genomes["g1"], 15), false).markers.used; math.Abs(float64(used)/markersPerGenome-1) > 0.05 {
		t.Errorf("a genome at depth 15 has %d markers, want about %d", used, markersPerGenome)
	}
}

func TestMarkersAreTheKmersWithLowHashes(t *testing.T) {
	rng := oracle.Seeded(5)
	kmerOf := func(seq string) (kmer uint64) {
		for i := range seq {
			kmer |= uint64(strings.IndexByte("ACGT", seq[i])) << (2 * i)
		}
		return kmer
	}
	for minLength := 6; minLength <= 40; minLength++ {
		s := newSampler(minLength)
		read := oracle.Random(rng, "ACGT", 3000)
		hits := []Hit{{Start: 0, End: 500}, {Start: 430, End: 1000}, {Start: 1100, End: 1100 + minLength}, {Start: 1200, End: 3000}}
		threshold := rng.Uint64() >> (minLength % 9)
		var want []Marker
		for start := 0; start+s.span <= len(read); start++ {
			bases := read[start+s.margin:][:s.k]
			hash := s.hash(kmerOf(bases))
			if hash != s.hash(kmerOf(oracle.ReverseComplement(bases))) {
				t.Fatalf("the strands of %s have different hashes", bases)
			}
			holds := func(hit Hit) bool { return hit.Start <= start && start+s.span <= hit.End }
			if hash < threshold && slices.ContainsFunc(hits, holds) {
				want = append(want, Marker{Start: start, Bases: kmerOf(bases)})
			}
		}
		if got := s.appendMarkers(nil, pack(read), 0, []Mate{{len(read), hits}}, threshold); !reflect.DeepEqual(got, want) {
			t.Errorf("minimum length %d: got %d markers, want %d", minLength, len(got), len(want))
		}
	}
}

func TestSamplingIgnoresGCContent(t *testing.T) {
	rng := oracle.Seeded(6)
	read := oracle.Random(rng, "AAAACGTTTT", 1_000_000)
	mates := []Mate{{len(read), []Hit{{End: len(read)}}}}
	for _, k := range []int{12, 16, 17, 18, 19, 23, 31} {
		s := newSampler(k)
		if got := len(s.appendMarkers(nil, pack(read), 0, mates, math.MaxUint64/100)); got < 9000 || got > 11_000 {
			t.Errorf("one in 100 of a million %d-mers gave %d markers", k, got)
		}
	}
}

func TestLimitKeepsTheReadsOfPresentSpecies(t *testing.T) {
	p := &Presence{
		Genomes: []Finding{{Genome: 0, Present: true}, {Genome: 1}, {Genome: 2}, {Genome: 3, Present: true}},
		groupOf: []int32{0, 0, 1, 2}, lengths: []int{100, 100, 100, 50},
	}
	limited, unexplained := p.Limit([]Abundance{{Reads: 1, ReadShare: 0.125}, {Reads: 1, ReadShare: 0.125}, {Reads: 3, ReadShare: 0.375}, {Reads: 3, ReadShare: 0.375}})
	want := []Abundance{{2, 0.25, 0.25}, {}, {}, {3, 0.375, 0.75}}
	if !slices.Equal(limited, want) || unexplained != (Abundance{Reads: 3, ReadShare: 0.375}) {
		t.Errorf("got %v and %v unexplained, want %v and 3 reads", limited, unexplained, want)
	}
}
