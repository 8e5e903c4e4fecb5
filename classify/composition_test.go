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

var accurate = sequencer{150, 0.002, 27}

// oneSpecies names its genomes g000, g010, g020 and so on, which the fixture puts in one species.
func oneSpecies(contigs ...[]string) (genomes []oracle.Genome) {
	for g, own := range contigs {
		genomes = append(genomes, oracle.Genome{Name: fmt.Sprintf("g%02d0", g), Contigs: own})
	}
	return genomes
}

func indexOf(contigs ...[]string) *refindex.Index {
	return fixture.PrunedIndex(oneSpecies(contigs...), refindex.PackedLabels, 21)
}

// lineages returns so many genomes of each of some lineages, and a further isolate of each.
func lineages(rng *rand.Rand, count, each, length int) (indexed [][]string, isolates []string) {
	ancestor := oracle.Random(rng, "ACGT", length)
	for range count {
		founder := substitute(rng, ancestor, 0.004)
		for range each {
			indexed = append(indexed, []string{substitute(rng, founder, 0.0002)})
		}
		isolates = append(isolates, substitute(rng, founder, 0.0002))
	}
	return indexed, isolates
}

func TestStrainsHaveTheSharesOfTheirLineages(t *testing.T) {
	held, all := 0, 0
	for seed := range 6 {
		rng, s := oracle.Seeded(seed), []sequencer{accurate, {3000, 0.04, 14}}[seed%2]
		indexed, isolates := lineages(rng, 6, 3, 50_000)
		truth := [][]float64{{1}, {0.7, 0.25, 0.05}, {0.5, 0.5}}[seed/2]
		var reads []string
		for lineage, share := range truth {
			reads = append(reads, s.reads(rng, isolates[lineage], 40*share)...)
		}
		p := s.survey(indexOf(indexed...), reads, false).judge()
		species, sum := p.Species[0], 0.0
		if len(species.Strains) != len(truth) || math.Abs(species.Depth/40-1) > 0.1 {
			t.Fatalf("seed %d: got %+v, want the shares %v", seed, species, truth)
		}
		for _, strain := range species.Strains {
			lineage := strain.Genome / 3
			if lineage >= len(truth) || math.Abs(strain.Share-truth[lineage]) > 0.05 || math.Abs(strain.Depth-strain.CopyShare*species.Depth) > 1e-9 || strain.Verdict != Present {
				t.Fatalf("seed %d: got %+v, want the shares %v", seed, strain, truth)
			}
			if sum, all = sum+strain.Share, all+1; strain.ShareLow <= truth[lineage] && truth[lineage] <= strain.ShareHigh+1e-9 {
				held++
			}
		}
		if math.Abs(sum+p.Unknown.Share-1) > 1e-9 {
			t.Errorf("seed %d: the shares add up to %v", seed, sum+p.Unknown.Share)
		}
	}
	if held < all-2 {
		t.Errorf("%d of %d intervals hold", held, all)
	}
}

func TestWhatAGenomeLacksIsNoEvidence(t *testing.T) {
	rng := oracle.Seeded(1)
	ancestor, plasmid, repeat := oracle.Random(rng, "ACGT", 60_000), oracle.Random(rng, "ACGT", 4000), oracle.Random(rng, "ACGT", 1500)
	a, b := substitute(rng, ancestor, 0.0002), substitute(rng, ancestor, 0.0002)
	var draft []string
	for contig := range slices.Chunk([]byte(a), 5000) {
		draft = append(draft, string(contig[:4800]))
	}
	copies := repeat + substitute(rng, repeat, 0.02) + substitute(rng, repeat, 0.02)
	for name, test := range map[string]struct {
		own, other, further []string
	}{
		"runs of N":                         {own: []string{a[:9000] + strings.Repeat("N", 2400) + a[11_400:]}, other: []string{b}},
		"ragged ends":                       {own: []string{a[54 : len(a)-60]}, other: []string{a[:30_000] + oracle.ReverseComplement(a[30_000:30_001]) + a[30_001:]}},
		"contigs":                           {own: draft, other: []string{b}},
		"another's plasmid":                 {own: []string{a}, other: []string{b, plasmid}, further: accurate.reads(rng, plasmid, 50)},
		"a repeat whose copies have varied": {own: []string{a, copies}, other: []string{b}, further: accurate.reads(rng, copies, 10)},
	} {
		p := accurate.survey(indexOf(test.other, test.own), append(accurate.reads(rng, a, 10), test.further...), false).judge()
		if strains := p.Species[0].Strains; len(strains) != 1 || strains[0].Genome != 1 || len(strains[0].Also) > 0 || math.Abs(strains[0].Depth/10-1) > 0.08 {
			t.Errorf("%s: got %+v", name, strains)
		}
	}
}

func TestAStrainNamesTheGenomesThatItsReadsCannotTellApart(t *testing.T) {
	rng := oracle.Seeded(1)
	genome := oracle.Random(rng, "ACGT", 20_000)
	differsAt := func(at int) []string {
		return []string{genome[:at] + oracle.ReverseComplement(genome[at:at+1]) + genome[at+1:]}
	}
	p := accurate.survey(indexOf([]string{genome}, differsAt(5000), differsAt(18_000)), accurate.reads(rng, genome[:15_000], 30), false).judge()
	if s := p.Species[0].Strains; len(s) != 1 || s[0].Genome != 0 || !slices.Equal(s[0].Also, []int{2}) {
		t.Errorf("got %+v, want genome 0, and also 2", s)
	}
}

func TestALineageThatIsNotIndexedSaysSo(t *testing.T) {
	rng := oracle.Seeded(1)
	indexed, _ := lineages(rng, 8, 2, 50_000)
	mosaic := ""
	for at := 0; at < 50_000; at += 500 {
		mosaic += indexed[rng.IntN(len(indexed))][0][at:][:500]
	}
	if s := accurate.survey(indexOf(indexed...), accurate.reads(rng, mosaic, 10), false).judge().Species[0].Strains; len(s) != 1 || s[0].Verdict != NewLineage {
		t.Errorf("got %+v", s)
	}
}

func TestPrimersAreNoEvidence(t *testing.T) {
	rng := oracle.Seeded(1)
	parent := oracle.Random(rng, "ACGT", 12_000)
	child := []byte(parent)
	for _, at := range []int{1510, 4510, 7510, 10_510, 6200} {
		child[at] = oracle.ReverseComplement(parent[at : at+1])[0]
	}
	var reads []string
	for at := 0; at+400 <= len(parent); at += 300 {
		reads = append(reads, sequencer{400, 0.002, 27}.reads(rng, parent[at:at+24]+string(child[at+24:at+376])+parent[at+376:at+400], 30)...)
	}
	if s := (sequencer{400, 0, 27}).survey(indexOf([]string{parent}, []string{string(child)}), reads, false).judge().Species[0].Strains; len(s) != 1 || s[0].Genome != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestCopiesAreCountedByTypicalDepth(t *testing.T) {
	rng := oracle.Seeded(1)
	random := func(length int) string { return oracle.Random(rng, "ACGT", length) }
	a, b, plasmid, short, long := random(100_000), random(100_000), random(2000), random(600), random(6000)
	var pairs []string
	for _, target := range []string{short, long} {
		for at := range len(target) - 299 {
			pairs = append(pairs, target[at:][:100], oracle.ReverseComplement(target[at+200:][:100]))
		}
	}
	withPlasmid := fixture.PrunedIndex([]oracle.Genome{{Name: "g0", Contigs: []string{a}}, {Name: "g1", Contigs: []string{b, plasmid}}}, refindex.PackedLabels, 21)
	bare := sequencer{}
	for name, c := range map[string]*tester{
		"a plasmid in many copies": accurate.survey(withPlasmid, slices.Concat(accurate.reads(rng, a, 5), accurate.reads(rng, b, 5), accurate.reads(rng, plasmid, 125)), false),
		"reads of unequal lengths": bare.survey(species(a, b), append(sequencer{10_000, 0.02, 0}.reads(rng, a, 10), sequencer{1000, 0.02, 0}.reads(rng, b, 10)...), false),
		"a short molecule":         bare.survey(species(short, long), pairs, true),
		"genes of one chromosome":  accurate.survey(species(a[5000:5600], a[9000:13_000]), accurate.reads(rng, a[:20_000], 200), false),
	} {
		if p := c.judge(); len(p.Species) != 2 || math.Abs(p.Species[0].CopyShare-0.5) > 0.03 {
			t.Errorf("%s: got %+v, want half of the copies for each", name, p.Species)
		}
	}
}

func TestOnlyWhatIsPresentHasAShare(t *testing.T) {
	rng := oracle.Seeded(1)
	a, b := oracle.Random(rng, "ACGT", 50_000), oracle.Random(rng, "ACGT", 50_000)
	// The organism that is not indexed is near the first species, and a little less near the third.
	c := accurate.survey(species(a, b, substitute(rng, a, 0.02)), append(accurate.reads(rng, substitute(rng, a, 0.1), 3), accurate.reads(rng, b, 2)...), false)
	p := c.judge()
	if len(p.Species) != 1 || p.Species[0].Genome != 1 || p.Species[0].CopyShare != 1 || math.Abs(p.Species[0].Share-0.4) > 0.001 {
		t.Errorf("the species are %+v", p.Species)
	}
	if len(p.Relatives) != 1 || p.Relatives[0].Genome != 0 || math.Abs(p.Species[0].Share+p.Relatives[0].Share+p.Unknown.Share-1) > 1e-9 {
		t.Errorf("the relatives are %+v, and the rest is %+v", p.Relatives, p.Unknown)
	}
	if all := fixture.Must(c.Composition(SampleOptions{KeepsAbsent: true})); len(all.Species) != 3 || len(all.Relatives) != 0 {
		t.Errorf("with all that has reads, got %+v", all)
	}
}

func TestSegmentsThatAreGenomesOfOneSpeciesKeepTheirReads(t *testing.T) {
	rng := oracle.Seeded(1)
	first, second := oracle.Random(rng, "ACGT", 4000), oracle.Random(rng, "ACGT", 3000)
	index := indexOf([]string{first}, []string{substitute(rng, first, 0.02)}, []string{second}, []string{oracle.Random(rng, "ACGT", 3000)})
	s := accurate.survey(index, append(accurate.reads(rng, first, 30), accurate.reads(rng, second, 10)...), false).judge().Species[0].Strains
	if len(s) != 2 || s[0].Genome != 0 || s[1].Genome != 2 || math.Abs(s[1].Share-0.2) > 0.02 || math.Abs(s[1].Depth/10-1) > 0.15 {
		t.Errorf("got %+v", s)
	}
}

func TestGenomesWithoutASpeciesAreGroupedByTheirSequence(t *testing.T) {
	rng := oracle.Seeded(1)
	a, b := oracle.Random(rng, "ACGT", 30_000), oracle.Random(rng, "ACGT", 30_000)
	sequences := []string{a + "A", substitute(rng, a, 0.02), b, a[:10_000] + oracle.Random(rng, "ACGT", 20_000)}
	var builder refindex.Builder
	var reads []string
	for g, seq := range sequences {
		fixture.Must(0, builder.AddGenome(fmt.Sprint("g", g), nil))
		fixture.Must(0, builder.AddSequence("c", []byte(seq)))
		reads = append(reads, accurate.reads(rng, seq, float64(20-3*g))...)
	}
	var got []string
	for _, o := range accurate.survey(fixture.Must(builder.Build(refindex.BuildOptions{MinMatch: 21})), reads, false).judge().Species {
		got = append(got, fmt.Sprint(o.Name, " has ", len(o.Strains)))
	}
	if want := []string{"unnamed species of g0 has 2", "g2 has 1", "g3 has 1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheCompositionIsThatOfOneIndex(t *testing.T) {
	rng := oracle.Seeded(1)
	indexed, isolates := lineages(rng, 4, 5, 12_000)
	genomes, reads := oneSpecies(indexed...), append(accurate.reads(rng, isolates[0], 12), accurate.reads(rng, isolates[1], 5)...)
	strainsIn := func(index *refindex.Index) (text string) {
		for _, s := range accurate.survey(index, reads, false).judge().Species[0].Strains {
			text += fmt.Sprintln(s.Name, s.Also, s.Share, s.ShareLow, s.ShareHigh, s.Depth, s.Identity, s.Breadth)
		}
		return text
	}
	want := strainsIn(fixture.PrunedIndex(genomes, refindex.PackedLabels, 19))
	slices.Reverse(reads)
	for name, index := range map[string]*refindex.Index{
		"a grammar": fixture.PrunedIndex(genomes, refindex.GrammarLabels, 19), "shards": fixture.PrunedShards(t, genomes, 3, 19),
	} {
		if got := strainsIn(index); got != want || strings.Count(got, "\n") != 2 {
			t.Errorf("%s gives\n%swant\n%s", name, got, want)
		}
	}
	// A full index has another K, and so other sites.
	if got := strainsIn(fixture.Index(genomes, refindex.GrammarLabels)); got[:len("g000 [] 0.71")] != want[:len("g000 [] 0.71")] || strings.Count(got, "\n") != 2 {
		t.Errorf("a full index gives\n%swant about\n%s", got, want)
	}
}

func TestAnAccurateReadNeedsMoreThanAConservedGene(t *testing.T) {
	rng := oracle.Seeded(1)
	genome, gene := oracle.Random(rng, "ACGT", 50_000), oracle.Random(rng, "ACGT", 150)
	c := newTester(species(genome, gene), Options{}, Needs{})
	around := func(seq string) string {
		return oracle.Random(rng, "ACGT", 2500) + seq + oracle.Random(rng, "ACGT", 2500)
	}
	for _, test := range []struct {
		name, read string
		want       bool
	}{
		{"3% of an accurate read", around(genome[:150]), false},
		{"a tenth of one", around(genome[:600]), true},
		{"a read with 18% errors", substitute(rng, genome[:20_000], 0.18), true},
		{"a read that holds a whole reference", around(gene), true},
	} {
		if call := c.Classify(pack(test.read), false)[0]; (call.Node != Unclassified) != test.want {
			t.Errorf("%s: got %+v", test.name, call.Taxon)
		}
	}
}
