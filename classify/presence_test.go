package classify

import (
	"fmt"
	"math"
	"math/rand/v2"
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

func (s sequencer) survey(index *refindex.Index, reads []string, paired bool) *tester {
	c := newTester(index, Options{}, Needs{Sample: true, Traces: true, GenomeReads: true})
	s.add(c, reads, paired)
	return c
}

func (s sequencer) add(c *tester, reads []string, paired bool) {
	var qualities [][]byte
	if s.quality > 0 {
		qualities = slices.Repeat([][]byte{slices.Repeat([]byte{'!' + s.quality}, s.length)}, len(reads))
	}
	c.classifyRated(pack(reads...), qualities, paired)
}

func (c *tester) judge() *Composition { return fixture.Must(c.Composition(SampleOptions{})) }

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

func presentGenomes(index *refindex.Index, p *Composition) string {
	var names []string
	for _, f := range p.GenomeFindings {
		if f.Present {
			names = append(names, index.Catalog().Genomes[f.Genome].Name)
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
		rng := oracle.Seeded(len(name))
		for _, identity := range []float64{100, 97, 90} {
			organism := substitute(rng, genomes["g1"], 1-identity/100)
			p := s.survey(index, s.reads(rng, organism, 4), false).judge()
			// A distant organism shows too few flanks and sites for more than a rough estimate.
			tolerance := map[bool]float64{true: 1, false: 4}[identity > 95]
			if f := p.SpeciesFindings[0]; math.Abs(f.Identity-identity) > tolerance || f.Present != (identity > 95) {
				t.Errorf("%s reads at %v%% identity: got %+v", name, identity, f)
			}
			if identity > 95 && math.Abs(p.ErrorRate-s.errors) > 0.015 {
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
		if got := presentGenomes(index, s.survey(index, test.reads, false).judge()); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}

	var overlapping []string
	for _, read := range rare {
		overlapping = append(overlapping, read, oracle.ReverseComplement(read))
	}
	if got := presentGenomes(index, s.survey(index, overlapping, true).judge()); got != "g2" {
		t.Errorf("overlapping mates: got %q, want g2", got)
	}
}

func TestBreadthIsTheShareThatMatchesCover(t *testing.T) {
	rng := oracle.Seeded(3)
	index, genomes := community(rng)
	c := newTester(index, Options{}, everything)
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
		f := test.survey(index, reads, false).judge().SpeciesFindings[0]
		if math.Abs(f.Breadth/want-1) > 0.06 || math.Abs(f.Depth/test.depth-1) > 0.02 {
			t.Errorf("%+v: got %+v, want a breadth of %.3f", test, f, want)
		}
	}
}

// species gives each sequence a species of its own, named by its place.
func species(sequences ...string) *refindex.Index {
	return fixture.PrunedIndex(oracle.Named(sequences...), refindex.PackedLabels, 21)
}

func verdicts(p *Composition, genomes int) string {
	answers := slices.Repeat([]string{"-"}, genomes)
	for _, f := range p.GenomeFindings {
		answers[f.Genome] = string(f.Verdict)
		if f.Verdict == Shared {
			answers[f.Genome] += fmt.Sprint(" with ", f.SharedWith)
		}
		if f.Present != (f.Verdict == Present) {
			answers[f.Genome] += fmt.Sprint(" and ", f.Present)
		}
	}
	return strings.Join(answers, ", ")
}

func TestVerdicts(t *testing.T) {
	rng := oracle.Seeded(5)
	s := sequencer{150, 0.002, 27}
	phage := oracle.Random(rng, "ACGT", 5000)
	host := oracle.Random(rng, "ACGT", 60_000) + phage + oracle.Random(rng, "ACGT", 55_000)
	twin := oracle.Random(rng, "ACGT", 30_000)
	withPhage, twins := species(host, phage), species(twin, twin)
	for _, test := range []struct {
		name  string
		index *refindex.Index
		reads []string
		want  string
	}{
		{"a prophage", withPhage, s.reads(rng, host, 4), "present, shared with 0"},
		{"a free phage beside its host", withPhage, append(s.reads(rng, host, 2), s.reads(rng, phage, 50)...), "present, present"},
		{"a free phage alone", withPhage, s.reads(rng, phage, 20), "shared with 1, present"},
		{"a third of a genome", withPhage, s.reads(rng, host[:40_000], 5), "partial and true, -"},
		{"an island", withPhage, s.reads(rng, host[10_000:15_000], 10), "partial, -"},
		{"a relative", withPhage, s.reads(rng, substitute(rng, host[:60_000], 0.08), 3), "relative, -"},
		{"a few reads", withPhage, s.reads(rng, host[:60_000], 0.01), "too few, -"},
		{"one genome under two species", twins, s.reads(rng, twin, 2), "present, present"},
	} {
		p := s.survey(test.index, test.reads, false).judge()
		if got := verdicts(p, 2); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
		if f := p.GenomeFindings[0]; math.IsNaN(f.Identity) != (f.Verdict == TooFew) {
			t.Errorf("%s: got the identity %v", test.name, f.Identity)
		}
	}
}

func TestDistantStrainsInAMixtureKeepTheirIdentity(t *testing.T) {
	rng := oracle.Seeded(9)
	ancestor, s := oracle.Random(rng, "ACGT", 10_000), sequencer{150, 0.002, 27}
	var strains []oracle.Genome
	var reads []string
	for _, name := range []string{"g0", "g3", "g6"} {
		strains = append(strains, oracle.Genome{Name: name, Contigs: []string{substitute(rng, ancestor, 0.08)}})
		reads = append(reads, s.reads(rng, strains[len(strains)-1].Contigs[0], 10)...)
	}
	p := s.survey(fixture.PrunedIndex(strains, refindex.PackedLabels, 21), reads, false).judge()
	if got := verdicts(p, 3); got != "present, present, present" || p.SpeciesFindings[0].Identity < 99.5 {
		t.Errorf("got %s, and %+v", got, p.SpeciesFindings[0])
	}
}

func TestAmpliconsAreKnownByWhereTheyStart(t *testing.T) {
	rng := oracle.Seeded(6)
	gene := oracle.Random(rng, "ACGT", 1400)
	genome := oracle.Random(rng, "ACGT", 100_000) + gene
	index, whole, short := species(genome), sequencer{1400, 0.03, 15}, sequencer{300, 0.002, 27}
	var tiled []string
	for start := 0; start < 30_000; start += 240 {
		tiled = append(tiled, short.reads(rng, genome[start:][:300], 20)...)
	}
	for _, test := range []struct {
		name     string
		survey   *tester
		options  SampleOptions
		amplicon bool
		want     string
	}{
		{"a gene", whole.survey(index, whole.reads(rng, gene, 100), false), SampleOptions{}, true, "present"},
		{"a gene, denied", whole.survey(index, whole.reads(rng, gene, 100), false), SampleOptions{NotAmplicon: true}, false, "partial"},
		{"a relative's gene", whole.survey(index, whole.reads(rng, substitute(rng, gene, 0.045), 100), false), SampleOptions{}, true, "relative"},
		{"tiles", short.survey(index, tiled, false), SampleOptions{}, true, "present"},
		{"shotgun reads of an element", short.survey(index, short.reads(rng, genome[:4000], 100), false), SampleOptions{}, false, "partial"},
		{"the same, forced", short.survey(index, short.reads(rng, genome[:4000], 100), false), SampleOptions{Amplicon: true}, true, "present"},
		{"duplicated shotgun reads", short.survey(index, slices.Repeat(short.reads(rng, genome, 0.3), 3), false), SampleOptions{}, false, "partial and true"},
	} {
		if p := fixture.Must(test.survey.Composition(test.options)); verdicts(p, 1) != test.want || p.Amplicon != test.amplicon {
			t.Errorf("%s: got %+v", test.name, p)
		}
	}
}

func TestNoisyReadsWithoutTrueQualitiesDoNotDenyTheirSpecies(t *testing.T) {
	rng := oracle.Seeded(1)
	genome := oracle.Random(rng, "ACGT", 1_000_000)
	index, reads := species(genome), sequencer{3000, 0.08, 0}.reads(rng, genome, 0.15)
	for quality, isMeasured := range map[byte]bool{11: true, 30: false, 0: false} {
		if f := (sequencer{3000, 0, quality}).survey(index, reads, false).judge().SpeciesFindings[0]; !f.Present || math.IsNaN(f.Identity) == isMeasured {
			t.Errorf("at quality %d: got %+v", quality, f)
		}
	}
}

func TestEachPlatformHasItsOwnErrors(t *testing.T) {
	rng := oracle.Seeded(1)
	a, b := oracle.Random(rng, "ACGT", 200_000), oracle.Random(rng, "ACGT", 100_000)
	strain, short, long := substitute(rng, b, 0.025), sequencer{150, 0.002, 27}, sequencer{4000, 0.06, 12}
	c := short.survey(species(a, b), append(short.reads(rng, a, 10), short.reads(rng, strain, 0.05)...), false)
	long.add(c, append(long.reads(rng, a, 1), long.reads(rng, strain, 1)...), false)
	if f := c.judge().SpeciesFindings[1]; !f.Present || math.Abs(f.Identity-97.5) > 0.8 {
		t.Errorf("got %+v, want an identity of 97.5", f)
	}
}

func TestATrackShowsWhereReadsLie(t *testing.T) {
	rng := oracle.Seeded(7)
	genome := oracle.Random(rng, "ACGT", 100_000)
	s := sequencer{150, 0, 30}
	p := s.survey(species(genome[:20_000]+strings.Repeat("N", 50_000)+genome[20_000:]), s.reads(rng, genome[30_000:50_000], 3), false).judge()
	for bin, reads := range p.Tracks[p.SpeciesFindings[0].Taxon] {
		if (reads > 0) != (30 <= bin && bin < 50) {
			t.Errorf("bin %d has %d reads", bin, reads)
		}
	}
	if f := p.SpeciesFindings[0]; len(p.Tracks) != 1 || math.Abs(f.Depth-0.6) > 0.01 {
		t.Errorf("got %+v and %d tracks, want a depth of 0.6 and one", f, len(p.Tracks))
	}
}

// The reads may come from anywhere in the organism: all of it, amplicons, or one element.
// It is clear of the least identity, around which an estimate may fall on either side.
func TestMoreReadsOfAnOrganismNeverMakeItAbsent(t *testing.T) {
	rng := oracle.Seeded(8)
	genome := oracle.Random(rng, "ACGT", 60_000)
	index, found := species(genome, oracle.Random(rng, "ACGT", 20_000)), 0
	for range 25 {
		s := []sequencer{{150, 0.002, 27}, {100, 0.01, 20}, {2500, 0.05, 13}}[rng.IntN(3)]
		organism := substitute(rng, genome, 0.02*rng.Float64())
		var reads []string
		wasPresent := false
		for step := range 7 {
			depth := 0.02 * float64(int(1)<<step) * float64(s.length) / 150
			switch start := rng.IntN(50_000); rng.IntN(3) {
			case 0:
				reads = append(reads, s.reads(rng, organism, depth)...)
			case 1:
				reads = append(reads, s.reads(rng, organism[start:][:s.length+500], 300*depth*150/float64(s.length))...)
			case 2:
				for tile := start % 4000; tile < 57_000; tile += 4000 {
					reads = append(reads, s.reads(rng, organism[tile:][:s.length+3], float64(1+step))...)
				}
			}
			p := s.survey(index, reads, false).judge()
			isPresent := len(p.SpeciesFindings) > 0 && p.SpeciesFindings[0].Present
			if wasPresent && !isPresent {
				t.Fatalf("%+v: with %d reads, the organism is %+v", s, len(reads), p.SpeciesFindings[0])
			}
			if wasPresent = isPresent; isPresent {
				found++
			}
		}
	}
	if found < 100 {
		t.Errorf("the organism was present only %d times", found)
	}
}

func TestThreeLongReadsAreWideUnlessAnElementCouldHoldThem(t *testing.T) {
	genome := oracle.Random(oracle.Seeded(1), "ACGT", 500_000)
	index := species(genome)
	for _, test := range []struct {
		starts [3]int
		want   bool
	}{{[3]int{330_000, 402_000, 440_000}, true}, {[3]int{380_000, 400_000, 420_000}, false}} {
		var reads []string
		for _, start := range test.starts {
			reads = append(reads, genome[start:][:3000])
		}
		if f := (sequencer{3000, 0, 30}).survey(index, reads, false).judge().SpeciesFindings[0]; f.Present != test.want {
			t.Errorf("reads at %v: got %+v", test.starts, f)
		}
	}
}

// The longest genome of a species gives the places, and it lacks the element.
func TestAnElementWithoutPlacesIsNotItsHost(t *testing.T) {
	rng := oracle.Seeded(1)
	core, element := oracle.Random(rng, "ACGT", 100_000), oracle.Random(rng, "ACGT", 6000)
	genomes := []oracle.Genome{{Name: "g0", Contigs: []string{core}}, {Name: "g3", Contigs: []string{core[:90_000], element}}}
	s := sequencer{150, 0.002, 27}
	if f := s.survey(fixture.PrunedIndex(genomes, refindex.PackedLabels, 21), s.reads(rng, element, 0.7), false).judge().SpeciesFindings[0]; f.Present {
		t.Errorf("got %+v", f)
	}
}
